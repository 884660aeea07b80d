/** Finds the pairs that are alike among many texts without comparing each with each. */
import { DIMENSIONS } from '../../../search/models/catalog';
import { TopScores } from '../../../search/top-scores';

/** A word that more texts than this have does not bring a pair up, though it counts in its similarity. */
const MAX_HOLDERS_VISITED = 60;
const PAIRS_PER_TEXT = 4;
const SIGN_WORDS = DIMENSIONS / 32;
/** Many vectors are sorted into cells of about this size, and each is compared with those of its nearest cells. */
const CELL_SIZE = 100;
const PROBED_CELLS = 24;

export type Pair = [first: number, second: number];

export interface WordLikeness {
  /** The cosine of the two sets of words, where a rare word weighs more. */
  cosine: number;
  /** The share of all their words that both have. */
  overlap: number;
  /** The rarest first. */
  shared: string[];
}

export class WordSpace {
  private readonly words: string[] = [];
  private readonly holders: number[][] = [];
  private readonly numbers = new Map<string, number>();
  private readonly texts: Int32Array[] = [];
  /** Worked out on first use, and again once a text was added. */
  private weights:
    { ofWord: Float64Array; ofText: Float64Array; sums: Float32Array; marks: Int32Array } | undefined;

  /** A word that fewer than `leastHolders` texts have weighs no more for that. */
  constructor(private readonly leastHolders = 2) {}

  add(words: readonly string[]): void {
    const numbers = words.map((word) => {
      if (!this.numbers.has(word)) {
        this.numbers.set(word, this.words.push(word) - 1);
        this.holders.push([]);
      }
      const number = this.numbers.get(word) as number;
      this.holders[number]?.push(this.texts.length);
      return number;
    });
    this.texts.push(Int32Array.from(numbers));
    this.weights = undefined;
  }

  /** The texts that share the most rare words with this one. */
  nearestTo(text: number, count: number, maxVisited = MAX_HOLDERS_VISITED): number[] {
    const { ofWord, ofText, sums } = this.weighed();
    const words = this.texts[text] as Int32Array;
    const holdersOf = (word: number): number[] => this.holders[word] as number[];
    const fewest = words.reduce(
      (least, word) => Math.min(least, holdersOf(word)[1] === undefined ? least : holdersOf(word).length),
      Infinity,
    );
    const met: number[] = [];
    for (const word of words) {
      const holders = holdersOf(word);
      if (holders.length > Math.max(maxVisited, fewest)) continue;
      const from = holders.length > maxVisited ? holders.indexOf(text) : 0;
      for (const other of holders.slice(from, from + maxVisited)) {
        if (sums[other] === 0) met.push(other);
        (sums[other] as number) += (ofWord[word] as number) / (ofText[other] as number);
      }
    }
    const nearest = new TopScores(sums, count, 0);
    for (const other of met)
      if (other !== text && (sums[other] as number) > nearest.least) nearest.add(other);
    const best = nearest.best();
    for (const other of met) sums[other] = 0;
    return best;
  }

  pairsOf(text: number): Pair[] {
    return this.nearestTo(text, PAIRS_PER_TEXT).map((other) => [text, other]);
  }

  /** The cosine of two sets of words, where a rare word weighs more. */
  cosine(first: number, second: number): number {
    const { ofWord, ofText, marks } = this.weighed();
    for (const word of this.texts[first] as Int32Array) marks[word] = first;
    let shared = 0;
    for (const word of this.texts[second] as Int32Array)
      if (marks[word] === first) shared += ofWord[word] as number;
    return shared / ((ofText[first] as number) * (ofText[second] as number) || 1);
  }

  compare([first, second]: Pair): WordLikeness {
    const one = this.texts[first] as Int32Array;
    const other = this.texts[second] as Int32Array;
    const holdersOf = (word: number): number[] => this.holders[word] as number[];
    const others = new Set(other);
    const shared = one
      .filter((word) => others.has(word))
      .sort((a, b) => holdersOf(a).length - holdersOf(b).length);
    return {
      cosine: this.cosine(first, second),
      overlap: shared.length / (one.length + other.length - shared.length || 1),
      shared: Array.from(shared, (word) => this.words[word] as string),
    };
  }

  private weighed(): NonNullable<WordSpace['weights']> {
    if (this.weights) return this.weights;
    const { texts, holders } = this;
    // Smoothed, so that in a store of a few memories a word that two share still counts.
    const ofWord = Float64Array.from(
      holders,
      ({ length }) => Math.log(1 + (texts.length + 20) / Math.max(this.leastHolders, length)) ** 2,
    );
    const ofText = Float64Array.from(texts, (words) =>
      Math.sqrt(words.reduce((sum, word) => sum + (ofWord[word] as number), 0)),
    );
    const marks = new Int32Array(holders.length).fill(-1);
    return (this.weights = { ofWord, ofText, marks, sums: new Float32Array(texts.length) });
  }
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function dot(one: Float32Array, other: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < DIMENSIONS; at++) sum += (one[at] as number) * (other[at] as number);
  return sum;
}

type Vectors = readonly (Float32Array | undefined)[];

function signsAboutMean(vectors: Vectors): Int32Array {
  const present = vectors.filter((vector) => !!vector);
  const mean = new Float32Array(DIMENSIONS);
  for (const vector of present)
    for (let at = 0; at < DIMENSIONS; at++) (mean[at] as number) += (vector[at] as number) / present.length;
  const signs = new Int32Array(vectors.length * SIGN_WORDS);
  for (const [index, vector] of vectors.entries())
    for (let at = 0; vector && at < DIMENSIONS; at++)
      (signs[index * SIGN_WORDS + (at >> 5)] as number) |=
        Number((vector[at] as number) > (mean[at] as number)) << (at & 31);
  return signs;
}

/** Returns the way to the vectors whose signs about the mean agree most with those of one. */
export function indexBySigns(vectors: Vectors): (seed: number, count: number) => number[] {
  const signs = signsAboutMean(vectors);
  const agreements = new Float32Array(vectors.length);
  function nearestIn(lists: readonly (readonly number[])[], seed: number, count: number): number[] {
    const nearest = new TopScores(agreements, count, -Infinity);
    for (const list of lists) {
      for (const other of list) {
        let differing = 0;
        for (let word = 0; word < SIGN_WORDS; word++)
          differing += countBits(
            (signs[seed * SIGN_WORDS + word] as number) ^ (signs[other * SIGN_WORDS + word] as number),
          );
        agreements[other] = -differing;
        if (-differing > nearest.least) nearest.add(other);
      }
    }
    return nearest.best();
  }

  const present = [...vectors.keys()].filter((index) => vectors[index]);
  const pivots = present.filter((_, at) => at % CELL_SIZE === 0);
  const cells = new Map(pivots.map((pivot): [number, number[]] => [pivot, []]));
  for (const index of present) cells.get(nearestIn([pivots], index, 1)[0] as number)?.push(index);
  return (seed, count) => {
    const probed = nearestIn([pivots], seed, PROBED_CELLS).map((pivot) => cells.get(pivot) ?? []);
    return nearestIn(probed, seed, count + 1)
      .filter((other) => other !== seed)
      .slice(0, count);
  };
}

/** For each of the first `seeds` vectors, its nearest. */
export function nearestPairs(vectors: Vectors, seeds: number): Pair[] {
  const nearestTo = indexBySigns(vectors);
  return vectors
    .slice(0, seeds)
    .flatMap((vector, seed) =>
      vector ? nearestTo(seed, PAIRS_PER_TEXT).map((other): Pair => [seed, other]) : [],
    );
}
