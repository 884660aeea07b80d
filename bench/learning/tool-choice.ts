/**
 * A simulated user always calls the tool that is recommended first, so the learner never sees what they
 * wanted. It gets only rewards: a rating on one call in five, and half the time a miss is asked again.
 */
import type { Recommendation } from '../../src/shared/operations/learning';
import { NEEDS, SUBJECTS, TRAINING_WORDINGS, type Need } from './requests';
import { Dice, MISRATED, RATED, World, type CallTool } from './world';

const ASKS_AGAIN = 0.5;
const KEEPS_TO_ROUTINE = 0.6;
const STAYS_ON_SUBJECT = 0.5;
const TEST_EPISODES = 60;

export interface ToolChoice {
  baseline: number;
  learned: number;
  /** Whether each call of the training pleased the user. */
  pleased: boolean[];
  /** Over the second half: each confidence given, and whether that tool was then called and drew no complaint. */
  forecasts: { confidence: number; came: boolean }[];
}

class User {
  private readonly wanted = new Map<Need, string>();
  private readonly routine = new Map<Need | undefined, Need>();

  constructor(private readonly dice: Dice) {
    for (const need of NEEDS) this.wanted.set(need, dice.pick(need.tools));
    for (const need of [undefined, ...NEEDS])
      this.routine.set(need, dice.pick(NEEDS.filter((other) => other !== need)));
  }

  /** For half the needs that leave a choice, the user comes to want another tool. */
  changeHabits(): void {
    const open = this.dice.shuffle(NEEDS.filter(({ tools }) => tools.length > 1));
    for (const need of open.slice(0, Math.ceil(open.length / 2)))
      this.wanted.set(need, this.dice.pick(need.tools.filter((tool) => tool !== this.wants(need))));
  }

  wants(need: Need): string {
    return this.wanted.get(need) as string;
  }

  /** Two to four needs. */
  episode(dice: Dice): Need[] {
    const needs: Need[] = [];
    for (let left = dice.pick([2, 3, 4]); left > 0; left--)
      needs.push((dice.chance(KEEPS_TO_ROUTINE) && this.routine.get(needs.at(-1))) || dice.pick(NEEDS));
    return needs;
  }
}

async function ask(call: CallTool, wording: string, subject: string): Promise<Recommendation> {
  const query = wording.replace('_', subject);
  const answer = await call<{ recommendations: [Recommendation] }>('recommend_tools', { query });
  return answer.recommendations[0];
}

/** Every tool gets arguments that work, so that success gives no habit away. */
async function furnish(
  world: World,
): Promise<(call: CallTool, tool: string, subject: string) => Promise<void>> {
  const ids = new Map<string, string>();
  for (const subject of SUBJECTS)
    ids.set(subject, (await world.person('store_memory', { content: `About ${subject}` })).memory.id);
  const { memory: hub } = await world.person('store_memory', { content: 'Hub' });
  return async (call, tool, subject) => {
    const memory_id = ids.get(subject) as string;
    const inputs: Record<string, Record<string, unknown>> = {
      recall_memories: { query: subject },
      search_memories: { query: subject },
      store_memory: { content: `More on ${subject}` },
      update_memory: { memory_id, importance: 0.6 },
      create_relationship: {
        from_memory_id: memory_id,
        to_memory_id: hub.id,
        relationship_type: 'RELATED_TO',
      },
    };
    await call(tool, inputs[tool] ?? { memory_id });
    if (tool === 'delete_memory') await world.person('restore_memory', { memory_id });
  };
}

/** With `shuffled`, the user reacts as they did to some other call, whatever this one was. */
export async function simulateToolChoice(
  seed: number,
  episodes: number,
  shuffled?: boolean[],
): Promise<ToolChoice> {
  const [world, user, dice] = [new World(seed), new User(new Dice(seed + 1_000)), new Dice(seed + 2_000)];
  const act = await furnish(world);
  const record: Pick<ToolChoice, 'pleased' | 'forecasts'> = { pleased: [], forecasts: [] };

  for (let episode = 0; episode < episodes; episode++) {
    if (episode === episodes / 2) user.changeHabits();
    const call = world.session(`training ${episode}`);
    let subject = dice.pick(SUBJECTS);
    for (const need of user.episode(dice)) {
      // Staying on a subject looks like asking again, as it does in real use.
      if (!dice.chance(STAYS_ON_SUBJECT)) subject = dice.pick(SUBJECTS);
      const wordings = dice.shuffle(need.wordings.slice(0, TRAINING_WORDINGS));
      for (const [attempt, wording] of wordings.entries()) {
        const { tool_name, confidence, exploring } = await ask(call, wording, subject);
        await act(call, tool_name, subject);
        const pleased = shuffled?.[record.pleased.length % shuffled.length] ?? tool_name === user.wants(need);
        const rating = dice.chance(RATED) && (pleased === dice.chance(MISRATED) ? 1 : 5);
        if (rating) await call('give_feedback', { rating });
        const asksAgain = !pleased && attempt === 0 && dice.chance(ASKS_AGAIN);
        record.pleased.push(pleased);
        if (episode >= episodes / 2 && !exploring)
          record.forecasts.push({ confidence, came: rating ? rating === 5 : !asksAgain });
        if (!asksAgain) break;
      }
    }
  }

  const accuracy = await world.inBothArms(async (arm) => {
    const testDice = new Dice(seed + 3_000);
    const hits: boolean[] = [];
    for (let episode = 0; episode < TEST_EPISODES; episode++) {
      const [asking, acting] = [false, true].map((readOnly) => world.session(`${arm} ${episode}`, readOnly));
      for (const need of user.episode(testDice)) {
        const [wording, subject] = [
          testDice.pick(need.wordings.slice(TRAINING_WORDINGS)),
          testDice.pick(SUBJECTS),
        ];
        const { tool_name } = await ask(asking as CallTool, wording, subject);
        hits.push(tool_name === user.wants(need));
        // Read-only, so that the step is the next request's context and teaches nothing.
        await act(acting as CallTool, tool_name, subject);
      }
    }
    return hits.filter(Boolean).length / hits.length;
  });
  await world.close();
  return { ...accuracy, ...record };
}
