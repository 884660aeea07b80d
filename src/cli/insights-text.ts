import { decimal, firstSteps, percent, signed, withInterval } from '../shared/figures';
import type { Output } from '../shared/operations';
import { plural } from '../shared/plural';
import { table } from './output';

type Insights = Output<'get_insights'>;

const PERIODS_SHOWN = 14;

export function describeLearning(settings: Insights['settings'], reset?: Output<'reset_learning'>): string {
  const fixedBy = settings.overridden.enabled ? ` (set by ${settings.overridden.enabled})` : '';
  const state = settings.enabled
    ? `Learning is on${fixedBy}, for ${settings.rollout_percent}% of sessions.`
    : `Learning is off${fixedBy}.`;
  const forgotten = reset
    ? `\nForgot ${plural(reset.forgotten_calls, 'call')} and all that was learned.`
    : '';
  return `${state} Calls stay in the log for ${plural(settings.retention_days, 'day')}.${forgotten}`;
}

const section = (header: string[], rows: string[][]): string =>
  rows.length > 0 ? table([header, ...rows]) : '';

function describeSteps(tools: string[]): string {
  const { steps, more } = firstSteps(tools);
  return steps.join(' → ') + (more > 0 ? ` and ${more} more` : '');
}

function describeArms({ arms }: Insights): string {
  const rows = (['learned', 'baseline'] as const).map((name) => [
    name,
    String(arms[name].sessions),
    withInterval(arms[name].reward, decimal),
    withInterval(arms[name].success_rate, percent),
  ]);
  const difference = arms.reward_difference ? `; reward ${withInterval(arms.reward_difference, signed)}` : '';
  return `${section(['Arm', 'Sessions', 'Reward (95%)', 'Success (95%)'], rows)}\nVerdict: ${arms.verdict}${difference}.`;
}

export function describeInsights(insights: Insights): string {
  const { totals, recommendations: advice } = insights;
  const state = describeLearning(insights.settings);
  if (totals.calls === 0)
    return `${state}\nNo client has called Loci in this time, so there is too little data.`;
  return [
    `${state}
${plural(totals.calls, 'call')} in ${plural(totals.episodes, 'episode')}: ${percent(totals.success_rate)} succeeded, mean reward ${decimal(totals.mean_reward)}, ${plural(totals.ratings, 'rating')}.
${advice.followed} of ${plural(advice.given, 'recommendation')} followed.`,
    section(
      ['Time', 'Calls', 'Success', 'Reward'],
      insights.timeline
        .slice(-PERIODS_SHOWN)
        .map((each) => [
          each.period.replace('T', ' '),
          String(each.calls),
          percent(each.success_rate),
          decimal(each.mean_reward),
        ]),
    ),
    section(
      ['Tool', 'Calls', 'Success', 'Rating', 'Q value', 'Usually follows'],
      insights.tools.map((tool) => [
        tool.tool_name,
        String(tool.calls),
        percent(tool.success_rate),
        decimal(tool.mean_rating),
        signed(tool.q_value),
        tool.usually_follows ?? '–',
      ]),
    ),
    section(
      ['Sequence', 'Times', 'Worked'],
      insights.sequences.map((each) => [
        describeSteps(each.tools),
        String(each.count),
        percent(each.success_rate),
      ]),
    ),
    section(
      ['Episode (UTC)', 'Client', 'Outcome', 'Reward', 'Steps'],
      insights.episodes.map((episode) => [
        episode.started_at.slice(0, 16).replace('T', ' '),
        episode.client,
        episode.outcome,
        decimal(episode.total_reward),
        describeSteps(episode.tools),
      ]),
    ),
    describeArms(insights),
  ]
    .filter(Boolean)
    .join('\n\n');
}
