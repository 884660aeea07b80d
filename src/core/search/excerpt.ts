/** Finds the part of a long text that a query is about. */
import { shorten } from '../../shared/title';
import { formsOf } from './english';
import { Rewritten } from './rewritten';
import { foldUnicode } from './words';
import { ENCODED_DATA, standInFor } from '../../shared/encoded-data';

const MAX_OCCURRENCES = 2_000;

const MIN_STEM_LENGTH = 4;
const LEAD_SHARE = 0.3;
/** How far from its start the passage nearest in meaning is taken to reach, and how many words it is worth. */
const PASSAGE = { reach: 400, worth: 1.5 };

/** For a text that has the words only with other endings, as in most languages but English. */
const withoutEnding = (word: string): string => word.slice(0, Math.max(MIN_STEM_LENGTH, word.length - 3));

/** The index cannot say where a word stood in the text as written, so this goes by a rough stem. */
const stemsOf = (word: string): string[] =>
  formsOf(word).map((form) => form.replace(/(?<=[a-z]{4})(?:ation|ment|ing|ies|ed|es|e|s|y)$/, ''));

/** A short stem is in many words, and counts only where one begins. */
const isShort = (stem: string): boolean => /^[a-z\d]{1,3}$/.test(stem);

const lowerCase = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ');

/** Compiling a pattern for each query would cost more than all the searching. `text` is in lower case. */
function placesOf(text: string, word: string): number[] {
  const places = new Set<number>();
  for (const stem of stemsOf(lowerCase(word)).filter(Boolean))
    for (let at = text.indexOf(stem); at >= 0; at = text.indexOf(stem, at + stem.length))
      if (!isShort(stem) || !/\w/.test(text[at - 1] ?? '')) places.add(at);
  return [...places];
}

/** Whether the opening of a text, `length` long, has all the words with something after them. No excerpt is then better. */
export function opensWith(opening: string, words: readonly string[], length: number): boolean {
  const shown = opening.slice(0, length * (1 - LEAD_SHARE)).toLowerCase();
  return words.every((word) => word.length >= MIN_STEM_LENGTH && shown.includes(word));
}

const BEYOND_ASCII = /[A-Za-z]?[^\0-\x7F]{1,50}/gu;

/** Spelled as the words of a query are. */
function folded(text: string): Rewritten {
  const known = new Map<string, string>();
  return new Rewritten(text, BEYOND_ASCII, (run) => {
    if (!known.has(run)) known.set(run, foldUnicode(run));
    return known.get(run) as string;
  });
}

/** Where the stretch with the most of the words begins. Words hold letters and digits only. */
function focusOf(
  text: string,
  words: readonly string[],
  length: number,
  passageStart: number | undefined,
): number {
  const lowered = lowerCase(text);
  const whole = words.map((word) => placesOf(lowered, word));
  const places = whole.some(({ length }) => length)
    ? whole
    : words.map((word) => placesOf(lowered, withoutEnding(word)));
  const counts = places.map(({ length }) => length);
  const occurrences = places
    .flatMap((found, word) => found.slice(0, MAX_OCCURRENCES).map((at) => ({ at, word })))
    .sort((a, b) => a.at - b.at);
  let best = { at: passageStart ?? 0, worth: passageStart === undefined ? 0 : PASSAGE.worth };
  for (const [index, { at }] of occurrences.entries()) {
    const near = new Set<number>();
    for (let next = index; (occurrences[next]?.at ?? Infinity) < at + length * (1 - LEAD_SHARE); next++)
      near.add(occurrences[next]?.word as number);
    const inPassage = passageStart !== undefined && at >= passageStart && at < passageStart + PASSAGE.reach;
    // Of two stretches with as many words, the one with the rarer wins.
    const worth = [...near].reduce((sum, word) => sum + 0.75 + 0.25 / (counts[word] as number), 0);
    if (worth + (inPassage ? PASSAGE.worth : 0) > best.worth)
      best = { at, worth: worth + (inPassage ? PASSAGE.worth : 0) };
  }
  return best.at;
}

export interface Excerpt {
  /** At most the given length, with … wherever text is left out. */
  text: string;
  /** Where the Markdown section that it is from begins, or else the excerpt itself. */
  sectionStart: number;
}

function lastHeading(text: string, before: number): { at: number; line: string } | undefined {
  const at = text.lastIndexOf('\n#', before) + 1;
  const line = at > 0 ? /^#{1,6} .{1,80}(?=\r?\n)/.exec(text.slice(at, at + 100))?.[0] : undefined;
  return line ? { at, line } : undefined;
}

interface Sought {
  words: readonly string[];
  passageStart?: number | undefined;
}

export function excerptOf(written: string, { words, passageStart }: Sought, length: number): Excerpt {
  const readable = new Rewritten(written, ENCODED_DATA, standInFor);
  const sought = { words, passageStart: passageStart && readable.fromWritten(passageStart) };
  const { text, sectionStart } = cutOut(readable.text, sought, length);
  return {
    text: readable.text === written ? text : text.trimStart(),
    sectionStart: sectionStart && readable.toWritten(sectionStart),
  };
}

function cutOut(text: string, { words, passageStart }: Sought, length: number): Excerpt {
  if (text.length <= length) return { text, sectionStart: 0 };
  const plain = folded(text);
  const at = plain.toWritten(
    focusOf(plain.text, words, length, passageStart && plain.fromWritten(passageStart)),
  );
  const from = Math.floor(at - length * LEAD_SHARE);
  const heading = lastHeading(text, at);
  const cut = (start: number, room: number): string =>
    shorten(text.slice(start, start + 2 * length).trimStart(), room);
  if (heading && heading.at >= from)
    return { text: `…${cut(heading.at, length - 1)}`, sectionStart: heading.at };
  if (from <= 0) return { text: shorten(text, length), sectionStart: 0 };
  const lead = text.slice(from, at);
  const opening = /^[^]*(?:[.!?]\s|[\n。！？])/.exec(lead) ?? /^\S*\s/.exec(lead);
  const start = opening ? from + opening[0].length : at;
  const mark = heading ? `…${heading.line}\n…` : '…';
  return { text: mark + cut(start, length - mark.length), sectionStart: heading?.at ?? start };
}
