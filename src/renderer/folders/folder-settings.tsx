import { FolderSync, RefreshCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { describeSync, FOLDER_TROUBLES } from '../../shared/folder-words';
import type { FolderChoices, LinkedFolder } from '../../shared/operations/folders';
import { plural } from '../../shared/plural';
import { defaultWorkspaceName, describeAudience } from '../../shared/scopes';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { attempt, toast } from '../app/toasts';
import {
  Button,
  Callout,
  Card,
  Checkbox,
  Dialog,
  EmptyState,
  FormButtons,
  Loaded,
  ProgressBar,
  Section,
  showDialog,
} from '../kit';
import { baseName } from '../transfer/picked';
import { ChoiceRows } from './choice-rows';
import { showLinkDialog } from './link-dialog';

function UnlinkDialog({
  folder: { path, notes },
  close,
}: {
  folder: LinkedFolder;
  close: () => void;
}): ReactNode {
  const [trash, setTrash] = useState(false);
  const unlink = useAction(async () => {
    const { trashed } = await run('unlink_folder', { path, trash });
    close();
    toast(`Unlinked ${baseName(path)}`, {
      detail: trash ? `${plural(trashed, 'memory')} moved to the trash.` : undefined,
    });
  });
  return (
    <Dialog
      title={`Unlink ${baseName(path)}?`}
      description="No file is changed, and you can link it again."
      onClose={close}
      onSubmit={() => unlink.start()}
      footer={<FormButtons action="Unlink" busy={unlink.pending} onCancel={close} />}
    >
      <Checkbox
        label={`Move its ${plural(notes, 'memory')} to the trash`}
        checked={trash}
        onChange={setTrash}
      />
    </Dialog>
  );
}

function Problems({ folder: { problems, total_problems } }: { folder: LinkedFolder }): ReactNode {
  if (total_problems === 0) return null;
  return (
    <Callout tone="warning" title={`${plural(total_problems, 'note')} not in step`}>
      <ul className="folder-problems" tabIndex={0}>
        {problems.map(({ file, cause }) => (
          <li key={file}>
            <strong>{file}</strong>: {cause}
          </li>
        ))}
      </ul>
    </Callout>
  );
}

function FolderSection({ folder }: { folder: LinkedFolder }): ReactNode {
  const { path, workspace, teams, notes, state } = folder;
  const name = baseName(path);
  const change = useAction((choices: Partial<FolderChoices>) => run('link_folder', { path, ...choices }));
  const sync = useAction(
    async () => {
      const [synced] = (await run('sync_folders', { path })).folders;
      if (synced?.state === 'ok') toast(`Looked through ${name}`, { detail: describeSync(synced) });
    },
    { progressOf: 'sync_folders' },
  );
  return (
    <Section
      title={name}
      description={`${path} · ${plural(notes, 'note')} · ${workspace === null ? 'Global' : defaultWorkspaceName(workspace)}. ${describeAudience(teams)}`}
      actions={
        <>
          <Button
            icon={RefreshCw}
            aria-label={`Sync now: ${name}`}
            busy={sync.pending}
            onClick={() => sync.start()}
          >
            Sync now
          </Button>
          <Button
            aria-label={`Unlink ${name}`}
            onClick={() =>
              attempt(() => showDialog((close) => <UnlinkDialog folder={folder} close={() => close()} />))
            }
          >
            Unlink…
          </Button>
        </>
      }
    >
      {sync.progress && <ProgressBar {...sync.progress} onCancel={sync.cancel} />}
      {state !== 'ok' && <Callout tone="warning">{FOLDER_TROUBLES[state]}</Callout>}
      <Problems folder={folder} />
      <Card rows>
        <ChoiceRows choices={folder} onChange={change.start} />
      </Card>
    </Section>
  );
}

export function FolderSettings(): ReactNode {
  const query = useQuery('list_folders', {});
  const link = (variant?: 'primary'): ReactNode => (
    <Button icon={FolderSync} variant={variant} onClick={() => attempt(() => showLinkDialog())}>
      Link a folder…
    </Button>
  );
  return (
    <Loaded query={query}>
      {({ folders }) =>
        folders.length === 0 ? (
          <EmptyState
            icon={FolderSync}
            title="No folder is linked"
            description="Link an Obsidian vault or any folder of Markdown, and you and your AI clients work on the same notes."
          >
            {link('primary')}
          </EmptyState>
        ) : (
          <>
            {folders.map((folder) => (
              <FolderSection key={folder.path} folder={folder} />
            ))}
            <div>{link()}</div>
          </>
        )
      }
    </Loaded>
  );
}
