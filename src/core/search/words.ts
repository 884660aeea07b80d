/** How text becomes words, in the index and in a query. No part of a query is ever read as FTS5 syntax. */
import { completionsOf, formsOf, STOP_WORDS } from './english';
import { ENCODED_DATA, standInFor } from '../../shared/encoded-data';

const MAX_TERMS = 64;
/** "Which database do we use?" is not answered by "We use npm". */
const LIGHT_VERB = /^us(?:e|es|ed|ing)$/;
const MIN_FOREIGN_STEM_LENGTH = 4;

const NON_ASCII = /[^\0-\x7F]/;
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー`;
const UNSPACED_RUN = new RegExp(`[${UNSPACED}]+`, 'gu');
const WORD = new RegExp(String.raw`([${UNSPACED}]+)|(?!\p{M})(?:(?![${UNSPACED}])[\p{L}\p{M}\p{N}])+`, 'gu');
const HAS_IDENTIFIER = /[a-z\d][A-Z]|[A-Z]{2}[a-z]{2}/;
const PLAIN_WORD = /(?<![A-Za-z\d])[A-Za-z\d]{2,120}(?![A-Za-z\d])/g;
const IDENTIFIER_JOINT = /(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/;
const ACCENTED = /([\p{sc=Latin}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}еЕ])\p{M}+/gu;
const PLAIN_LETTERS: Record<string, string> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i' };
const QUOTED_OR_JOINED = /"[^"]{1,200}"|\b\w{1,60}(?:[-_./\\:@]{1,3}\w{1,60}){1,12}/g;

/** Normalising sorts a run of marks in quadratic time. No language puts more than these on one letter. */
const EXCESS_MARKS = /([\p{M}\uFF9E\uFF9F]{30})[\p{M}\uFF9E\uFF9F]+/gu;

export function foldUnicode(text: string): string {
  return (
    text
      .replace(EXCESS_MARKS, '$1')
      .normalize('NFKD')
      .replace(ACCENTED, '$1')
      .normalize('NFC')
      .replace(/[ßæœøłđıÆŒØŁĐ]/g, (letter) => PLAIN_LETTERS[letter.toLowerCase()] ?? letter)
      .replace(/\u00AD|\uFE0E|\uFE0F/g, '')
      .replace(/\p{Extended_Pictographic}/gu, (emoji) => ` 0emoji${emoji.codePointAt(0)} `)
      // The tokenizer's tables are old, and it takes every sign that is newer for a letter.
      .replace(/[^\0-\x7F\p{L}\p{M}\p{N}]/gu, ' ')
  );
}

export function fold(text: string): string {
  const plain = NON_ASCII.test(text) ? foldUnicode(text) : text;
  if (!/[+#\0]/.test(plain)) return plain;
  return plain
    .replace(/\b([a-z])\+\+/gi, '$1plusplus ')
    .replace(/\b([a-z])#/gi, '$1sharp ')
    .replace(/\0/g, ' ');
}

/** Each character with the one after it. The last stands alone, so that every character begins a word. */
function toPairs(run: string): string[] {
  const characters = Array.from(run);
  return characters.map((character, index) => character + (characters[index + 1] ?? ''));
}

const withItsParts = (word: string): string =>
  HAS_IDENTIFIER.test(word) ? `${word} ${word.split(IDENTIFIER_JOINT).join(' ')}` : word;

const captionOf = (encoded: string): string => ` ${/^!\[(.*?)\]/.exec(encoded)?.[1] ?? ''} `;

/** Spells out what FTS5's tokenizer would miss: parts of identifiers, `C++`, and words of unspaced scripts. */
export function toIndexedText(text: string): string {
  const folded = fold(
    text.replace(ENCODED_DATA, (match) => (standInFor(match) === match ? match : captionOf(match))),
  );
  const spelled = HAS_IDENTIFIER.test(folded) ? folded.replace(PLAIN_WORD, withItsParts) : folded;
  return NON_ASCII.test(spelled)
    ? spelled.replace(UNSPACED_RUN, (run) => ` ${toPairs(run).join(' ')} `)
    : spelled;
}

export interface Language {
  code: string;
  /** As the index spells them. */
  stopWords: ReadonlySet<string>;
  stem?: ((word: string) => string) | undefined;
}

export interface Term {
  /** As the query has it. Absent for a pair of characters of a script without spaces. */
  written?: string;
  /** It is written as a name is: with a capital inside a sentence, or inside the word. */
  isName?: boolean;
  word: string;
  /** An FTS5 expression. */
  match: string;
  /** For `getUserById`, its parts. */
  parts: string[];
}

const quote = (word: string): string => `"${word}"`;
const anyOf = (matches: readonly string[]): string => `(${matches.join(' OR ')})`;

function unspacedTerms(run: string): Term[] {
  const pairs = toPairs(run);
  if (pairs.length === 1) return [{ word: run, match: `${quote(run)}*`, parts: [] }];
  return pairs.slice(0, -1).map((word) => ({ word, match: quote(word), parts: [] }));
}

function spacedTerm(written: string, halfTyped: boolean, language?: Language): Term {
  const word = written.toLowerCase();
  const forms = formsOf(word).map(quote);
  const parts = written.split(IDENTIFIER_JOINT).map((part) => part.toLowerCase());
  // The index stems English alone, so another language's forms are found by their beginning.
  const stem = language?.stem?.(word) ?? '';
  if (stem.length >= MIN_FOREIGN_STEM_LENGTH && word.startsWith(stem)) forms.push(`${quote(stem)}*`);
  // The stemmer would turn a final y into an i, which begins no longer word.
  if (halfTyped) forms.push(`${quote(word.replace(/(?<=...)ys?$/, ''))}*`, ...completionsOf(word).map(quote));
  return {
    word,
    written: spellOut(written),
    match: anyOf(forms),
    parts: parts.length > 1 ? parts.filter((part) => !STOP_WORDS.has(part)) : [],
  };
}

/** `IT` and `WHO` are names, unless all is in capitals. Japanese writes its grammar in hiragana. */
function isFiller(written: string, hasLowerCase: boolean, language?: Language): boolean {
  if (hasLowerCase && /^(?!AND$|OR$)[A-Z]{2,}$/.test(written)) return false;
  const word = written.toLowerCase();
  // A pair of Chinese characters may be two words.
  if (language?.code === 'zh' && Array.from(word).every((character) => language.stopWords.has(character)))
    return true;
  return (
    STOP_WORDS.has(word) ||
    LIGHT_VERB.test(word) ||
    !!language?.stopWords.has(word) ||
    /^\p{sc=Hiragana}+$/u.test(written)
  );
}

/** The words of a query that tell something, or all of them if none does. */
export function termsOf(
  query: string,
  { typing = false, language }: { typing?: boolean; language?: Language | undefined } = {},
): Term[] {
  const text = fold(query);
  const hasLowerCase = text !== text.toUpperCase();
  const all = new Map<string, Term>();
  const telling = new Set<string>();
  for (const { 0: written, 1: run, index } of text.matchAll(WORD)) {
    const halfTyped = typing && index + written.length === text.length;
    for (const term of run ? unspacedTerms(run) : [spacedTerm(written, halfTyped, language)]) {
      // German writes every noun with a capital.
      term.isName = /^\p{L}.*\p{Lu}/u.test(written)
        ? hasLowerCase
        : index > 0 && /^\p{Lu}/u.test(written) && language?.code !== 'de';
      all.set(term.word, term);
      if (!isFiller(run ? term.word : written, hasLowerCase, language)) telling.add(term.word);
    }
  }
  return [...all.values()].filter(({ word }) => !telling.size || telling.has(word)).slice(0, MAX_TERMS);
}

/** The terms, followed by the parts of identifiers as terms of their own. */
export function withParts(terms: readonly Term[]): Term[] {
  const parts = terms.flatMap((term) => term.parts).map((part) => spacedTerm(part, false));
  const seen = new Set<string>();
  return [...terms, ...parts].filter(({ word }) => !seen.has(word) && seen.add(word)).slice(0, MAX_TERMS);
}

export function toMatch(terms: readonly Term[], mode: 'any' | 'all'): string {
  if (mode === 'any') return anyOf(withParts(terms).map(({ match }) => match));
  return terms
    .map(({ match, parts }) => (parts.length ? anyOf([match, parts.map(quote).join(' AND ')]) : match))
    .join(' AND ');
}

/** What a query has in quotes or joined by punctuation, such as a path: worth more where it stands together. */
export function phrasesOf(query: string): string[] {
  const phrases = (query.match(QUOTED_OR_JOINED) ?? [])
    .map((written) => toIndexedText(written).match(WORD) ?? [])
    .filter((words) => words.length > 1 && words.some((word) => !STOP_WORDS.has(word.toLowerCase())));
  return [...new Set(phrases.map((words) => quote(words.join(' '))))].slice(0, MAX_TERMS / 4);
}

/** The words of a text as the index has them, in lower case. */
export const wordsOf = (text: string): string[] =>
  toIndexedText(text)
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** The distinct words of a text in lower case, without stop-words. */
export const keywordsOf = (text: string): string[] =>
  [...new Set(wordsOf(text))].filter((word) => !STOP_WORDS.has(word));

/** A word of the index as a person would write it. */
export const spellOut = (word: string): string =>
  word
    .replace(/^0emoji(\d{2,6})$/, (_, code: string) => String.fromCodePoint(Number(code)))
    .replace(/^([a-z])plusplus$/, '$1++')
    .replace(/^([a-z])sharp$/, '$1#');

const CODE_SIGNS = /[(){}[\]=_;<>]/g;
const CODE_SIGNS_PER_WORD = 0.25;

export const isCode = (text: string): boolean =>
  (text.match(CODE_SIGNS)?.length ?? 0) > CODE_SIGNS_PER_WORD * text.split(/\s+/).length;
