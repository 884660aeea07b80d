const COMPARED_LENGTH = 50_000;

export type Words = ReadonlySet<string>;

export const wordsOf = (text: string): Words =>
  new Set(
    text
      .slice(0, COMPARED_LENGTH)
      .toLowerCase()
      .match(/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]|[\p{L}\p{M}\p{N}]+/gu),
  );

function sharedCount(a: Words, b: Words): number {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return shared;
}

/** From 0 to 1. */
export const likeness = (a: Words, b: Words): number => sharedCount(a, b) / (Math.max(a.size, b.size) || 1);

/** One text could be an edit of the other: it has most of the shorter one's words, as a note that grew has. */
export function resembles(a: string, b: string): boolean {
  const ours = wordsOf(a);
  const theirs = wordsOf(b);
  return sharedCount(ours, theirs) * 2 >= Math.min(ours.size, theirs.size);
}
