import type { ReactNode } from 'react';
import type { DesktopSettings as Settings, UpdateState } from '../../shared/desktop';
import { VERSION } from '../../shared/version';
import { attempt } from '../app/toasts';
import { Button, Card, CopyField, Section, SettingsRow, Switch } from '../kit';
import { askDesktop, useDesktopState } from './desktop';
import { ShortcutRow } from './shortcut-row';

function describeUpdate(update: UpdateState): string {
  switch (update.state) {
    case 'unavailable':
      return 'This copy does not update itself. One from an installer does.';
    case 'idle':
      return 'Not checked since Loci started.';
    case 'checking':
      return 'Checking…';
    case 'current':
      return 'This is the latest version.';
    case 'failed':
      return 'The update could not be fetched. Check your connection and try again.';
    case 'downloading':
      return `Downloading ${update.version}…`;
    case 'ready':
      return `${update.version} is ready. Restart your AI clients after installing it.`;
  }
}

function UpdateButton({ state }: UpdateState): ReactNode {
  if (state === 'unavailable') return null;
  const isReady = state === 'ready';
  return (
    <Button
      variant={isReady ? 'primary' : 'secondary'}
      busy={state === 'checking' || state === 'downloading'}
      onClick={() => attempt(() => askDesktop(isReady ? 'install_update' : 'check_for_updates', {}))}
    >
      {isReady ? 'Restart now' : 'Check now'}
    </Button>
  );
}

export function DesktopSettings(): ReactNode {
  const [state, setState] = useDesktopState();
  if (!state) return null;
  const { settings, update, command } = state;
  const change = (changes: Partial<Settings>): void =>
    attempt(async () => setState(await askDesktop('change_settings', changes)));

  return (
    <>
      <Section
        title="Always at hand"
        description="Closing the window leaves Loci running, so that it can sync."
      >
        <Card rows>
          <SettingsRow label="Start at login" description="Loci waits in the tray, with no window.">
            <Switch checked={settings.start_at_login} onChange={(on) => change({ start_at_login: on })} />
          </SettingsRow>
          <ShortcutRow
            accelerator={settings.capture_shortcut}
            isActive={state.shortcut_active}
            onChange={(keys) => change({ capture_shortcut: keys })}
          />
        </Card>
      </Section>
      <Section title="Updates">
        <Card rows>
          <SettingsRow
            label={`Loci ${VERSION}`}
            description={<span role="status">{describeUpdate(update)}</span>}
          >
            <UpdateButton {...update} />
          </SettingsRow>
          {update.state !== 'unavailable' && (
            <SettingsRow label="Update automatically" description="Looks at each start and every six hours.">
              <Switch
                checked={settings.check_for_updates}
                onChange={(on) => change({ check_for_updates: on })}
              />
            </SettingsRow>
          )}
        </Card>
      </Section>
      {command && (
        <Section
          title="Command line"
          description={
            <>
              Add its folder to your PATH to type <code>loci</code> in a terminal. Updates keep the path.
            </>
          }
        >
          <CopyField text={command} label="the command’s path" />
        </Section>
      )}
    </>
  );
}
