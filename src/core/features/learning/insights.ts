import { group, mean } from 'd3-array';
import { clamp } from '../../../shared/clamp';
import type { Output, ParsedInput } from '../../../shared/operations';
import { MIN_SESSIONS_PER_ARM, type Estimate } from '../../../shared/operations/learning';
import { sum } from '../../../shared/sum';
import { DAY_MS } from '../../../shared/time';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { clause } from '../../platform/db/sql';
import { flushWrites } from '../../platform/deferred-writes';
import { daysAgo } from '../../platform/runtime';
import { SIGNAL_LABELS, SIGNALS } from '../../search/signals';
import type { CallRow } from './call-log';
import { experienceOf } from './experience';
import { worked, type Judged } from './reward';
import type { Arm } from './sessions';
import { describeSettings, learningSettings } from './settings';
import { estimateDifference, estimateMean } from './statistics';
import { toolFigures } from './tool-figures';

type Insights = Output<'get_insights'>;
type Step = Judged &
  Pick<CallRow, 'row' | 'at' | 'episode' | 'session' | 'client' | 'arm' | 'tool' | 'advised'> & {
    reward: number;
  };

const SEQUENCE_LENGTHS = [2, 3];
const MAX_SEQUENCES = 8;
const MAX_EPISODES = 10;

const successRate = (steps: readonly Step[]): number | null =>
  mean(steps, ({ outcome }) => Number(outcome !== 'failure')) ?? null;
const meanReward = (steps: readonly Step[]): number | null => mean(steps, ({ reward }) => reward) ?? null;

function timeline(steps: readonly Step[], offsetMinutes: number): Insights['timeline'] {
  const localTime = ({ at }: Step): string => new Date(Date.parse(at) + offsetMinutes * 60_000).toISOString();
  const days = group(steps, (step) => localTime(step).slice(0, 10));
  const [first = '', ...later] = [...days.keys()].sort();
  const isShort = later.every((day) => Date.parse(day) - Date.parse(first) <= DAY_MS);
  return [...(isShort ? group(steps, (step) => `${localTime(step).slice(0, 13)}:00`) : days)]
    .map(([period, within]) => ({
      period,
      calls: within.length,
      success_rate: successRate(within) ?? 0,
      mean_reward: meanReward(within) ?? 0,
    }))
    .sort((a, b) => a.period.localeCompare(b.period));
}

function sequences(episodes: readonly Step[][]): Insights['sequences'] {
  const runs = episodes
    .flatMap((steps) =>
      SEQUENCE_LENGTHS.flatMap((length) =>
        steps.slice(length - 1).map((_, start) => steps.slice(start, start + length)),
      ),
    )
    .filter((run) => run.every(({ tool }, index) => tool !== run[index + 1]?.tool));
  return [...group(runs, (run) => run.map(({ tool }) => tool).join(' '))]
    .filter(([, same]) => same.length > 1)
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, MAX_SEQUENCES)
    .map(([tools, same]) => ({
      tools: tools.split(' '),
      count: same.length,
      success_rate: same.filter((run) => run.every(worked)).length / same.length,
    }));
}

function describeEpisode(steps: Step[]): Insights['episodes'][number] {
  const { row, at, client, arm } = steps[0] as Step;
  const good = steps.filter(worked).length;
  const mixed = good > 0 ? 'partial' : 'failure';
  return {
    id: row,
    started_at: at,
    client,
    arm,
    tools: steps.map(({ tool }) => tool),
    total_reward: sum(steps.map(({ reward }) => reward)),
    outcome: good === steps.length ? 'success' : mixed,
  };
}

function verdictOn(difference: Estimate | null): Insights['arms']['verdict'] {
  if (!difference) return 'too little data';
  if (difference.low > 0) return 'learned is better';
  return difference.high < 0 ? 'baseline is better' : 'no clear difference';
}

/** Sessions are what is split, and the calls of one are alike, so each session counts once. */
function compareArms(steps: readonly Step[]): Insights['arms'] {
  const measure = (wanted: Arm): { rewards: number[]; figures: Insights['arms']['learned'] } => {
    const own = steps.filter(({ arm }) => arm === wanted);
    const sessions = [...group(own, ({ session }) => session).values()];
    const rewards = sessions.map((session) => meanReward(session) ?? 0);
    const counts = { sessions: sessions.length, calls: own.length };
    if (sessions.length < MIN_SESSIONS_PER_ARM)
      return { rewards, figures: { ...counts, reward: null, success_rate: null } };
    const success = estimateMean(sessions.map((session) => successRate(session) ?? 0));
    const success_rate = {
      mean: success.mean,
      low: clamp(success.low, 0, 1),
      high: clamp(success.high, 0, 1),
    };
    return { rewards, figures: { ...counts, reward: estimateMean(rewards), success_rate } };
  };
  const learned = measure('learned');
  const baseline = measure('baseline');
  const difference =
    learned.figures.reward &&
    baseline.figures.reward &&
    estimateDifference(learned.rewards, baseline.rewards);
  return {
    learned: learned.figures,
    baseline: baseline.figures,
    reward_difference: difference,
    verdict: verdictOn(difference),
  };
}

function describeRanking(store: Store): Insights['ranking'] {
  const weights = experienceOf(store, '', learningSettings.read(store)).weights();
  return {
    verdicts: store.db.value<number>('SELECT count(*) FROM verdicts WHERE worth != 0') ?? 0,
    signals: SIGNALS.map((name) => ({ name, label: SIGNAL_LABELS[name], weight: weights[name] ?? 1 })),
  };
}

export function getInsights(
  { store }: Call,
  { days, utc_offset_minutes }: ParsedInput<'get_insights'>,
): Insights {
  flushWrites(store);
  const settings = describeSettings(store);
  const recent = clause('at >= ?', daysAgo(store, Math.min(days, settings.retention_days)));
  const steps = store.db.all<Step>(
    `SELECT row, at, episode, session, client, arm, tool, outcome, reward, rating, implied_rating, advised
     FROM calls WHERE ${recent.sql} AND reward NOT NULL ORDER BY row`,
    recent.params,
  );
  const episodes = [...group(steps, ({ episode, session }) => `${episode} ${session}`).values()];
  const ratings = steps.flatMap(({ rating }) => rating ?? []);
  const advised = steps.filter((step) => step.advised);
  return {
    settings,
    totals: {
      calls: steps.length,
      episodes: episodes.length,
      ratings: ratings.length,
      success_rate: successRate(steps),
      mean_reward: meanReward(steps),
      mean_rating: mean(ratings) ?? null,
    },
    timeline: timeline(steps, utc_offset_minutes),
    tools: toolFigures(store, '', recent),
    sequences: sequences(episodes),
    episodes: episodes.slice(-MAX_EPISODES).reverse().map(describeEpisode),
    recommendations: {
      given: advised.length,
      followed: advised.filter((step) => step.advised === step.tool).length,
    },
    arms: compareArms(steps),
    ranking: describeRanking(store),
  };
}
