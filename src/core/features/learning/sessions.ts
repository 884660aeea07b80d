/** What this process remembers of each running session. */
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { allowedScopes } from '../../model/workspace/confinement';
import { defineService } from '../../platform/services';
import type { SeenCall } from '../activity/call-log';
import { deferLearning } from './batch';
import { END, stateAfter } from './policy';
import type { Settings } from './settings';
import { hashOf, type Terms } from './terms';

const MAX_SESSIONS = 200;
const EPISODE_GAP_MS = 30 * 60_000;

export type Arm = 'learned' | 'baseline';

/** The last answer of `recommend_tools`, which the next step is held against. */
export interface Advice {
  request: string;
  /** The tool that the fixed priors choose: two requests with the same one ask for the same thing. */
  intent: string;
  first: string;
  /** By tool, best first, as learned and not yet calibrated. */
  chances: Record<string, number>;
  /** The answer was those chances, in their order. */
  isForecast: boolean;
}

/** By memory, the value of each ranking signal, less what the ranking expected of a helpful memory. */
export type Leans = Record<string, Record<string, number>>;

/** A call, from when it is seen. */
export interface Step extends SeenCall {
  /** Only after advice: the terms of the text in its arguments. */
  argumentTerms: Terms;
  advice: Advice | undefined;
  /** A read-only caller is logged, and teaches nothing. */
  teaches: boolean;
  /** Its row in the log, once written. */
  row?: number;
}

export interface LearningSession {
  realm: string;
  episode: number;
  activeAtMs: number;
  /** The episode's latest steps, oldest first. */
  steps: Step[];
  /** This episode and the one before, since a client may rate its last answer after any pause. */
  episodes: number[];
  advice?: Advice | undefined;
  hinted?: string | undefined;
  ranked?: { query: string; leans: () => Leans } | undefined;
}

function endEpisode(store: Store, { realm, steps }: LearningSession): void {
  const last = steps.at(-1);
  if (last?.teaches)
    deferLearning(store, (batch) => batch.policy(realm).choose([stateAfter(last.tool)], END, 1));
}

export const sessionsOf = defineService(
  () => new Map<string, LearningSession>(),
  (sessions, store: Store) => sessions.forEach((session) => endEpisode(store, session)),
);

/** A caller that is confined learns apart, so that nothing crosses either way. */
export const realmOf = (call: Call): string =>
  allowedScopes(call)
    ?.map((scope) => `workspace ${scope ?? ''}`)
    .join() ?? '';

/** The person is no part of the experiment, and gets what was learned unless nobody does. */
export function armOf({ caller }: Call, { enabled, rollout_percent }: Settings): Arm {
  const place = caller.kind === 'person' ? 0 : hashOf(caller.session) % 100;
  return enabled && place < rollout_percent ? 'learned' : 'baseline';
}

/** The caller's session. A long pause ends its episode and begins another. */
export function currentSession(call: Call): LearningSession {
  const { store, caller } = call;
  const sessions = sessionsOf(store);
  const realm = realmOf(call);
  const nowMs = store.nowMs();
  const key = `${realm}\n${caller.session}`;
  let session = sessions.get(key);
  if (!session || nowMs - session.activeAtMs > EPISODE_GAP_MS) {
    if (session) endEpisode(store, session);
    // It sorts by time, and two processes that start together are unlikely to share it.
    const episode = nowMs * 1_024 + (hashOf(caller.session) % 1_024);
    const episodes = [...(session?.episodes.slice(-1) ?? []), episode];
    session = { realm, episode, episodes, activeAtMs: nowMs, steps: [] };
  }
  session.activeAtMs = nowMs;
  sessions.delete(key);
  sessions.set(key, session);
  for (const [oldest, ended] of sessions) {
    if (sessions.size <= MAX_SESSIONS) break;
    sessions.delete(oldest);
    endEpisode(store, ended);
  }
  return session;
}
