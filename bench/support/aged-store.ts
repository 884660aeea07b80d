/** A store as two years of use leave it. Every size has the same mix, so ten times the memories is ten times of each kind. */
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { runLoci } from './filled-store';
import { seededRandom, syntheticMemories } from './synthetic';

const SPAN_MS = 2 * 365 * 24 * 60 * 60_000;
const PROJECTS = 40;
const TAGS = 500;
const SESSION_SIZE = 20;

const TYPES: [type: string, share: number][] = [
  ['solution', 0.1],
  ['decision', 0.1],
  ['code_pattern', 0.05],
  ['problem', 0.03],
  ['task', 0.03],
  ['error', 0.01],
  ['preference', 0.004],
  ['directive', 0.001],
];
/** The first few make a rule or a task of a memory that has no type. The others only have the words of one. */
const OPENINGS: [opening: string, share: number][] = [
  ['Never', 0.002],
  ['I prefer', 0.002],
  ['TODO', 0.002],
  ['It is not', 0.15],
  ['Only the', 0.05],
  ['They need', 0.05],
  ['Much like the issue of', 0.05],
];

function drawn(choices: readonly [string, number][], chance: number): string | undefined {
  let total = 0;
  return choices.find(([, share]) => (total += share) > chance)?.[0];
}

/** The first is the largest. */
export const projectOfRank = (rank: number): string => `example.com/team/project-${rank}`;

function* lines(size: number, endMs: number): Generator<string> {
  const random = seededRandom(2);
  const zipf = (count: number): number => Math.floor((count + 1) ** random());
  let index = 0;
  for (const { title, sentences } of syntheticMemories(size)) {
    const type = drawn(TYPES, random()) ?? 'general';
    const session = Math.floor(index / SESSION_SIZE);
    const memory = {
      title,
      content: `${drawn(OPENINGS, random()) ?? ''} ${sentences.join('. ')}`.trim(),
      type,
      tags: [`tag-${zipf(TAGS)}`, `tag-${zipf(TAGS)}`],
      workspace: random() < 0.9 ? projectOfRank(zipf(PROJECTS)) : undefined,
      session: session % 3 === 0 ? `session-${session}` : undefined,
      importance: random() < 0.3 ? Math.round(random() * 10) / 10 : undefined,
      pinned: random() < 0.0005,
      done: ['task', 'problem', 'error'].includes(type) && random() < 0.8,
      created_at: new Date(endMs - SPAN_MS * (1 - index++ / size)).toISOString(),
    };
    yield `${JSON.stringify(memory)}\n`;
  }
}

export async function fillAgedStore(home: string, size: number, endMs: number): Promise<void> {
  const file = join(home, 'memories.jsonl');
  await pipeline(lines(size, endMs), createWriteStream(file));
  await runLoci(home, 'import', file);
  await rm(file);
}
