import { User, Users } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { Button, Callout, Checkbox, CopyField, FailureNote, Field, Input, Section, Segmented } from '../kit';

const OWNER_LABEL = 'Who uses this database';
const OWNERS = [
  { value: 'me', label: 'Only me', icon: User },
  { value: 'team', label: 'A team', icon: Users },
];

function describe({ empty, team, read_only }: Output<'test_sync_connection'>): string {
  return [
    empty ? 'The database is empty.' : 'The database holds memories, which are merged with those here.',
    team && 'It is a team’s, so nothing is shared until you choose its workspace.',
    read_only && 'The token is read-only: changes will arrive, and none will leave.',
  ]
    .filter(Boolean)
    .join(' ');
}

export function ConnectForm(): ReactNode {
  const [url, setUrl] = useState('');
  const [token, setToken] = useState('');
  const [owner, setOwner] = useState('me');
  const [choosesScopes, setChoosesScopes] = useState(false);
  const [last, setLast] = useState<{ pressed?: 'test' | 'connect'; found?: string }>({});
  const action = useAction(
    async (pressed: 'test' | 'connect') => {
      setLast({ pressed });
      if (pressed === 'test') setLast({ found: describe(await run('test_sync_connection', { url, token })) });
      else await run('connect_sync', { url, token, team: owner === 'team', choose_scopes: choosesScopes });
    },
    { inlineError: true },
  );
  const typeInto = (set: (text: string) => void) => (event: { target: { value: string } }) => {
    set(event.target.value);
    setLast({});
  };

  return (
    <>
      <Section
        title="Sync through Turso"
        description="Your memories are on this device only. Connect a Turso database of your own, and every device keeps a full copy, works offline, and merges when it is back."
      >
        <form
          className="card sync-form"
          onSubmit={(event) => {
            event.preventDefault();
            if (!action.pending) action.start('connect');
          }}
        >
          <Field label="Database URL">
            <Input
              placeholder="libsql://loci-you.turso.io"
              spellCheck={false}
              value={url}
              onChange={typeInto(setUrl)}
            />
          </Field>
          <Field
            label="Token"
            hint="It is kept in this computer’s keychain, or else in a private file, and never in the store."
          >
            <Input type="password" value={token} onChange={typeInto(setToken)} />
          </Field>
          <Field
            label={OWNER_LABEL}
            hint={owner === 'team' && 'Nothing is shared until you choose its workspace.'}
          >
            <div className="row">
              <Segmented label={OWNER_LABEL} value={owner} options={OWNERS} onChange={setOwner} />
            </div>
          </Field>
          {owner === 'me' && (
            <Checkbox
              label="Choose workspaces before anything is sent"
              checked={choosesScopes}
              onChange={setChoosesScopes}
            />
          )}
          {last.pressed && <FailureNote failure={action.error} />}
          <div role="status">
            {last.found && (
              <Callout tone="success" title="The connection works">
                {last.found}
              </Callout>
            )}
          </div>
          <div className="row">
            <Button type="submit" variant="primary" busy={action.pending && last.pressed === 'connect'}>
              Connect
            </Button>
            <Button busy={action.pending && last.pressed === 'test'} onClick={() => action.start('test')}>
              Test connection
            </Button>
          </div>
        </form>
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
