import { User, Users } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import {
  Button,
  Callout,
  Card,
  Checkbox,
  CopyField,
  Dialog,
  FailureNote,
  Field,
  Section,
  Segmented,
  showDialog,
  Input,
} from '../kit';
import { showRecoveryKey } from './secret-dialogs';

const OWNER_LABEL = 'Who uses this database';
const OWNERS = [
  { value: 'me', label: 'Only me', icon: User },
  { value: 'team', label: 'A team', icon: Users },
];

type Found = Output<'test_sync_connection'>;

function describe({ empty, team, encrypted, read_only }: Found): string {
  return [
    empty ? 'The database is empty.' : 'The database holds memories, which are merged with those here.',
    encrypted
      ? 'It is encrypted, so it takes its recovery key.'
      : !empty && 'It is not encrypted. You can move it to one that is, once it is connected.',
    team && 'It is a team’s, so nothing is shared until you choose its workspace.',
    read_only && 'The token is read-only: changes will arrive, and none will leave.',
  ]
    .filter(Boolean)
    .join(' ');
}

interface Props {
  url?: string;
  /** Hears the name of the remote that was added. */
  onConnected?: (name: string) => void;
}

function ConnectForm({ url: givenUrl = '', onConnected }: Props): ReactNode {
  const [form, setForm] = useState({ url: givenUrl, token: '', name: '', key: '' });
  const [owner, setOwner] = useState('me');
  const [wantsEncryption, setEncryption] = useState<boolean>();
  const [choosesScopes, setChoosesScopes] = useState(false);
  const [pressed, setPressed] = useState<'test' | 'connect'>();
  const [found, setFound] = useState<Found>();
  const { url, token, name, key } = form;
  const encrypt = wantsEncryption ?? owner === 'me';

  async function connect(): Promise<void> {
    const now = await run('test_sync_connection', { url, token });
    // The person first learns that it needs a key, or that it will not be encrypted as they asked.
    if (!found && (now.encrypted || (!now.empty && encrypt))) return setFound(now);
    const choices = { team: owner === 'team', choose_scopes: choosesScopes, encrypt: encrypt && now.empty };
    const connected = await run('connect_sync', {
      url,
      token,
      name,
      key: now.encrypted ? key : undefined,
      ...choices,
    });
    showRecoveryKey(connected);
    onConnected?.(connected.remote.name);
  }
  const action = useAction(
    async (button: 'test' | 'connect') => {
      setPressed(button);
      await (button === 'test' ? run('test_sync_connection', { url, token }).then(setFound) : connect());
    },
    { inlineError: true },
  );
  const typeInto = (field: keyof typeof form) => (event: { target: { value: string } }) => {
    setForm({ ...form, [field]: event.target.value });
    setPressed(undefined);
    if (field === 'url' || field === 'token') setFound(undefined);
  };

  return (
    <form
      className="sync-form"
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        if (!action.pending) action.start('connect');
      }}
    >
      <Field label="Database URL">
        <Input
          placeholder="libsql://loci-you.turso.io"
          spellCheck={false}
          value={url}
          onChange={typeInto('url')}
        />
      </Field>
      <Field
        label="Token"
        hint="It is kept in this computer’s keychain, or else in a private file, and never in the store."
      >
        <Input type="password" value={token} onChange={typeInto('token')} />
      </Field>
      <Field label="Name">
        <Input placeholder="The database’s name" value={name} onChange={typeInto('name')} />
      </Field>
      {!found?.team && (
        <Field
          label={OWNER_LABEL}
          hint={
            owner === 'team' &&
            'Nothing is shared until you choose its workspace, and never what is private or personal.'
          }
        >
          <div className="row">
            <Segmented label={OWNER_LABEL} value={owner} options={OWNERS} onChange={setOwner} />
          </div>
        </Field>
      )}
      {(!found || (found.empty && !found.encrypted)) && (
        <Checkbox
          label="Encrypt a new database, so that only devices with its key can read it"
          checked={encrypt}
          onChange={setEncryption}
        />
      )}
      {owner === 'me' && !found?.team && (
        <Checkbox
          label="Choose workspaces before anything is sent"
          checked={choosesScopes}
          onChange={setChoosesScopes}
        />
      )}
      <div role="status">
        {found && !(pressed && action.error) && (
          <Callout tone="success" title="The connection works">
            {describe(found)}
          </Callout>
        )}
      </div>
      {found?.encrypted && (
        <Field label="Recovery key" hint="It was shown when the database was encrypted.">
          <Input type="password" autoFocus value={key} onChange={typeInto('key')} />
        </Field>
      )}
      {pressed && <FailureNote failure={action.error} />}
      <div className="row">
        <Button type="submit" variant="primary" busy={action.pending && pressed === 'connect'}>
          Connect
        </Button>
        <Button busy={action.pending && pressed === 'test'} onClick={() => action.start('test')}>
          Test connection
        </Button>
      </div>
    </form>
  );
}

/** Resolves with the name of the remote that was added. */
export const showConnectDialog = (url?: string): Promise<string | undefined> =>
  showDialog<string>((close) => (
    <Dialog
      title="Add a remote"
      description="It syncs beside the others."
      size="medium"
      onClose={() => close()}
    >
      <ConnectForm url={url} onConnected={close} />
    </Dialog>
  ));

export function FirstConnection(): ReactNode {
  return (
    <>
      <Section
        title="Sync through Turso"
        description="Your memories are on this device only. Connect a Turso database of your own, and every device keeps a full copy, works offline, and merges when it is back."
      >
        <Card>
          <ConnectForm />
        </Card>
      </Section>
      <Section
        title="No database yet?"
        description="Turso’s command line makes one, and prints its URL and a token."
      >
        <CopyField text="turso db create loci" label="the command that makes a database" />
        <CopyField text="turso db show loci --url" label="the command that prints its URL" />
        <CopyField text="turso db tokens create loci" label="the command that makes a token" />
      </Section>
    </>
  );
}
