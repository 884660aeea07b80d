const UNSPACED_RUN = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}ー]+/gu;
const CAMEL_CASE_WORD = /\b[A-Za-z\d]{0,60}[a-z\d][A-Z][A-Za-z\d]{0,60}\b/g;

const STOP_WORDS = new Set(
  `a about an and are as at be been by can could did do does for from had has have he her him his how i if in
   into is it its me my of on or our s she should so t than that the their them they this to was we were what
   when where which who whom why will with would you your`.split(/\s+/),
);

/** Scripts without spaces are indexed as overlapping pairs of characters. */
function toPairs(run: string): string {
  const characters = Array.from(run);
  return ` ${characters.map((character, index) => character + (characters[index + 1] ?? '')).join(' ')} `;
}

/** Spells out what FTS5's tokenizer would miss: parts of identifiers, `C++`, and words of unspaced scripts. */
export function toIndexedText(text: string): string {
  return text
    .normalize('NFKC')
    .replace(
      /\b([a-z])(\+\+|#)/gi,
      (_, letter: string, sign: string) => `${letter}${sign === '#' ? 'sharp' : 'plusplus'} `,
    )
    .replace(
      CAMEL_CASE_WORD,
      (word) => `${word} ${word.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ')}`,
    )
    .replace(UNSPACED_RUN, toPairs);
}

/** The words of a query, each quoted, so that none is read as FTS5 syntax. */
export function toQueryTerms(query: string): string[] {
  const words = [
    ...new Set(
      toIndexedText(query)
        .toLowerCase()
        .match(/[\p{L}\p{M}\p{N}]+/gu),
    ),
  ];
  const telling = words.filter((word) => !STOP_WORDS.has(word));
  return (telling.length ? telling : words).slice(0, 64).map((word) => `"${word}"`);
}
