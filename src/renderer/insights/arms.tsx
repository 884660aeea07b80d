import type { ReactNode } from 'react';
import { decimal, percent, signed, withInterval } from '../../shared/figures';
import type { Output } from '../../shared/operations';
import { MIN_SESSIONS_PER_ARM, type Estimate } from '../../shared/operations/learning';
import { navigate } from '../app/navigation';
import { Badge, Button, inWords, Section, Table, type Tone } from '../kit';

type Insights = Output<'get_insights'>;

const ARMS = ['learned', 'baseline'] as const;

const TONES: Record<Insights['arms']['verdict'], Tone> = {
  'too little data': 'neutral',
  'no clear difference': 'accent',
  'learned is better': 'success',
  'baseline is better': 'warning',
};

/** The intervals of both arms share a scale, so that an overlap shows. */
function Interval({ estimate, among }: { estimate: Estimate; among: Estimate[] }): ReactNode {
  const least = Math.min(...among.map(({ low }) => low));
  const most = Math.max(...among.map(({ high }) => high));
  const at = (value: number): number => 5 + 110 * (most > least ? (value - least) / (most - least) : 0.5);
  return (
    <svg className="interval" width="120" height="12" aria-hidden>
      <line x1={at(estimate.low)} x2={at(estimate.high)} y1="6" y2="6" />
      <circle cx={at(estimate.mean)} cy="6" r="3.5" />
    </svg>
  );
}

function explain({ arms, settings }: Insights): string {
  if (arms.reward_difference)
    return `A learned session earns ${withInterval(arms.reward_difference, signed)} a call against the baseline. Ranges are 95% confidence intervals.`;
  const needed = `A comparison takes ${MIN_SESSIONS_PER_ARM} sessions in each arm.`;
  return settings.rollout_percent === 100
    ? `${needed} Lower the rollout to give some of them the baseline.`
    : needed;
}

export function Arms({ insights }: { insights: Insights }): ReactNode {
  const { arms } = insights;
  const cell =
    (measure: 'reward' | 'success_rate', format: typeof decimal) => (arm: (typeof ARMS)[number]) => {
      const estimate = arms[arm][measure];
      if (!estimate) return <span className="muted">–</span>;
      return (
        <span
          className="row wrap numeric"
          style={{ color: arm === 'learned' ? 'var(--accent-text)' : 'var(--gray)' }}
        >
          <Interval estimate={estimate} among={ARMS.flatMap((each) => arms[each][measure] ?? [])} />
          <span className="interval-text">{withInterval(estimate, format)}</span>
        </span>
      );
    };
  return (
    <Section
      title="Does learning help?"
      description={explain(insights)}
      actions={
        <>
          <Badge tone={TONES[arms.verdict]}>{inWords(arms.verdict)}</Badge>
          <Button size="small" onClick={() => navigate('settings/learning')}>
            Rollout: {insights.settings.rollout_percent}%
          </Button>
        </>
      }
    >
      <Table
        label="The two arms"
        rows={ARMS}
        rowKey={(arm) => arm}
        columns={[
          { header: 'Arm', cell: inWords },
          { header: 'Reward per call', cell: cell('reward', decimal) },
          { header: 'Success', cell: cell('success_rate', percent) },
          { header: 'Sessions', align: 'end', cell: (arm) => arms[arm].sessions.toLocaleString('en') },
        ]}
      />
    </Section>
  );
}
