/** A memory's Markdown where one line of it is shown. */
import type { MemoryCard } from '../../shared/memory';
import { titleFromContent } from '../../shared/title';

/** Code, bold, a wiki link and a web link. Only whole pairs, since a glob, a power or a shell's test has the same signs. */
const MARKED =
  /`([^`]+)(?:`|(?<=…)$)|(?<![^\s(])\*\*([^\s*/](?:[^*]*[^\s*])?)\*\*|\[\[([^\s[\]][^[\]]*)\]\]|\[([^[\]]+)\]\(https?:[^\s()]*\)/g;

export const withoutMarks = (line: string): string =>
  line.replace(
    MARKED,
    (_all, code?: string, bold?: string, name?: string, words?: string) =>
      code ?? name ?? withoutMarks(bold ?? words ?? ''),
  );

const linesOf = (markdown: string): string[] =>
  markdown
    .split('\n')
    .map((line) => line.trim().replace(/^(…?)(?:#{1,6}|[-*>])\s+|^(?:```|~~~|---).*/, '$1'))
    .filter(Boolean);

const joined = (lines: string[]): string => lines.map(withoutMarks).join(' · ');

export const asPlainLine = (markdown: string): string => joined(linesOf(markdown));

type Card = Pick<MemoryCard, 'title' | 'snippet'>;

/** The start of a memory's text, without the part that its title repeats. */
export function previewOf({ title, snippet }: Card): string {
  const lines = linesOf(snippet);
  if (lines[0] === title || (title.endsWith('…') && lines[0]?.startsWith(title.slice(0, -1)))) lines.shift();
  return joined(lines);
}

/** For a row that wraps. A title that is the start of a long first line would hide the rest of that line. */
export function headlineOf({ title, snippet }: Card): { title: string; preview: string } {
  const [first = title, ...rest] = linesOf(snippet);
  return title.endsWith('…') && title === titleFromContent(snippet)
    ? { title: first, preview: joined(rest) }
    : { title, preview: previewOf({ title, snippet }) };
}
