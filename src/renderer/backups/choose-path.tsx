import { useState, type ReactNode } from 'react';
import { localDay } from '../../shared/time';
import { Dialog, Field, FormButtons, Input, showDialog } from '../kit';

const FILTERS = [{ name: 'Loci backup', extensions: ['db'] }];

function PathDialog({ title, close }: { title: string; close: (path?: string) => void }): ReactNode {
  const [path, setPath] = useState('');
  return (
    <Dialog
      title={title}
      onClose={() => close()}
      onSubmit={() => close(path.trim())}
      footer={<FormButtons action="Continue" disabled={!path.trim()} onCancel={() => close()} />}
    >
      <Field label="Path" hint="On the machine where Loci runs.">
        <Input
          placeholder="~/Documents/loci-backup.db"
          spellCheck={false}
          value={path}
          onChange={({ target }) => setPath(target.value)}
        />
      </Field>
    </Dialog>
  );
}

/** A browser tells no paths, so there the person types one. Empty if they cancel. */
export async function chooseBackupPath(purpose: 'restore' | 'save'): Promise<string> {
  const title = purpose === 'save' ? 'Save a backup elsewhere' : 'Restore from a file';
  const desktop = window.lociDesktop;
  if (!desktop)
    return (await showDialog<string>((close) => <PathDialog title={title} close={close} />)) ?? '';
  const name = `loci-${localDay(Date.now())}.db`;
  const chosen =
    purpose === 'save'
      ? desktop.ask('choose_save_path', { title, name, filters: FILTERS })
      : desktop.ask('choose_file', { title, filters: FILTERS });
  return (await chosen) ?? '';
}
