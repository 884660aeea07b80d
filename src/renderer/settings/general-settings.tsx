import { Eye, Monitor, Moon, PenLine, Sun } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import { runCommand } from '../app/commands';
import { usePreference } from '../app/preferences';
import { Button, Card, CopyField, Loaded, Section, Segmented, SettingsRow } from '../kit';

const THEMES = [
  { value: 'system', label: 'System', icon: Monitor },
  { value: 'light', label: 'Light', icon: Sun },
  { value: 'dark', label: 'Dark', icon: Moon },
];

const EDITOR_MODES = [
  { value: 'write', label: 'Write', icon: PenLine },
  { value: 'preview', label: 'Preview', icon: Eye },
];

export function GeneralSettings(): ReactNode {
  const [theme, setTheme] = usePreference('theme', 'system');
  const [mode, setMode] = usePreference('editor.mode', 'write');
  const status = useQuery('get_status', {}, { refresh: 'never' });
  return (
    <>
      <Section title="Interface">
        <Card rows>
          <SettingsRow label="Theme" description="System follows your computer as it changes.">
            <Segmented label="Theme" value={theme} options={THEMES} onChange={setTheme} />
          </SettingsRow>
          <SettingsRow label="Open memories in" description="Preview shows the Markdown as it reads.">
            <Segmented label="Open memories in" value={mode} options={EDITOR_MODES} onChange={setMode} />
          </SettingsRow>
          <SettingsRow label="Keyboard shortcuts" description="Press ? at any time to see them.">
            <Button onClick={() => runCommand('help.shortcuts')}>Show shortcuts</Button>
          </SettingsRow>
        </Card>
      </Section>
      <Section title="About">
        <Loaded query={status}>
          {({ version, device, database }) => (
            <Card rows>
              <SettingsRow label="Version">{version}</SettingsRow>
              <SettingsRow label="This device" description="The name that history shows for edits made here.">
                {device}
              </SettingsRow>
              <SettingsRow label="Store" description="One file holds every memory.">
                <CopyField text={database} label="the path" />
              </SettingsRow>
            </Card>
          )}
        </Loaded>
      </Section>
    </>
  );
}
