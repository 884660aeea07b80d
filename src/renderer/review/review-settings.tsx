import type { ReactNode } from 'react';
import { decayScore, type DecayModel } from '../../shared/decay';
import { DAY_MS } from '../../shared/time';
import { run } from '../api/client';
import { useQuery } from '../api/use-query';
import { attempt } from '../app/toasts';
import { Card, Loaded, Section, Select, SettingsRow, Stats } from '../kit';

const UNUSED = { use_count: 1, strength: 1, last_used: new Date(0).toISOString() };

const MODELS: { value: DecayModel; label: string; description: string }[] = [
  { value: 'power_law', label: 'Power law', description: 'Fades quickly at first, then lingers for months.' },
  { value: 'exponential', label: 'Exponential', description: 'Halves every three days.' },
  {
    value: 'two_component',
    label: 'Two components',
    description: 'Most goes within a day, the rest over weeks.',
  },
];

export function ReviewSettings(): ReactNode {
  const query = useQuery('get_review_settings', {});
  return (
    <Loaded query={query}>
      {({ decay_model }) => (
        <>
          <Section
            title="Decay"
            description="A memory’s score falls until it is used again. Decay only suggests: it never deletes or hides."
          >
            <Card rows>
              <SettingsRow
                label="Model"
                description={MODELS.find(({ value }) => value === decay_model)?.description}
              >
                <Select
                  value={decay_model}
                  options={MODELS}
                  onChange={(chosen) => attempt(() => run('set_review_settings', { decay_model: chosen }))}
                />
              </SettingsRow>
            </Card>
          </Section>
          <Section
            title="The score of an unused memory"
            description="It is due for review near 0.25, and fading under 0.05."
          >
            <Stats
              items={Object.entries({
                'When stored': 0,
                'After 3 days': 3,
                'After a week': 7,
                'After a month': 30,
              }).map(([label, days]) => ({
                label,
                value: decayScore(UNUSED, days * DAY_MS, decay_model).toFixed(2),
              }))}
            />
          </Section>
        </>
      )}
    </Loaded>
  );
}
