import { logCall } from '../activity/call-log';
import type { Batch } from './batch';
import type { Trace } from './call-log';
import { ANY_STATE } from './policy';
import { pruneLearningWhenDue } from './retention';
import { baseReward } from './reward';
import type { Arm, LearningSession, Step } from './sessions';
import { readSignals } from './signals';
import { keywordHashes } from './terms';
import { train } from './train';

const FORECAST_LENGTH = 3;

/** A call with its session as it was just before. */
export interface Sighting {
  step: Step;
  session: LearningSession;
  arm: Arm;
}

function forecastOf({ advice, teaches }: Step): string | null {
  if (!advice?.isForecast || !teaches) return null;
  return JSON.stringify(Object.fromEntries(Object.entries(advice.chances).slice(0, FORECAST_LENGTH)));
}

/** Logs a call, and learns from it. */
export function writeStep(batch: Batch, { step, session, arm }: Sighting): void {
  const { realm, episode, steps: earlier, hinted, ranked } = session;
  const { tool, kind, outcome, durationMs, query } = step;
  const policy = batch.policy(realm);
  const previous = (kind && earlier.at(-1)?.tool) ?? null;
  const reward = baseReward(outcome, durationMs, policy.actions(ANY_STATE).get(tool)?.meanMs);
  const trace: Trace = step.teaches ? train(policy, step, previous, reward) : {};
  if (query) trace.terms = (!step.advice && trace.request) || keywordHashes(query);
  if (trace.terms && ranked && ranked.query === query?.trim()) trace.leans = ranked.leans();
  step.row = logCall(batch.write, step, episode, {
    realm,
    arm,
    previous,
    reward: kind && reward,
    advised: kind && (step.advice?.first ?? hinted ?? null),
    forecast: forecastOf(step),
    trace: JSON.stringify(trace),
  });
  pruneLearningWhenDue(batch.store);
  if (step.teaches) readSignals(batch, earlier, step);
}
