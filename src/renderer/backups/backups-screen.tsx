import {
  Archive,
  Copy,
  DatabaseBackup,
  Ellipsis,
  FileUp,
  FolderOpen,
  HardDriveDownload,
  History,
  Trash2,
  TriangleAlert,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Backup } from '../../shared/operations/backup';
import { REWIND_DAYS } from '../../shared/operations/undo';

import { BACKUP_WORDS, describeBytes } from '../../shared/recovery-words';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { attempt, toast } from '../app/toasts';
import { LostStoreNote } from '../health/lost-store';
import {
  Badge,
  Button,
  Card,
  confirm,
  copyText,
  EmptyState,
  fullTime,
  IconButton,
  Loaded,
  Menu,
  Page,
  RelativeTime,
  Section,
  SettingsRow,
  Table,
} from '../kit';
import { backUpNow } from './back-up';
import { chooseBackupPath } from './choose-path';
import { showRestoreDialog } from './restore-dialog';
import { showRewindDialog } from './rewind-dialog';

async function deleteBackup({ file, created_at }: Backup): Promise<void> {
  const description = `The copy of ${fullTime(created_at)} is removed from the disk. This cannot be undone.`;
  if (!(await confirm({ title: 'Delete this backup?', description, action: 'Delete', danger: true }))) return;
  await run('delete_backups', { files: [file] });
  toast('Deleted the backup');
}

function BackupActions({ backup, onChange }: { backup: Backup; onChange: () => void }): ReactNode {
  const { file, reason, created_at } = backup;
  const name = `the backup of ${fullTime(created_at)}`;
  const desktop = window.lociDesktop;
  return (
    <div className="row backup-actions">
      {reason !== 'damaged' && !backup.damaged && (
        <Button
          size="small"
          aria-label={`Restore ${name}`}
          onClick={() => attempt(() => showRestoreDialog(file, name).then(onChange))}
        >
          Restore…
        </Button>
      )}
      <Menu
        trigger={<IconButton icon={Ellipsis} size="small" label={`More for ${name}`} />}
        items={[
          !!desktop && {
            title: 'Show in folder',
            icon: FolderOpen,
            run: () => desktop.ask('show_in_folder', { path: file }),
          },
          { title: 'Copy the path', icon: Copy, run: () => copyText(file) },
          'separator',
          { title: 'Delete…', icon: Trash2, danger: true, run: () => deleteBackup(backup).then(onChange) },
        ]}
      />
    </div>
  );
}

function BackupTable({
  folder,
  backups,
  onChange,
}: {
  folder: string;
  backups: Backup[];
  onChange: () => void;
}): ReactNode {
  if (backups.length === 0) {
    return (
      <Card>
        <EmptyState
          icon={Archive}
          title="No backup yet"
          description="The first is made soon after the store has memories, or when you ask for one."
        />
      </Card>
    );
  }
  return (
    <Table
      label="Backups"
      rows={backups}
      rowKey={({ file }) => file}
      columns={[
        {
          header: 'Made',
          cell: ({ created_at }) => (
            <>
              {fullTime(created_at)}
              <p className="muted small">
                <RelativeTime at={created_at} />
              </p>
            </>
          ),
        },
        {
          header: 'Kind',
          cell: ({ reason, file, damaged }) => (
            <span className="row wrap" title={file}>
              <Badge tone={reason === 'damaged' ? 'warning' : undefined}>
                {file.startsWith(folder) ? BACKUP_WORDS[reason] : 'Saved elsewhere'}
              </Badge>
              {damaged && (
                <Badge tone="danger" icon={TriangleAlert}>
                  Damaged
                </Badge>
              )}
            </span>
          ),
        },
        { header: 'Size', align: 'end', cell: ({ bytes }) => describeBytes(bytes) },
        {
          header: 'Actions',
          hideHeader: true,
          align: 'end',
          cell: (backup) => <BackupActions backup={backup} onChange={onChange} />,
        },
      ]}
    />
  );
}

export function BackupsScreen(): ReactNode {
  const list = useQuery('list_backups', {});
  const backUp = useAction((file?: string) => backUpNow(file).finally(list.refetch));
  const backups = list.data?.backups ?? [];
  const bytes = backups.reduce((sum, backup) => sum + backup.bytes, 0);

  async function saveElsewhere(): Promise<void> {
    const file = await chooseBackupPath('save');
    if (file) backUp.start(file);
  }
  async function restoreFromFile(): Promise<void> {
    const file = await chooseBackupPath('restore');
    if (file) await showRestoreDialog(file, file.split(/[\\/]/).at(-1) ?? file).then(list.refetch);
  }

  return (
    <Page
      title="Backups"

      actions={
        <>
          <Button
            variant="primary"
            icon={DatabaseBackup}
            busy={backUp.pending}
            onClick={() => backUp.start()}
          >
            Back up now
          </Button>
          <Menu
            trigger={<IconButton icon={Ellipsis} label="More" />}
            items={[
              { title: 'Save a backup elsewhere…', icon: HardDriveDownload, run: saveElsewhere },
              { title: 'Restore from a file…', icon: FileUp, run: restoreFromFile },
            ]}
          />
        </>
      }
    >
      <LostStoreNote />
      <Section
        title="Copies of the store"
        count={backups.length}
        description={`Made daily, and before an import, a restore or an update. Each is verified, and old ones are thinned out.${bytes ? ` They take ${describeBytes(bytes)}.` : ''}`}
      >
        <Loaded query={list}>{(listed) => <BackupTable {...listed} onChange={list.refetch} />}</Loaded>
      </Section>
      <Section title="Undo a client’s work">
        <Card rows>
          <SettingsRow
            icon={History}
            label="Rewind a client"
            description={`Undo everything that one client did since a given time, up to ${REWIND_DAYS} days back.`}
          >
            <Button onClick={() => attempt(showRewindDialog)}>Rewind…</Button>
          </SettingsRow>
        </Card>
      </Section>
    </Page>
  );
}
