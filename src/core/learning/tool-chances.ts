/**
 * How likely each tool is to be the right one. The fixed priors are bent by two things: habit, which is
 * what was chosen and worked, and the Q values. Each state speaks as far as its visits allow, and leaves
 * the rest to the next coarser one: request and previous tool, request, its words, previous tool, none.
 */
import { ANY_STATE, requestStates, stateAfter, wordStates, type Actions, type Policy } from './policy';
import type { Fit } from './priors';
import { clamp, sum } from './statistics';
import type { Terms } from './terms';

/** How many visits it takes for a state to weigh as much as all coarser ones. */
const BACKOFF = { coarse: 10, fine: 3 };
/** Q forgets, so more visits than this make it no surer. */
const MAX_TRUSTED_VISITS = 15;
/** What holds for all requests must not drown what this one plainly asks for. */
const MAX_COARSE_VALUE = 1.5;
const MAX_VALUE = 6;
const VALUE_WEIGHT = 1.2;

const normalised = (weights: readonly number[]): number[] => {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
};

export const priorChances = (fits: readonly Fit[]): number[] =>
  normalised(fits.map(({ rate, cue }) => rate * Math.exp(cue)));

/** Several states at one level, such as the words of a request, share one vote. */
const voteOf = (states: readonly Actions[]): number => 1 / Math.sqrt(states.length || 1);

function withHabits(
  tools: readonly string[],
  chances: number[],
  states: Actions[],
  backoff: number,
): number[] {
  const habitOf = (tool: string): number => sum(states.map((state) => state.get(tool)?.habit ?? 0));
  return normalised(
    tools.map((tool, index) => habitOf(tool) * voteOf(states) + backoff * (chances[index] ?? 0)),
  );
}

function withValues(tool: string, coarser: number, states: Actions[], backoff: number): number {
  let [weighted, weight] = [backoff * coarser, backoff];
  for (const state of states) {
    const { q = 0, visits = 0 } = state.get(tool) ?? {};
    const trust = Math.min(visits, MAX_TRUSTED_VISITS) * voteOf(states);
    weighted += trust * q;
    weight += trust;
  }
  return weighted / weight;
}

export function learnedChances(
  policy: Policy,
  tools: readonly string[],
  fits: readonly Fit[],
  { request, previous }: { request: Terms; previous: string | null },
): number[] {
  const coarse = [[ANY_STATE], [stateAfter(previous)]];
  const fine = [wordStates(request), ...requestStates(request, previous).map((state) => [state])];
  policy.load([...coarse, ...fine].flat());
  const read = (level: string[]): Actions[] => level.map((state) => policy.actions(state));

  let chances = normalised(fits.map(({ rate }) => rate));
  let values = tools.map(() => 0);
  const refine = (levels: string[][], backoff: number): void => {
    for (const states of levels.map(read)) {
      chances = withHabits(tools, chances, states, backoff);
      values = tools.map((tool, index) => withValues(tool, values[index] ?? 0, states, backoff));
    }
  };
  refine(coarse, BACKOFF.coarse);
  chances = normalised(fits.map(({ cue }, index) => (chances[index] ?? 0) * Math.exp(cue)));
  values = values.map((value) => clamp(value, -MAX_COARSE_VALUE, MAX_COARSE_VALUE));
  refine(fine, BACKOFF.fine);
  return normalised(
    chances.map(
      (chance, index) => chance * Math.exp(VALUE_WEIGHT * clamp(values[index] ?? 0, -MAX_VALUE, MAX_VALUE)),
    ),
  );
}
