import { useState, type ReactNode } from 'react';
import { describeLeftOut, describeSync } from '../../shared/folder-words';
import { DEFAULT_FOLDER_CHOICES, type FolderChoices } from '../../shared/operations/folders';
import { plural } from '../../shared/plural';
import { describeAudience, PERSONAL } from '../../shared/scopes';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { navigate } from '../app/navigation';
import { attempt, toast } from '../app/toasts';
import { askDesktop } from '../desktop/desktop';
import {
  Button,
  Card,
  Dialog,
  FailureNote,
  Field,
  FormButtons,
  Input,
  ProgressBar,
  Select,
  SettingsRow,
  showDialog,
  Switch,
} from '../kit';
import { baseName } from '../transfer/picked';
import { ChoiceRows } from './choice-rows';

const GLOBAL = ':global';

function LinkDialog({ first, close }: { first: string; close: () => void }): ReactNode {
  const [path, setPath] = useState(first);
  const [place, setPlace] = useState<string>();
  const [isPrivate, setPrivate] = useState<boolean>();
  const [tried, setTried] = useState<string>();
  const [changes, setChanges] = useState<Partial<FolderChoices>>({});
  const workspaces = useQuery('list_workspaces', {}, { refresh: 'never' }).data?.workspaces ?? [];
  const request = {
    path,
    ...(place === GLOBAL || place === PERSONAL
      ? { scope: place === GLOBAL ? ('global' as const) : ('personal' as const) }
      : { workspace: place }),
    private: isPrivate,
  };
  // It says where the notes would go, which for a folder that was imported is where that put them.
  const plan = useQuery('plan_folder', path.trim() ? request : null, { refresh: 'never' }).data;
  const shownPlace = place ?? plan?.workspace ?? GLOBAL;

  const link = useAction(
    async () => {
      setTried(path);
      const folder = await run('link_folder', { ...request, ...changes });
      const leftOut = describeLeftOut(folder);
      close();
      toast(`Linked ${baseName(folder.path)}`, {
        detail: [
          describeSync(folder),
          folder.total_problems > 0 &&
            `${plural(folder.total_problems, 'note')} could not be brought in step.`,
          leftOut,
        ]
          .filter(Boolean)
          .join(' '),
        action:
          folder.total_problems > 0 ? { label: 'Show', run: () => navigate('settings/folders') } : undefined,
      });
    },
    { inlineError: true, progressOf: 'link_folder' },
  );
  const choose = async (): Promise<void> =>
    setPath((await askDesktop('choose_folder', { title: 'Link a folder' })) ?? path);

  return (
    <Dialog
      title="Link a folder of notes"
      description="Each note becomes a memory, and follows its file when you edit, rename or delete that."
      size="medium"
      onClose={close}
      onSubmit={() => link.start()}
      footer={
        <FormButtons action="Link folder" busy={link.pending} disabled={!path.trim()} onCancel={close} />
      }
    >
      <Field
        label="Folder"
        hint={
          window.lociDesktop
            ? undefined
            : 'Its path on the machine where Loci runs. A browser does not tell it.'
        }
      >
        <div className="row">
          <Input
            className="grow"
            placeholder="~/Documents/Notes"
            spellCheck={false}
            value={path}
            onChange={({ target }) => setPath(target.value)}
          />
          {window.lociDesktop && <Button onClick={() => attempt(choose)}>Choose…</Button>}
        </div>
      </Field>
      <Card rows>
        <SettingsRow label="Scope" description={plan && describeAudience(plan.teams)}>
          <Select
            value={shownPlace}
            onChange={setPlace}
            options={[
              { value: GLOBAL, label: 'Global' },
              { value: PERSONAL, label: 'Personal' },
              ...workspaces.flatMap(({ id, name }) =>
                id === PERSONAL ? [] : { value: id, label: name, group: 'Workspaces' },
              ),
            ]}
          />
        </SettingsRow>
        {shownPlace !== PERSONAL && (!!plan?.teams.length || plan?.private) && (
          <SettingsRow label="Private" description="No team gets these notes.">
            <Switch checked={isPrivate ?? plan.private} onChange={setPrivate} />
          </SettingsRow>
        )}
        <ChoiceRows
          choices={{ ...DEFAULT_FOLDER_CHOICES, ...plan?.choices, ...changes }}
          onChange={(change) => setChanges({ ...changes, ...change })}
        />
      </Card>
      {link.progress && <ProgressBar {...link.progress} onCancel={link.cancel} />}
      <FailureNote failure={tried === path ? link.error : undefined} />
    </Dialog>
  );
}

export const showLinkDialog = (path = ''): Promise<void> =>
  showDialog((close) => <LinkDialog first={path} close={() => close()} />);
