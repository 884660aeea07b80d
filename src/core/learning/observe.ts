/** Notes each MCP call. Only the advice is looked up on the answer's path; all else is deferred. */
import type { Output, ParsedInput } from '../../shared/operations';
import type { CallKind } from '../../shared/operations/learning';
import type { Call } from '../call';
import type { Store } from '../store';
import { defer, flush, flushForGood, type Batch } from './buffer';
import { insertCall, linkEpisode, type Trace } from './call-log';
import { findCorrection } from './corrections';
import { maskArguments, maskText, outlineArguments } from './logged-arguments';
import { likelyNextStep } from './next-step';
import { ANY_STATE, END, stateAfter } from './policy';
import { baseReward } from './reward';
import { armOf, sessionOf, sessionsOf, type Session, type Step } from './sessions';
import { readSettings } from './settings';
import { readSignals } from './signals';
import { termsOf, type Terms } from './terms';
import { train } from './train';

type Report = ParsedInput<'record_call'>;

const MAX_REMEMBERED_STEPS = 12;
const MAX_LOGGED_MEMORIES = 20;
const FORECAST_LENGTH = 3;
/** Calls about learning are logged, but are no step of the work. */
const ABOUT_LEARNING = new Set(['give_feedback', 'recommend_tools', 'get_tool_figures']);

function endEpisode(store: Store, { realm, steps }: Session): void {
  const last = steps.at(-1);
  if (last?.teaches) defer(store, (batch) => batch.policy(realm).choose([stateAfter(last.tool)], END, 1));
}

export const currentSession = (call: Call): Session =>
  sessionOf(call, (ended) => endEpisode(call.store, ended));

export function endSessions(store: Store): void {
  for (const session of sessionsOf(store).values()) endEpisode(store, session);
  flushForGood(store);
}

function kindOf({ effect, query }: Report): CallKind {
  if (effect === 'adds' || effect === 'changes') return 'write';
  return query === undefined ? 'read' : 'recall';
}

/** The journal rows since the last write that had ended when this call began. */
function markEdits(
  { store }: Call,
  earlier: readonly Step[],
  step: Step,
  durationMs: number,
): Trace['edits'] {
  const seenAtMs = performance.now();
  step.journal = { seenAtMs, row: store.db.value<number | null>('SELECT max(row) FROM edit_journal') ?? 0 };
  const before = earlier.findLast(({ journal }) => journal && journal.seenAtMs <= seenAtMs - durationMs);
  return [before?.journal?.row ?? 0, step.journal.row];
}

const termsInArguments = (given: Report['arguments']): Terms =>
  Object.values(given).flatMap((value) => (typeof value === 'string' ? termsOf(value) : []));

function forecastOf({ advice, teaches }: Step): string | null {
  if (!advice?.isForecast || !teaches) return null;
  return JSON.stringify(Object.fromEntries(Object.entries(advice.chances).slice(0, FORECAST_LENGTH)));
}

function note(call: Call, session: Session, report: Report, arm: 'learned' | 'baseline'): void {
  const { store, caller } = call;
  const { realm, episode, steps: earlier, hinted, ranked } = session;
  const { tool_name: tool, outcome, duration_ms, query } = report;
  const isStep = report.effect !== null && !ABOUT_LEARNING.has(tool);
  const kind = isStep ? kindOf(report) : 'read';
  const step: Step = {
    tool,
    atMs: store.nowMs(),
    outcome,
    arguments: outlineArguments(report.arguments, report.effect !== 'reads'),
    argumentTerms: session.advice ? termsInArguments(report.arguments) : [],
    query,
    memories: report.memories,
    advice: isStep ? session.advice : undefined,
    teaches: isStep && !caller.readOnly,
  };
  const edits =
    kind === 'write' && outcome === 'success' ? markEdits(call, earlier, step, duration_ms) : undefined;
  if (isStep) {
    session.steps = [...earlier.slice(1 - MAX_REMEMBERED_STEPS), step];
    session.advice = session.hinted = session.ranked = undefined;
  }

  defer(store, (batch: Batch) => {
    const policy = batch.policy(realm);
    const previous = isStep ? (earlier.at(-1)?.tool ?? null) : null;
    const reward = baseReward(outcome, duration_ms, policy.actions(ANY_STATE).get(tool)?.meanMs);
    const learns = step.teaches;
    const trace: Trace = { ...(learns && train(policy, step, previous, reward)), edits };
    if (learns) policy.noteDuration(tool, duration_ms);
    if (query) trace.terms = step.advice || !trace.request ? termsOf(query) : trace.request;
    if (query && ranked?.query === query.trim()) trace.leans = ranked.leans();
    const memories = kind === 'write' ? step.memories : step.memories.slice(0, MAX_LOGGED_MEMORIES);
    step.row = insertCall(store.db, {
      at: new Date(step.atMs - duration_ms).toISOString(),
      episode,
      session: caller.session,
      client: caller.client,
      workspace: caller.workspace,
      realm,
      arm,
      tool: report.effect ? tool : maskText(tool),
      kind,
      previous,
      outcome,
      error: outcome === 'empty' ? 'empty' : (report.error ?? null),
      duration_ms,
      reward: isStep ? reward : null,
      advised: isStep ? (step.advice?.first ?? hinted ?? null) : null,
      forecast: forecastOf(step),
      query: query ? maskText(query) : null,
      arguments: maskArguments(step.arguments),
      memories: JSON.stringify(memories.map(({ id, role }) => [id, role])),
      trace: JSON.stringify(trace),
    });
    linkEpisode(
      batch,
      episode,
      step.memories.map(({ id }) => id),
    );
    if (learns) readSignals(batch, earlier, step);
  });
}

export function recordCall(call: Call, report: Report): Output<'record_call'> {
  const { store } = call;
  const settings = readSettings(store);
  if (!settings.enabled) return { advice: null };
  const [session, arm] = [currentSession(call), armOf(call, settings)];
  // The correction that is asked for below may have been made a moment ago.
  if (report.outcome === 'failure') flush(store);
  note(call, session, report, arm);
  if (arm === 'baseline') return { advice: null };

  if (report.outcome !== 'success') {
    const correction = findCorrection(store.db, session.realm, report.tool_name, report.error ?? 'empty');
    return { advice: correction ? `What fixed this before: ${correction}.` : null };
  }
  if (report.advisable.length === 0 || ABOUT_LEARNING.has(report.tool_name)) return { advice: null };
  const next = likelyNextStep(store, session.realm, report.tool_name);
  if (!next || !report.advisable.includes(next.tool)) return { advice: null };
  session.hinted = next.tool;
  return { advice: `Next step that usually works: ${next.tool} (${Math.round(next.share * 100)}% lately).` };
}
