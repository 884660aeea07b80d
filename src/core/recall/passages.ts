/** A long memory is embedded and shown in parts, so that it is found by any of them. */
import type { Memory } from '../../shared/memory';
import { shorten, titleFromContent } from '../../shared/title';

const OVERLAP = 0.15;
const MAX_HEADING_LENGTH = 200;
/** From the best place to cut to the worst. */
const BREAKS = [/\n\s*\n/g, /\n|[.!?]\s|[。！？]/g, /\s/g];

function breaksIn(text: string, from: number, to: number): number[] {
  const part = text.slice(from, to);
  for (const pattern of BREAKS) {
    const found = Array.from(part.matchAll(pattern), (match) => from + match.index + match[0].length);
    if (found.length) return found;
  }
  return [];
}

const outsidePair = (text: string, at: number): number =>
  /[\uDC00-\uDFFF]/.test(text.charAt(at)) ? at - 1 : at;

export function passageAt(content: string, start: number, length: number): string {
  const limit = start + length;
  if (limit >= content.length) return content.slice(start);
  const end = breaksIn(content, start + Math.floor(length / 2), limit).at(-1);
  return content.slice(start, end ?? outsidePair(content, limit));
}

/** Passages overlap a little, so that a sentence at a cut is whole in one of them. */
export function passageStarts(content: string, length: number): number[] {
  const starts = [0];
  for (let start = 0; start + length < content.length; starts.push(start)) {
    const end = start + passageAt(content, start, length).length;
    const from = end - Math.floor(length * OVERLAP);
    start = breaksIn(content, from, end)[0] ?? outsidePair(content, from);
  }
  return starts;
}

/** Empty for a title that was made from the first line, whose words would count twice. */
export const ownTitle = ({ title, content }: Pick<Memory, 'title' | 'content'>): string =>
  title === titleFromContent(content) ? '' : title;

/** What a model reads: a passage under its memory's title, and the first under the summary too. */
export function withHeading(
  memory: Pick<Memory, 'title' | 'content' | 'summary'>,
  start: number,
  passage: string,
): string {
  const headings = start ? [memory.title] : [ownTitle(memory), memory.summary ?? ''];
  return [...headings.filter(Boolean).map((line) => shorten(line, MAX_HEADING_LENGTH)), passage].join('\n');
}
