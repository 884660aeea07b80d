import type { Credential } from './credential';

const BEGIN = /-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY(?: BLOCK)?-----/g;
/** Between two lines of a key, also where it is quoted, commented out or held in a string. */
const GAP = String.raw`(?:[\s>"',#*]|\\{1,4}[nr]|(?<=\s)(?:\+|//)(?=\s)){0,80}`;
const sticky = (source: string): RegExp => new RegExp(source, 'y');

const HEADERS = sticky(String.raw`(?:${GAP}(?:Proc-Type|DEK-Info|Version|Comment): [^\n\\]{1,200}){0,6}`);
/** A long word of the sentence after it is no line of it. */
const LINE = sticky(String.raw`${GAP}(?![A-Z]?[a-z/]{1,30}(?![A-Za-z\d+/=]))(?:[A-Za-z\d+/=]|\\/){16,4096}`);
const SHORT_LINE = String.raw`${GAP}(?<![A-Za-z\d+/=](?<!\\[nr]))[A-Za-z\d+/=]{1,15}`;
const END = sticky(
  String.raw`[A-Za-z\d+/=]{0,15}(?:${SHORT_LINE})?(?:${GAP}=[A-Za-z\d+/]{4})?${GAP}-----END [A-Z\d ]{0,30}PRIVATE KEY(?: BLOCK)?-----`,
);
const PADDED_LINE = sticky(`${SHORT_LINE}(?<==)`);

/** A key is its marker and the Base64 that follows at once. Prose that only names the markers is none. */
export function findPrivateKeys(text: string): Credential[] {
  const after = (pattern: RegExp, at: number): number | undefined => {
    pattern.lastIndex = at;
    return pattern.test(text) ? pattern.lastIndex : undefined;
  };
  return [...text.matchAll(BEGIN)].flatMap(({ index: start, 0: marker }) => {
    let end = after(LINE, after(HEADERS, start + marker.length) as number);
    if (end === undefined) return [];
    for (let next; (next = after(LINE, end));) end = next;
    return { kind: 'private key', start, end: after(END, end) ?? after(PADDED_LINE, end) ?? end };
  });
}
