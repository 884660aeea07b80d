/** A mask stands for a secret that only the file has, so it is never written in that secret's place. */
import { findCredentials, maskOf } from '../../masking/mask';
import { isMixed } from '../../masking/values';
import { HeldBack } from '../held-back';

const MASK = /\[masked [\w ]{1,40}\]/g;
const WORD = /\w{6,}/g;
const CONTEXT_LENGTH = 400;
const MAX_PAIRS = 250_000;
/** As much as `key: `. */
const LEAST_CONTEXT = 5;

interface Mask {
  mask: string;
  start: number;
  end: number;
}

const masksIn = (text: string): Mask[] =>
  [...text.matchAll(MASK)].map(({ index, 0: mask }) => ({ mask, start: index, end: index + mask.length }));

/** The text with the chosen secrets masked, and what each mask stands for, by its place. */
function masked(
  text: string,
  isChosen: (secret: string) => boolean,
): { text: string; secrets: Map<number, string> } {
  const secrets = new Map<number, string>();
  let result = '';
  let done = 0;
  for (const { kind, start, end } of findCredentials(text)) {
    if (!isChosen(text.slice(start, end))) continue;
    result += text.slice(done, start);
    secrets.set(result.length, text.slice(start, end));
    result += maskOf(kind);
    done = end;
  }
  return { text: result + text.slice(done), secrets };
}

/** How far the texts agree before and after the two masks. What stands before one names it, and counts for more. */
function likeness(a: string, inA: Mask, b: string, inB: Mask): number {
  const reach = (fromA: number, fromB: number, step: number): number => {
    let length = 0;
    while (length < CONTEXT_LENGTH && a[fromA + length * step] === b[fromB + length * step]) length++;
    return length;
  };
  return reach(inA.start - 1, inB.start - 1, -1) + reach(inA.end, inB.end, 1) / CONTEXT_LENGTH;
}

/** For each mask of the edited text, the one of the file that it is. */
function pairMasks(file: string, edited: string): Map<Mask, Mask> {
  const ours = masksIn(file);
  const theirs = masksIn(edited);
  const pairs = new Map<Mask, Mask>();
  if (ours.length * theirs.length > MAX_PAIRS) return pairs;
  const taken = new Set<Mask>();
  const candidates = theirs
    .flatMap((their) => ours.map((our) => ({ their, our, score: likeness(file, our, edited, their) })))
    .filter(({ score }) => score >= LEAST_CONTEXT)
    .sort((a, b) => b.score - a.score);
  for (const { their, our } of candidates) {
    if (pairs.has(their) || taken.has(our)) continue;
    pairs.set(their, our);
    taken.add(our);
  }
  const [our, ...moreOfOurs] = ours.filter((mask) => !taken.has(mask));
  const [their, ...moreOfTheirs] = theirs.filter((mask) => !pairs.has(mask));
  if (our && their && moreOfOurs.length + moreOfTheirs.length === 0) pairs.set(their, our);
  return pairs;
}

const secretsIn = (text: string): string[] =>
  findCredentials(text).map(({ start, end }) => text.slice(start, end));

/** Where nothing in the file calls it a secret, and the edit does, it was masked on its way in. */
function losesOddWord(file: string, edited: string): boolean {
  const kept = new Set(edited.match(WORD));
  return (file.match(WORD) ?? []).some((word) => isMixed(word) && !kept.has(word));
}

/** `edited` with the file's secrets in place of their masks. `known` is the text that Loci had of the file. */
export function restoreSecrets(file: string, known: string, edited: string): string {
  const inClear = new Map<string, number>();
  for (const secret of secretsIn(edited)) inClear.set(secret, (inClear.get(secret) ?? 0) + 1);
  const { text, secrets } = masked(file, (secret) => {
    const count = inClear.get(secret) ?? 0;
    inClear.set(secret, count - 1);
    return count <= 0;
  });
  const pairs = [...pairMasks(text, edited)].sort(([a], [b]) => a.start - b.start);
  let restored = '';
  let done = 0;
  for (const [their, our] of pairs) {
    restored += edited.slice(done, their.start) + (secrets.get(our.start) ?? their.mask);
    secrets.delete(our.start);
    done = their.end;
  }
  restored += edited.slice(done);
  const hasStrayMask = masksIn(edited).length > pairs.length;
  // Whoever saw only the mask cannot have meant to delete the secret, and no history would hold it.
  const seen = new Set(secretsIn(known));
  const losesSecret = [...secrets.values()].some((secret) => hasStrayMask || !seen.has(secret));
  if (losesSecret || (hasStrayMask && losesOddWord(file, restored)))
    throw new HeldBack('The edit would remove a credential that is masked in Loci. Make it in the file.');
  return restored;
}
