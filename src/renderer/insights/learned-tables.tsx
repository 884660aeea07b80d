import type { ReactNode } from 'react';
import { decimal, percent, signed } from '../../shared/figures';
import type { Output } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { Badge, Card, clientName, inWords, RelativeTime, Section, Table } from '../kit';
import { Balance, ToolChain } from './marks';

type Insights = Output<'get_insights'>;

/** A Q value this far from 0 fills its bar. */
const FULL_Q_VALUE = 5;
const OUTCOME_TONES = { success: 'success', partial: 'warning', failure: 'danger' } as const;

export function Tools({ tools }: Pick<Insights, 'tools'>): ReactNode {
  return (
    <Section title="Tools" description="The Q value is what Loci expects of a tool, beyond a plain success.">
      <Table
        label="Tools"
        rows={tools}
        rowKey={({ tool_name }) => tool_name}
        columns={[
          { header: 'Tool', cell: ({ tool_name }) => <code>{tool_name}</code> },
          {
            header: 'Usually follows',
            cell: (tool) => <code className="muted">{tool.usually_follows ?? '–'}</code>,
          },
          { header: 'Calls', align: 'end', cell: ({ calls }) => calls.toLocaleString('en') },
          { header: 'Success', align: 'end', cell: ({ success_rate }) => percent(success_rate) },
          { header: 'Rating', align: 'end', cell: ({ mean_rating }) => decimal(mean_rating) },
          {
            header: 'Time',
            align: 'end',
            cell: (tool) => `${Math.ceil(tool.mean_duration_ms).toLocaleString('en')} ms`,
          },
          {
            header: 'Q value',
            align: 'end',
            cell: ({ q_value }) => <Balance lean={(q_value ?? 0) / FULL_Q_VALUE} label={signed(q_value)} />,
          },
        ]}
      />
    </Section>
  );
}

export function Sequences({ sequences }: Pick<Insights, 'sequences'>): ReactNode {
  return (
    <Section title="Common sequences" description="A sequence worked if no step failed or drew a complaint.">
      {sequences.length === 0 ? (
        <Card className="muted">No sequence has repeated yet.</Card>
      ) : (
        <Table
          label="Common sequences"
          rows={sequences}
          rowKey={({ tools }) => tools.join()}
          columns={[
            { header: 'Sequence', cell: ({ tools }) => <ToolChain tools={tools} /> },
            { header: 'Times', align: 'end', cell: ({ count }) => count.toLocaleString('en') },
            { header: 'Worked', align: 'end', cell: ({ success_rate }) => percent(success_rate) },
          ]}
        />
      )}
    </Section>
  );
}

export function RankingSignals({ ranking }: Pick<Insights, 'ranking'>): ReactNode {
  return (
    <Section
      title="Ranking"
      description={`${plural(ranking.verdicts, 'verdict')} on recalled memories so far. A signal’s weight moves once they keep pointing one way.`}
    >
      <Card className="signal-weights">
        {ranking.signals.map(({ name, label, weight }) => (
          <p key={name} className="row between">
            <span className="truncate">{label}</span>
            <Balance lean={(weight - 1) * 2} label={`×${weight.toFixed(2)}`} />
          </p>
        ))}
      </Card>
    </Section>
  );
}

export function Episodes({ episodes }: Pick<Insights, 'episodes'>): ReactNode {
  return (
    <Section
      title="Recent episodes"
      description="An episode is a session’s calls up to a pause of half an hour."
    >
      <Table
        label="Recent episodes"
        rows={episodes}
        rowKey={({ id }) => id}
        columns={[
          {
            header: 'Client',
            cell: ({ client, started_at, arm }) => (
              <>
                <p>{clientName(client)}</p>
                <p className="small muted">
                  <RelativeTime at={started_at} />
                  {arm === 'baseline' && ' · baseline'}
                </p>
              </>
            ),
          },
          { header: 'Steps', cell: ({ tools }) => <ToolChain tools={tools} /> },
          { header: 'Reward', align: 'end', cell: ({ total_reward }) => decimal(total_reward) },
          {
            header: 'Outcome',
            align: 'end',
            cell: ({ outcome }) => <Badge tone={OUTCOME_TONES[outcome]}>{inWords(outcome)}</Badge>,
          },
        ]}
      />
    </Section>
  );
}
