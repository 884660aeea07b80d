/** A long memory is embedded and shown in parts, so that it is found by any of them. */
import type { Memory } from '../../shared/memory';
import { ownTitle, shorten } from '../../shared/title';

import { ENCODED_DATA, standInFor } from '../../shared/encoded-data';
import { Rewritten } from './rewritten';

const OVERLAP = 0.2;
/** A shorter paragraph, such as a heading, stays with the next. */
const MIN_PARAGRAPH_SHARE = 0.15;
const MAX_HEADING_LENGTH = 200;
const PARAGRAPH_BREAK = /\n\s*\n/g;
/** From the best place to cut inside a paragraph to the worst. */
const BREAKS = [/\n|[.!?]\s|[。！？]/g, /\s/g];

function breaksIn(text: string, from: number, to: number, patterns = BREAKS): number[] {
  const part = text.slice(from, to);
  for (const pattern of patterns) {
    const found = Array.from(part.matchAll(pattern), (match) => from + match.index + match[0].length);
    if (found.length) return found;
  }
  return [];
}

const outsidePair = (text: string, at: number): number =>
  /[\uDC00-\uDFFF]/.test(text.charAt(at)) ? at - 1 : at;

export interface Passage {
  start: number;
  text: string;
}

/**
 * The first passage is as much as the model reads, for the gist. The rest are paragraphs, of at most half
 * that, since one sentence is lost in a long passage. Where a paragraph is cut, its parts overlap.
 */
export function passagesOf(written: string, maxLength: number): Passage[] {
  const readable = new Rewritten(written, ENCODED_DATA, standInFor);
  const content = readable.text;
  const passages = [{ start: 0, text: content.slice(0, outsidePair(content, maxLength)) }];
  const length = Math.floor(maxLength / 2);
  for (let start = 0; content.length > maxLength && start < content.length;) {
    const limit = start + length;
    const [paragraphEnd] = breaksIn(content, start + Math.ceil(length * MIN_PARAGRAPH_SHARE), limit, [
      PARAGRAPH_BREAK,
    ]);
    const wholeEnd = paragraphEnd ?? (limit >= content.length ? content.length : undefined);
    const end =
      wholeEnd ??
      breaksIn(content, start + Math.floor(length / 2), limit).at(-1) ??
      outsidePair(content, limit);
    if (start) passages.push({ start: readable.toWritten(start), text: content.slice(start, end) });
    const overlapStart = end - Math.floor(length * OVERLAP);
    start = wholeEnd ?? breaksIn(content, overlapStart, end)[0] ?? outsidePair(content, overlapStart);
  }
  return passages;
}

/** What a model reads: a passage under its memory's title, and the first under the summary too. */
export function withHeading(
  memory: Pick<Memory, 'title' | 'content' | 'summary'>,
  { start, text }: Passage,
): string {
  const headings = [ownTitle(memory), start ? '' : (memory.summary ?? '')];
  return [...headings.filter(Boolean).map((line) => shorten(line, MAX_HEADING_LENGTH)), text].join('\n');
}
