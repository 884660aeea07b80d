import type { ReactNode } from 'react';
import type { FolderChoices } from '../../shared/operations/folders';
import { Select, SettingsRow, Switch } from '../kit';

const DIRECTIONS = [
  { value: 'both', label: 'Both ways' },
  { value: 'read', label: 'Read-only' },
] as const;

const MASKING = [
  { value: 'team', label: 'If shared with a team' },
  { value: 'always', label: 'Always' },
  { value: 'never', label: 'Never' },
] as const;

interface Props {
  choices: FolderChoices;
  onChange: (change: Partial<FolderChoices>) => void;
}

/** They go in a `<Card rows>`. */
export function ChoiceRows({
  choices: { read_only, new_files, write_instructions, mask },
  onChange,
}: Props): ReactNode {
  return (
    <>
      <SettingsRow
        label="Keep in step"
        description={
          read_only
            ? 'Loci never changes a file.'
            : 'Edits made in Loci are written to the files. Loci deletes none.'
        }
      >
        <Select
          options={DIRECTIONS}
          value={read_only ? 'read' : 'both'}
          onChange={(way) => onChange({ read_only: way === 'read' })}
        />
      </SettingsRow>
      <SettingsRow
        label="New memories become files"
        description="Those that you and your clients store in this scope from now on."
      >
        <Switch
          checked={new_files && !read_only}
          disabled={read_only}
          onChange={(isOn) => onChange({ new_files: isOn })}
        />
      </SettingsRow>
      <SettingsRow
        label="Write to instruction files"
        description="CLAUDE.md, AGENTS.md and rules. A client could then change its own orders."
      >
        <Switch
          checked={write_instructions && !read_only}
          disabled={read_only}
          onChange={(isOn) => onChange({ write_instructions: isOn })}
        />
      </SettingsRow>
      <SettingsRow label="Mask credentials" description="In the memories. The files keep theirs.">
        <Select
          options={MASKING}
          value={mask === null ? 'team' : mask ? 'always' : 'never'}
          onChange={(when) => onChange({ mask: when === 'team' ? null : when === 'always' })}
        />
      </SettingsRow>
    </>
  );
}
