/** For an answer's data. With the text that repeats it, an answer stays well under 25,000 tokens. */
export const ANSWER_BUDGET_BYTES = 24_000;

export const sizeOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));

/** As many items from the start as fit the budget, and at least one. */
export function withinBudget<Item>(
  items: readonly Item[],
  budgetBytes = ANSWER_BUDGET_BYTES,
  costOf: (item: Item) => number = sizeOf,
): Item[] {
  let spent = 0;
  const firstOver = items.findIndex((item) => (spent += costOf(item)) > budgetBytes);
  return items.slice(0, firstOver < 0 ? items.length : Math.max(1, firstOver));
}

/** As much text from the start as fits the budget, never ending inside a surrogate pair. */
export function textWithinBudget(text: string, budgetBytes = ANSWER_BUDGET_BYTES): string {
  let page = text.slice(0, budgetBytes);
  while (sizeOf(page) > budgetBytes) page = page.slice(0, Math.floor(page.length * 0.9));
  return page.length < text.length ? page.replace(/[\uD800-\uDBFF]$/, '') : page;
}

/** The line that tells the model how to get what a page left out. */
export const moreFrom = (offset: number, leftOut?: number): string =>
  `${leftOut === undefined ? 'More results were' : `${leftOut} more`} left out. Call again with offset ${offset}, or narrow the request.`;
