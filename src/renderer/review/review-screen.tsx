import { useState, type ReactNode } from 'react';
import { MAX_PAGE_SIZE } from '../../shared/limits';
import { REVIEW_QUEUES, type ReviewQueue } from '../../shared/operations/review';
import { useQuery } from '../api/use-query';
import { navigate, useRoute } from '../app/navigation';
import { Button, Loaded, Page, Tabs } from '../kit';
import { DoubtList } from './doubt-list';
import { PairList } from './pair-list';
import { ProposalList } from './proposal-list';
import { QueueList } from './queue-list';
import { countOffers, ScopeOffers } from './scope-offers';
import './review.css';

const PAGE_SIZE = 30;
const LIVE = { refresh: 'records' } as const;

const TABS = [
  { value: 'due', label: 'Due', about: 'About to fade. Keeping one counts as a use.' },
  {
    value: 'fading',
    label: 'Fading',
    about: 'Unused for a long time. Archived memories leave the graph, and recall still finds them.',
  },
  {
    value: 'promotable',
    label: 'Well used',
    about: 'These keep proving useful. Promoted memories never come up for review.',
  },
  {
    value: 'duplicates',
    label: 'Duplicates',
    about: 'A merge makes one memory that takes over the links of both, and archives them.',
  },
  {
    value: 'doubts',
    label: 'Doubts',
    about: 'Until you decide, recall puts the newer first and marks the older as probably replaced.',
  },
  { value: 'links', label: 'Links', about: 'These seem related and are not linked.' },
  {
    value: 'proposals',
    label: 'Proposals',
    about: 'You said these in conversations. None becomes a memory until you store it.',
  },
  { value: 'scopes', label: 'Scopes', about: 'These may belong in another scope.' },
] as const;
type Tab = (typeof TABS)[number]['value'];

const isQueue = (tab: Tab): tab is ReviewQueue => REVIEW_QUEUES.some((queue) => queue === tab);

export function ReviewScreen(): ReactNode {
  const section = useRoute((route) => route.section);
  const [opening, setOpening] = useState<Tab>();
  const { value: tab, about } = TABS.find(({ value }) => value === (section ?? opening)) ?? TABS[0];
  const [limit, setLimit] = useState(PAGE_SIZE);
  const queues = useQuery('review_memories', { queue: isQueue(tab) ? tab : 'due', limit }, LIVE);
  const duplicates = useQuery('find_duplicates', { limit }, LIVE);
  const links = useQuery('suggest_links', { limit }, LIVE);
  const doubts = useQuery('list_doubts', { limit }, LIVE);
  const proposals = useQuery('list_proposals', { scope: 'all', limit });
  const offers = useQuery('list_scope_offers', {});
  const totals = {
    scopes: offers.data && countOffers(offers.data),
    ...queues.data?.totals,
    doubts: doubts.data?.total,
    duplicates: duplicates.data?.total,
    links: links.data?.total,
    proposals: proposals.data?.total,
  };
  // It opens on the first queue that has work, and stays there when that is done.
  const firstWithWork = (['scopes', ...REVIEW_QUEUES, 'proposals'] as const).find((queue) => totals[queue]);
  if (!opening && queues.data && !offers.loading && (firstWithWork || !proposals.loading))
    setOpening(firstWithWork ?? 'due');

  return (
    <Page title="Review" subtitle="Loci proposes, and you decide">
      <Tabs
        label="What to review"
        value={tab}
        onChange={(next) => {
          setLimit(PAGE_SIZE);
          navigate(`review/${next}`);
        }}
        tabs={TABS.map(({ value, label }) => ({ value, label, count: totals[value] }))}
      >
        {isQueue(tab) && (
          // The last tab's memories must not stand under this tab's buttons.
          <Loaded query={queues.loading && limit === PAGE_SIZE ? { ...queues, data: undefined } : queues}>
            {({ memories }) => <QueueList queue={tab} about={about} memories={memories} />}
          </Loaded>
        )}
        {tab === 'duplicates' && (
          <Loaded query={duplicates}>
            {({ pairs }) => (
              <PairList kind="duplicate" about={about} pairs={pairs} onDismiss={duplicates.refetch} />
            )}
          </Loaded>
        )}
        {tab === 'doubts' && (
          <Loaded query={doubts}>{(found) => <DoubtList about={about} doubts={found.doubts} />}</Loaded>
        )}
        {tab === 'links' && (
          <Loaded query={links}>
            {({ pairs }) => <PairList kind="link" about={about} pairs={pairs} onDismiss={links.refetch} />}
          </Loaded>
        )}
        {tab === 'proposals' && (
          <Loaded query={proposals}>
            {(found) => <ProposalList about={about} proposals={found.proposals} />}
          </Loaded>
        )}
        {tab === 'scopes' && (
          <Loaded query={offers}>{(found) => <ScopeOffers about={about} offers={found} />}</Loaded>
        )}
        {tab !== 'scopes' && limit < Math.min(totals[tab] ?? 0, MAX_PAGE_SIZE) && (
          <Button onClick={() => setLimit(Math.min(MAX_PAGE_SIZE, limit * 2))}>Show more</Button>
        )}
      </Tabs>
    </Page>
  );
}
