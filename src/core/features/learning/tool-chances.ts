/**
 * How likely each tool is to be the right one. The fixed priors are bent by habit (what was chosen and
 * worked), by the Q values and by the learned cues. Each state speaks as far as its visits allow, and leaves
 * the rest to the next coarser one: request and previous tool, request, previous tool, none.
 */
import { clamp } from '../../../shared/clamp';
import { sum } from '../../../shared/sum';
import { cueWeights, learnedCue } from './cues';
import { ANY_STATE, requestStates, stateAfter, type Policy } from './policy';
import type { Fit } from './priors';
import type { Terms } from './terms';

/** How many choices, or visits, it takes for a state to weigh as much as all coarser ones. */
const BACKOFF = { coarse: { habit: 25, value: 10 }, fine: { habit: 3, value: 3 } };
/** Q forgets, so more visits than this make it no surer. */
const MAX_TRUSTED_VISITS = 15;
/** What holds for all requests must not drown what this one plainly asks for. */
const MAX_COARSE_VALUE = 1;
const MAX_VALUE = 8;
const VALUE_WEIGHT = 0.6;

export interface Situation {
  request: Terms;
  previous: string | null;
}

const normalised = (weights: readonly number[]): number[] => {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
};

export const priorChances = (fits: readonly Fit[]): number[] =>
  normalised(fits.map(({ rate, cue }) => rate * Math.exp(cue)));

export function learnedChances(
  policy: Policy,
  tools: readonly string[],
  fits: readonly Fit[],
  { request, previous }: Situation,
): number[] {
  let chances = normalised(fits.map(({ rate }) => rate));
  let values = tools.map(() => 0);
  const scale = (logOf: (tool: string, index: number) => number): number[] =>
    normalised(
      tools.map((tool, index) => (chances[index] ?? 0) * Math.exp(clamp(logOf(tool, index), -30, 30))),
    );

  function refine(states: string[], backoff: { habit: number; value: number }): void {
    policy.load(states);
    for (const state of states) {
      const actions = tools.map((tool) => policy.actions(state).get(tool) ?? { q: 0, visits: 0, habit: 0 });
      chances = normalised(actions.map(({ habit }, index) => habit + backoff.habit * (chances[index] ?? 0)));
      values = actions.map(({ q, visits }, index) => {
        const trust = Math.min(visits, MAX_TRUSTED_VISITS);
        return (trust * q + backoff.value * (values[index] ?? 0)) / (trust + backoff.value);
      });
    }
  }

  refine([ANY_STATE, stateAfter(previous)], BACKOFF.coarse);
  const weights = cueWeights(policy, request, previous);
  chances = scale((tool, index) => (fits[index]?.cue ?? 0) + learnedCue(policy, weights, tool));
  values = values.map((value) => clamp(value, -MAX_COARSE_VALUE, MAX_COARSE_VALUE));
  refine(requestStates(request, previous), BACKOFF.fine);
  return scale((_tool, index) => VALUE_WEIGHT * clamp(values[index] ?? 0, -MAX_VALUE, MAX_VALUE));
}
