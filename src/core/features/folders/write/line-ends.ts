const LINE = /([^\r\n]*)(\r{0,2}\n|\r|$)/g;

type Line = readonly [text: string, end: string];

const linesOf = (text: string): Line[] =>
  [...text.matchAll(LINE)].flatMap(([whole, line = '', end = '']) => (whole ? [[line, end] as const] : []));

/** `edited` has plain newlines. Each line that the file had keeps its end, and a new one gets the file's usual. */
export function withLineEndsOf(file: string, edited: string): string {
  if (!file.includes('\r')) return edited;
  const before = linesOf(file);
  const after = linesOf(edited);
  const counts = new Map<string, number>();
  for (const [, end] of before) if (end) counts.set(end, (counts.get(end) ?? 0) + 1);
  const usual = [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? '\n';

  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head]?.[0] === after[head]?.[0]) head++;
  let tail = 0;
  while (tail < shorter - head && before.at(-1 - tail)?.[0] === after.at(-1 - tail)?.[0]) tail++;
  const between = new Map<string, string[]>();
  for (const [line, end] of before.slice(head, before.length - tail).reverse()) {
    const ends = between.get(line) ?? [];
    ends.push(end);
    between.set(line, ends);
  }

  const endAt = (at: number, line: string): string | undefined => {
    if (at < head) return before[at]?.[1];
    return at >= after.length - tail ? before.at(at - after.length)?.[1] : between.get(line)?.pop();
  };
  return after.map(([line, end], at) => line + (end && (endAt(at, line) || usual))).join('');
}
