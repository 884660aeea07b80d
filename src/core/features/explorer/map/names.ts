/** Names a topic by what many of its memories say, and few others do. */
import { shorten } from '../../../../shared/title';
import type { Phrase } from './phrases';

const MAX_NAME_LENGTH = 32;
const JOINT = ' & ';
const LABEL_BONUS = 0.8;
/** A name from code, such as `os.path`, serves where nothing plainer does. */
const FORM = { pair: 1.35, dotted: 0.3, common: 0.02 };
/** A phrase that so many of the memories have needs no second beside it. */
const ENOUGH_COVERAGE = 0.6;
/** A second phrase, or one that the topic is known by already, must score this share of the best. */
const RIVAL_SHARE = 0.55;

/** A word that this share of the whole store has, such as its owner's name, sets nothing apart. */
const COMMON_SHARE = 0.25;
const MIN_HOLDERS_OF_COMMON = 25;
const SHORTLISTED = 14;
const PLURAL_SHARE = 0.15;

export interface Described {
  title: string;
  phrases: readonly Phrase[];
}

/** Stands for a number of memories, of which it may be a sample. */
export interface Sample {
  memories: readonly Described[];
  size: number;
}

interface Candidate {
  key: string;
  holders: Set<Described>;
  uses: Phrase[];
}

function candidatesOf({ memories }: Sample): Map<string, Candidate> {
  const candidates = new Map<string, Candidate>();
  for (const memory of memories) {
    for (const phrase of memory.phrases) {
      const held = candidates.get(phrase.key) ?? { key: phrase.key, holders: new Set(), uses: [] };
      held.holders.add(memory);
      held.uses.push(phrase);
      candidates.set(phrase.key, held);
    }
  }
  return candidates;
}

/** Its commonest form as a noun. A capital may only begin a sentence, so a form without one counts for more. */
function spell({ uses }: Candidate): string {
  const counts = new Map<string, number>();
  for (const { written, nounness, isLabel } of uses) {
    const weight = (0.2 + nounness + Number(isLabel)) * (written === written.toLowerCase() ? 2 : 1);
    counts.set(written, (counts.get(written) ?? 0) + weight);
  }
  const [[commonest, count] = ['', 0]] = [...counts].sort((a, b) => b[1] - a[1]);
  // A topic is "Payments", though each memory may speak of one.
  const plural = `${commonest}s`;
  const asPlural = uses.filter(({ written }) => written.toLowerCase() === plural.toLowerCase()).length;
  return asPlural > 1 && asPlural * 2 >= count * PLURAL_SHARE && !uses.some(({ isLabel }) => isLabel)
    ? plural
    : commonest;
}

const capitalised = (name: string): string =>
  name.replace(/^\p{Ll}(?=[\p{Ll}\p{M}\d-]*(?: |$))/u, (first) => first.toUpperCase());
const partsOf = (name: string): string[] => name.toLowerCase().split(JOINT);

export const commonIn = (store: Sample): Set<string> =>
  new Set(
    [...candidatesOf(store).values()]
      .filter(
        ({ holders, uses }) =>
          holders.size > Math.max(MIN_HOLDERS_OF_COMMON, store.memories.length * COMMON_SHARE) &&
          !uses.some(({ isLabel }) => isLabel),
      )
      .map(({ key }) => key),
  );

export interface Naming extends Sample {
  knownAs: string | null;
  /** How well each phrase sums the topic up, as a factor. Without a model they are all alike. */
  fitOf: (phrases: string[]) => Promise<number[] | undefined>;
}

/** Returns the way to name the topics among `all`, one after another. No two get the same name, nor one of `taken`. */
export function namer(
  all: Sample,
  taken: readonly string[],
  common: ReadonlySet<string>,
): (topic: Naming) => Promise<string> {
  const everywhere = candidatesOf(all);
  const used = new Set(taken.flatMap(partsOf));

  function score({ key, holders, uses }: Candidate, topic: Sample): number {
    const coverage = holders.size / topic.memories.length;
    const inAll = ((everywhere.get(key)?.holders.size ?? 0) / all.memories.length) * all.size;
    const precision = Math.min(1, (coverage * topic.size) / (inAll + 1));
    const nounness = uses.reduce((sum, use) => sum + use.nounness, 0) / uses.length;
    const labelled = Math.min(1, uses.filter(({ isLabel }) => isLabel).length / holders.size);
    const form = common.has(key)
      ? FORM.common
      : key.includes('.')
        ? FORM.dotted
        : key.includes(' ')
          ? FORM.pair
          : 1;
    return coverage * precision * (0.15 + nounness) * (1 + labelled * LABEL_BONUS) * form;
  }

  async function choose({ knownAs, fitOf, ...topic }: Naming): Promise<string | undefined> {
    const ranked = [...candidatesOf(topic).values()]
      .filter(({ holders }) => holders.size > 1)
      .map((candidate) => ({ ...candidate, score: score(candidate, topic), written: spell(candidate) }))
      .filter(({ written }) => !used.has(written.toLowerCase()))
      .sort((a, b) => b.score - a.score);
    const shortlist = ranked.slice(0, SHORTLISTED);
    const fits = await fitOf(shortlist.map(({ written }) => written));
    for (const [at, candidate] of shortlist.entries()) candidate.score *= fits?.[at] ?? 1;
    const [best] = shortlist.sort((a, b) => b.score - a.score);
    if (!best) return undefined;
    const rivals = shortlist.filter((rival) => rival.score >= best.score * RIVAL_SHARE);
    const stillFits = (part: string, at: number): boolean =>
      (at ? shortlist : rivals.map(inFull)).some(({ written }) =>
        [part, `${part}s`, part.slice(0, -1)].includes(written.toLowerCase()),
      );

    // "Pull requests" says more than "pull", if that is how the word is mostly used.
    const inFull = (word: typeof best): typeof best =>
      ranked.find(
        ({ key, holders }) =>
          key !== word.key &&
          !key.includes('.') &&
          key.split(' ').includes(word.key) &&
          holders.size >= word.holders.size * ENOUGH_COVERAGE,
      ) ?? word;
    if (knownAs && partsOf(knownAs).every(stillFits)) return knownAs;
    const first = inFull(best);
    if (best.holders.size >= topic.memories.length * ENOUGH_COVERAGE) return first.written;
    const second = rivals
      .map(inFull)
      .find(
        ({ key, written, holders }) =>
          !key
            .split(' ')
            .some((stem) => first.key.split(' ').some((own) => own.includes(stem) || stem.includes(own))) &&
          [...holders].some((holder) => !first.holders.has(holder)) &&
          (first.written + JOINT + written).length <= MAX_NAME_LENGTH,
      );
    return second ? first.written + JOINT + second.written : first.written;
  }

  return async (topic) => {
    const name = capitalised(
      (await choose(topic)) ?? shorten(topic.memories[0]?.title ?? '', MAX_NAME_LENGTH),
    );
    for (const part of partsOf(name)) used.add(part);
    return name;
  };
}
