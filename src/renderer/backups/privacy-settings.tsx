import type { ReactNode } from 'react';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { navigate } from '../app/navigation';
import { Button, Card, Loaded, Section, SettingsRow, Switch, WithCode } from '../kit';

export function PrivacySettings(): ReactNode {
  const settings = useQuery('get_safety_settings', {});
  const change = useAction((mask_credentials: boolean) => run('set_safety_settings', { mask_credentials }));
  return (
    <>
      <Section title="Credentials">
        <Loaded query={settings}>
          {({ mask_credentials, overridden }) => (
            <Card rows>
              <SettingsRow
                label="Mask credentials"
                description={
                  <WithCode
                    text={`Tokens, private keys, passwords and card numbers in what a client stores become \`[masked …]\`, and the client is told. What you type stays as it is, and so does an import unless a team gets it.${overridden ? ' `LOCI_MASK_CREDENTIALS` sets this.' : ''}`}
                  />
                }
              >
                <Switch checked={mask_credentials} disabled={overridden} onChange={change.start} />
              </SettingsRow>
            </Card>
          )}
        </Loaded>
      </Section>
      <Section title="Deleting">
        <Card rows>
          <SettingsRow
            label="Only you delete permanently"
            description="A client can only move a memory to the trash. Deleting it there wipes its text and history from this device and every synced one."
          >
            <Button onClick={() => navigate('trash')}>Open the trash</Button>
          </SettingsRow>
          <SettingsRow
            label="Backups keep their copy"
            description="When you delete permanently, Loci names the backups that still hold the text. A restore never brings it back."
          >
            <Button onClick={() => navigate('backups')}>Show backups</Button>
          </SettingsRow>
        </Card>
      </Section>
    </>
  );
}
