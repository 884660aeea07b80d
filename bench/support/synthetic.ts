/** Seeded text whose word frequencies follow Zipf's law, as English does. */

const VOCABULARY_SIZE = 30_000;
const COMMON_WORDS = 'the of and to a in is that for it on with as was be by at from this or'.split(' ');
const SYLLABLES = 'ba ce di fo gu ha ki lo mu na pe ri so tu va wo xa yo zu bran'.split(' ');

/** Mulberry32: numbers in [0, 1). */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function wordOfRank(rank: number): string {
  const digits = Array.from(
    rank.toString(SYLLABLES.length),
    (digit) => SYLLABLES[parseInt(digit, SYLLABLES.length)],
  );
  return COMMON_WORDS[rank] ?? `${digits.join('')}n`;
}

export function words(random: () => number, count: number): string {
  return Array.from({ length: count }, () => wordOfRank(Math.floor(VOCABULARY_SIZE ** random()) - 1)).join(
    ' ',
  );
}

export interface SyntheticMemory {
  title: string;
  sentences: string[];
}

/** About 300 bytes each: a distinct title and three sentences. */
export function* syntheticMemories(count: number, seed = 1): Generator<SyntheticMemory> {
  const random = seededRandom(seed);
  for (let index = 0; index < count; index++) {
    yield {
      title: `${words(random, 3)} ${seed}-${index}`,
      sentences: [14, 14, 14].map((length) => words(random, length)),
    };
  }
}
