import { ChartLine } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { decimal, percent } from '../../shared/figures';
import type { Output } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { useQuery } from '../api/use-query';
import { EmptyState, Loaded, Page, Segmented, Stats } from '../kit';
import { Arms } from './arms';
import { Episodes, RankingSignals, Sequences, Tools } from './learned-tables';
import { LearningOffNotice } from './learning-off-notice';
import { TrendChart } from './trend-chart';
import './insights.css';

type Insights = Output<'get_insights'>;

const RANGES = ['7', '30', '90'].map((days) => ({ value: days, label: `${days} days` }));
const REWARD_TICK = 5;

/** From 0 to 15, and further where the rewards go. */
function rewardTicks(rewards: number[]): number[] {
  const low = Math.floor(Math.min(0, ...rewards) / REWARD_TICK) * REWARD_TICK;
  const high = Math.ceil(Math.max(15, ...rewards) / REWARD_TICK) * REWARD_TICK;
  const count = Math.min(5, (high - low) / REWARD_TICK);
  return Array.from({ length: count + 1 }, (_, index) => low + (index * (high - low)) / count);
}

function Overview({ insights: { totals, recommendations, timeline } }: { insights: Insights }): ReactNode {
  const { given, followed } = recommendations;
  return (
    <div className="stack">
      <Stats
        items={[
          { label: 'Calls', value: totals.calls, note: `in ${plural(totals.episodes, 'episode')}` },
          { label: 'Success', value: percent(totals.success_rate), note: 'of all calls' },
          { label: 'Reward', value: decimal(totals.mean_reward), note: '10 per success' },
          {
            label: 'Rating',
            value: decimal(totals.mean_rating),
            note: `from ${plural(totals.ratings, 'rating')}`,
          },
          {
            label: 'Advice followed',
            value: percent(given ? followed / given : null),
            note: `${followed.toLocaleString('en')} of ${plural(given, 'time')}`,
          },
        ]}
      />
      <div className="trends">
        <TrendChart
          title="Reward per call"
          hue="accent-text"
          points={timeline.map((each) => ({ ...each, value: each.mean_reward }))}
          ticks={rewardTicks(timeline.map(({ mean_reward }) => mean_reward))}
          format={decimal}
        />
        <TrendChart
          title="Success"
          hue="teal"
          points={timeline.map((each) => ({ ...each, value: each.success_rate }))}
          ticks={[0, 0.5, 1]}
          format={percent}
        />
      </div>
    </div>
  );
}

export function InsightsScreen(): ReactNode {
  const [days, setDays] = useState('30');
  const [utc_offset_minutes] = useState(() => -new Date().getTimezoneOffset());
  const query = useQuery('get_insights', { days: Number(days), utc_offset_minutes });
  return (
    <Page
      title="Insights"
      width="wide"
      actions={<Segmented label="Time range" value={days} options={RANGES} onChange={setDays} />}
    >
      <LearningOffNotice />
      <Loaded query={query}>
        {(insights) =>
          insights.totals.calls === 0 ? (
            <EmptyState
              icon={ChartLine}
              title="Too little data"
              description={`No client has called Loci in the last ${days} days. Once one does, this shows what Loci learns and whether it helps.`}
            />
          ) : (
            <>
              <Overview insights={insights} />
              <Arms insights={insights} />
              <Tools tools={insights.tools} />
              <Sequences sequences={insights.sequences} />
              <RankingSignals ranking={insights.ranking} />
              <Episodes episodes={insights.episodes} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
