/** Notes each MCP call. Only the advice is looked up on the answer's path; all else is deferred. */
import { percent } from '../../../shared/figures';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { flushWrites } from '../../platform/deferred-writes';
import { ABOUT_LEARNING, seeCall, type SeenCall } from '../activity/call-log';
import { pruneCallsWhenDue } from '../activity/retention';
import { deferLearning } from './batch';
import { findCorrection } from './corrections';
import { likelyNextStep } from './next-step';
import { armOf, currentSession, type Arm, type LearningSession, type Step } from './sessions';
import type { Settings } from './settings';
import { keywordHashes, type Terms } from './terms';
import { writeStep } from './write-step';

type Report = ParsedInput<'record_call'>;

const MAX_REMEMBERED_STEPS = 12;

const termsInArguments = (given: Report['arguments']): Terms =>
  Object.values(given).flatMap((value) => (typeof value === 'string' ? keywordHashes(value) : []));

function note({ store }: Call, session: LearningSession, seen: SeenCall, report: Report, arm: Arm): void {
  const { kind, caller } = seen;
  const advice = kind ? session.advice : undefined;
  const step: Step = Object.assign(seen, {
    argumentTerms: advice ? termsInArguments(report.arguments) : [],
    advice,
    teaches: kind !== null && !caller.readOnly,
  });
  const sighting = { step, session: { ...session }, arm };
  deferLearning(store, (batch) => writeStep(batch, sighting));
  pruneCallsWhenDue(store);
  if (!kind) return;
  session.steps = [...session.steps.slice(1 - MAX_REMEMBERED_STEPS), step];
  session.advice = session.hinted = session.ranked = undefined;
}

export function learnFromCall(call: Call, report: Report, settings: Settings): Output<'record_call'> {
  const { store } = call;
  const seen = seeCall(call, report);
  const session = currentSession(call);
  const arm = armOf(call, settings);
  // The correction that is asked for below may have been made a moment ago.
  if (report.outcome === 'failure') flushWrites(store);
  note(call, session, seen, report, arm);
  if (arm === 'baseline') return { advice: null };

  const { error } = seen;
  if (error) {
    const correction = findCorrection(store.db, session.realm, report.tool_name, error);
    return { advice: correction ? `What fixed this before: ${correction}.` : null };
  }
  if (report.advisable.length === 0 || ABOUT_LEARNING.has(report.tool_name)) return { advice: null };
  const next = likelyNextStep(store, session.realm, report.tool_name);
  if (!next || !report.advisable.includes(next.tool)) return { advice: null };
  session.hinted = next.tool;
  return { advice: `Next step that usually works: ${next.tool} (${percent(next.share)} lately).` };
}
