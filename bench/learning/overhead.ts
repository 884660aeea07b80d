import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { timeMs } from '../support/benchmark';
import { connect } from '../support/mcp';
import { LOCI, scratchFolder, variablesFor } from '../support/scratch';
import { syntheticMemories, words } from '../support/synthetic';
import { Dice, RATED, World } from './world';

/** Calls follow each other with no pause. A helper writes its log once its block is over. */
const BLOCK_SIZE = 50;
const QUERY_WORDS = 5;

/** A store whose log and verdicts are those of long use. */
async function usedStore(memories: number, queries: string[], dice: Dice): Promise<string> {
  const home = scratchFolder();
  const path = join(scratchFolder(), 'memories.jsonl');
  const lines = [...syntheticMemories(memories)].map(({ title, sentences }) =>
    JSON.stringify({ title, content: sentences.join('. ') }),
  );
  writeFileSync(path, lines.join('\n'));
  const world = new World(1, home, Date.now() - 86_400_000);
  await world.person('import_memories', { path });
  const call = world.session('earlier');
  for (const query of queries) {
    const found = await call<{ memories: { id: string }[] }>('recall_memories', { query });
    if (found.memories.length > 0)
      await call('give_feedback', { rating: 5, memory_id: dice.pick(found.memories).id });
  }
  await world.close();
  return home;
}

/** The time of each recall through two real helpers, on copies of one store. Some queries were rated before. */
export async function timeRecalls(sizes: {
  memories: number;
  verdicts: number;
  blocks: number;
}): Promise<Record<'on' | 'off', number[]>> {
  const dice = new Dice(7);
  const newQuery = (): string => words(dice.roll, QUERY_WORDS);
  const rated = Array.from({ length: sizes.verdicts }, newQuery);
  const store = await usedStore(sizes.memories, rated, dice);
  const start = (enabled: boolean): ReturnType<typeof connect> => {
    const home = scratchFolder();
    cpSync(store, home, { recursive: true });
    return connect([LOCI, 'mcp'], { ...variablesFor(home), RL_ENABLED: String(enabled) }, home);
  };
  const helpers = { on: await start(true), off: await start(false) };
  const times = { on: [] as number[], off: [] as number[] };
  // The blocks before 0 warm both helpers up.
  for (let block = -4; block < sizes.blocks; block++) {
    const queries = Array.from({ length: BLOCK_SIZE }, () =>
      dice.chance(RATED) ? dice.pick(rated) : newQuery(),
    );
    for (const side of block % 2 ? (['on', 'off'] as const) : (['off', 'on'] as const)) {
      for (const query of queries) {
        const tookMs = await timeMs(() => helpers[side].call('recall_memories', { query }));
        if (block >= 0) times[side].push(tookMs);
      }
    }
  }
  await Promise.all([helpers.on.close(), helpers.off.close()]);
  return times;
}
