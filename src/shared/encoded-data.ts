/** Pictures and other bytes that a text holds as letters. They stay in the text, and out of titles, snippets and indexes. */

const BASE64 = String.raw`[A-Za-z\d+/]`;
const LEAST_BARE_LENGTH = 200;

export const ENCODED_DATA = new RegExp(
  [
    String.raw`!\[[^[\]\n]{0,200}\]\(<?data:[^)\s]*\)?`,
    String.raw`<img [^<>]{0,200}?src=["']data:[^"'\s]*[^<>]{0,200}>?`,
    String.raw`\bdata:[\w.+-]{1,40}/[\w.+-]{1,80}(?:;[\w=.-]{1,40}){0,4},[^\s"')>]{16,}`,
    String.raw`(?<!${BASE64})${BASE64}{60,}(?:\r?\n${BASE64}{60,})*(?:\r?\n${BASE64}{0,59}={1,2}|={0,2})`,
  ].join('|'),
  'g',
);

/** What is shown for a match. A hash, or a long word, is none after all. */
export function standInFor(match: string): string {
  if (/^(?:!\[|<img )/.test(match)) return '';
  const isRandom =
    match.length >= LEAST_BARE_LENGTH && [/[a-z]/, /[A-Z]/, /\d/].every((kind) => kind.test(match));
  return isRandom || match.startsWith('data:') ? '[encoded data]' : match;
}

const withoutEncodedData = (text: string): string => text.replace(ENCODED_DATA, standInFor);

/** The start of a text as it reads. Undefined where that is just as it is written, as it mostly is. */
export function readableStart(text: string, length: number): string | undefined {
  const start = text.slice(0, length + LEAST_BARE_LENGTH * 2);
  return withoutEncodedData(start) === start
    ? undefined
    : withoutEncodedData(text).trimStart().slice(0, length);
}
