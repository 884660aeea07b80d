import type { ReactNode } from 'react';
import type { Input } from '../../shared/operations';
import type { ConversationSettings as Settings } from '../../shared/operations/conversations';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useQuery } from '../api/use-query';
import { navigate } from '../app/navigation';
import { attempt } from '../app/toasts';
import { Button, Card, Loaded, Section, Select, SettingsRow, Switch } from '../kit';
import { eraseConversations } from './erase';
import { ExcludedProjects } from './excluded-projects';

const USUAL_DAYS = [7, 30, 90, 365];

const SYNC_WORDS: Record<Settings['sync'], string> = {
  on: 'They sync with your other devices that have this on. If you stop, what was sent stays there until you delete it.',
  off: 'This device neither sends nor receives them.',
  no_remote: 'They stay on this device. To have them on your others, connect a remote of your own.',
  team: 'They stay on this device. The connected remote is a team’s, and conversations never go to one.',
};

const change = (input: Input<'set_conversation_settings'>): Promise<unknown> =>
  run('set_conversation_settings', input);

/** A limit that would delete something is saved only after a yes. */
async function keepFor(days: number | null): Promise<void> {
  const save = (): Promise<unknown> => change({ keep_days: days });
  const wasAsked =
    days !== null &&
    (await eraseConversations({
      selection: { older_than_days: days },
      about: `Now and from now on, a conversation whose last word is older than ${plural(days, 'day')}`,
      onYes: save,
    }));
  if (!wasAsked) await save();
}

function Retention({ settings: { paused, keep_days, sync } }: { settings: Settings }): ReactNode {
  const lengths = [...new Set([...USUAL_DAYS, keep_days ?? []].flat())].sort((a, b) => a - b);
  return (
    <Card rows>
      <SettingsRow label="Pause capture" description="What is said during a pause is never kept.">
        <Switch checked={paused} onChange={(isOn) => attempt(() => change({ paused: isOn }))} />
      </SettingsRow>
      <SettingsRow
        label="Keep for"
        description="A conversation is deleted this long after its last word, on every device that has it."
      >
        <Select
          value={String(keep_days ?? '')}
          options={[
            ...lengths.map((days) => ({ value: String(days), label: plural(days, 'day') })),
            { value: '', label: 'No limit' },
          ]}
          onChange={(days) => attempt(() => keepFor(days ? Number(days) : null))}
        />
      </SettingsRow>
      <SettingsRow label="Sync through your own remote" description={SYNC_WORDS[sync]}>
        {sync === 'no_remote' && (
          <Button variant="ghost" onClick={() => navigate('settings/sync')}>
            Set up sync
          </Button>
        )}
        <Switch
          checked={sync === 'on'}
          disabled={sync === 'no_remote' || sync === 'team'}
          onChange={(isOn) => attempt(() => change({ sync: isOn }))}
        />
      </SettingsRow>
    </Card>
  );
}

const eraseAll = (): void =>
  attempt(() => eraseConversations({ selection: { all: true }, about: 'Every conversation' }));

export function ConversationSettings(): ReactNode {
  return (
    <Loaded query={useQuery('get_conversation_settings', {})}>
      {(settings) => (
        <>
          <Section
            title="Conversations"
            description="Loci keeps what you and a connected client say, without tool output, and masks the credentials that it recognises."
          >
            <Retention settings={settings} />
          </Section>
          <ExcludedProjects excluded={settings.excluded} />
          <Section title="What is kept">
            <Card rows>
              <SettingsRow
                label={plural(settings.conversations, 'conversation')}
                description={`${plural(settings.passages, 'passage')}. Deleting them leaves your memories as they are.`}
              >
                <Button disabled={settings.conversations === 0} onClick={eraseAll}>
                  Delete all…
                </Button>
              </SettingsRow>
            </Card>
          </Section>
        </>
      )}
    </Loaded>
  );
}
