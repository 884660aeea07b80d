/**
 * A simulated user keeps coming back to a few questions, in changing words, and half-way turns to others.
 * They rate one recall in five: the memory that answers it if that is shown, else the first one, as wrong.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { keywordKey, reword } from './rewording';
import { Dice, MISRATED, RATED, World, type CallTool } from './world';

const FAVOURITES = 30;
const CALLS_PER_SESSION = 4;
const TEST_WORDINGS = 3;
const MAX_UNRATED = 150;

interface Question {
  query: string;
  relevant: string[];
}

/** The reciprocal rank of each test query. */
export type Ranks = Record<'reworded' | 'unrated', number[]>;

async function recall(call: CallTool, query: string): Promise<string[]> {
  const { memories } = await call<{ memories: { id: string }[] }>('recall_memories', { query, limit: 10 });
  return memories.map(({ id }) => id);
}

/** Returns each question that was rated, with the wordings that it was asked in. */
async function train(
  world: World,
  dice: Dice,
  questions: Question[],
  { recalls, shuffled }: { recalls: number; shuffled: boolean },
): Promise<Map<Question, Set<string>>> {
  const asked = new Map(questions.map((question) => [question, new Set<string>()]));
  const rated = new Set<Question>();
  for (let index = 0; index < recalls; index++) {
    const call = world.session(`training ${Math.floor(index / CALLS_PER_SESSION)}`);
    const first = index < recalls / 2 ? 0 : FAVOURITES / 2;
    const question = dice.pick(questions.slice(first, first + FAVOURITES));
    const query = dice.chance(0.5) ? question.query : reword(question.query, 'training', dice);
    asked.get(question)?.add(keywordKey(query));
    const shown = await recall(call, query);
    const [isRated, isWrong, anyShown] = [dice.chance(RATED), dice.chance(MISRATED), dice.pick(shown)];
    if (!isRated || shown.length === 0) continue;
    const answer = shown.find((id) => question.relevant.includes(id));
    const rating = !!answer === isWrong ? 1 : 5;
    await call('give_feedback', { rating, memory_id: shuffled ? anyShown : (answer ?? shown[0]) });
    rated.add(question);
  }
  return new Map([...asked].filter(([question]) => rated.has(question)));
}

function unseenWordings({ query }: Question, seen: Set<string>, dice: Dice): string[] {
  const tries = Array.from({ length: TEST_WORDINGS * 5 }, () => reword(query, 'test', dice));
  const unseen = new Map(tries.map((text) => [keywordKey(text), text]));
  return [...unseen].flatMap(([key, text]) => (seen.has(key) ? [] : [text])).slice(0, TEST_WORDINGS);
}

/** With `shuffled`, each rating goes to a memory drawn at random from the same answer. */
export async function simulateRanking(
  folder: string,
  seed: number,
  options: { recalls: number; shuffled: boolean },
): Promise<{ baseline: Ranks; learned: Ranks }> {
  const [world, dice] = [new World(seed), new Dice(seed + 1_000)];
  await world.person('import_memories', { path: join(folder, 'corpus.jsonl') });
  const lines = readFileSync(join(folder, 'queries.jsonl'), 'utf8').trim().split('\n');
  const questions = dice.shuffle(lines.map((line) => JSON.parse(line) as Question));
  const rated = await train(world, dice, questions, options);
  const tests = {
    reworded: [...rated].flatMap(([question, seen]) =>
      unseenWordings(question, seen, dice).map((query) => ({ ...question, query })),
    ),
    unrated: options.shuffled
      ? []
      : questions.filter((question) => !rated.has(question)).slice(0, MAX_UNRATED),
  };

  const ranks = await world.inBothArms(async (arm) => {
    const call = world.session(arm, true);
    const measured: Ranks = { reworded: [], unrated: [] };
    for (const kind of ['reworded', 'unrated'] as const) {
      for (const { query, relevant } of tests[kind]) {
        const rank = (await recall(call, query)).findIndex((id) => relevant.includes(id)) + 1;
        measured[kind].push(rank && 1 / rank);
      }
    }
    return measured;
  });
  await world.close();
  return ranks;
}
