import { useState, type ReactNode } from 'react';
import { clientIdOf, type ClientStatus } from '../../shared/operations/clients';
import { PERSONAL } from '../../shared/scopes';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import {
  Button,
  Card,
  Checkbox,
  Dialog,
  FailureNote,
  FormButtons,
  Section,
  Segmented,
  SettingsRow,
  showDialog,
  workspaceInWords,
} from '../kit';

const WORDS: Record<string, string> = {
  project: 'The project that it works in',
  global: 'Global',
  personal: 'Personal',
};
const scopeInWords = (scope: string): string =>
  Object.hasOwn(WORDS, scope) ? (WORDS[scope] as string) : workspaceInWords(scope);

interface Confined {
  client: string;
  name: string;
  scopes: string[] | undefined;
}

function ScopesDialog({ client, name, scopes, onClose }: Confined & { onClose: () => void }): ReactNode {
  const [isConfined, setConfined] = useState(scopes !== undefined);
  const [chosen, setChosen] = useState(scopes ?? ['project', 'global']);
  const workspaces = useQuery('list_workspaces', {}, { refresh: 'never' }).data?.workspaces ?? [];
  const all = new Set([
    ...Object.keys(WORDS),
    ...workspaces.flatMap(({ id }) => (id === PERSONAL ? [] : id)),
    ...(scopes ?? []),
  ]);
  const save = useAction(
    () => run('set_client_scopes', { client, scopes: isConfined ? chosen : null }).then(onClose),
    {
      inlineError: true,
    },
  );
  return (
    <Dialog
      title={`What ${name} may see`}
      description="It can neither read nor write anything else, whatever its model asks for."
      onClose={onClose}
      onSubmit={save.start}
      footer={
        <FormButtons
          action="Save"
          disabled={isConfined && chosen.length === 0}
          busy={save.pending}
          onCancel={onClose}
        />
      }
    >
      <Segmented
        label="Reach"
        value={isConfined ? 'some' : 'all'}
        options={[
          { value: 'all', label: 'Every scope' },
          { value: 'some', label: 'Only some' },
        ]}
        onChange={(reach) => setConfined(reach === 'some')}
      />
      {isConfined &&
        [...all].map((scope) => (
          <Checkbox
            key={scope}
            label={scopeInWords(scope)}
            checked={chosen.includes(scope)}
            onChange={(on) => setChosen(on ? [...chosen, scope] : chosen.filter((other) => other !== scope))}
          />
        ))}
      <FailureNote failure={save.error} />
    </Dialog>
  );
}

/** For the clients that are connected, have made a call, or are confined already. */
export function ClientScopes({ clients }: { clients: ClientStatus[] }): ReactNode {
  const confined = useQuery('list_client_scopes', {}).data?.clients ?? [];
  const callers = useQuery('list_activity', { limit: 1 }, { refresh: 'never' }).data?.clients ?? [];
  const ids = new Set([
    ...clients.flatMap(({ id, state }) => (state === 'connected' ? id : [])),
    ...callers.map(clientIdOf),
    ...confined.map(({ client }) => client),
  ]);
  if (ids.size === 0) return null;
  return (
    <Section
      title="What each may see"
      description="A client in a project reads that project and what is global, unless it asks for more."
    >
      <Card rows>
        {[...ids].map((client) => {
          const name = clients.find(({ id }) => id === client)?.name ?? client;
          const scopes = confined.find((each) => each.client === client)?.scopes;
          const choose = (): void =>
            void showDialog((close) => (
              <ScopesDialog {...{ client, name, scopes }} onClose={() => close()} />
            ));
          return (
            <SettingsRow
              key={client}
              label={name}
              description={scopes ? `Only: ${scopes.map(scopeInWords).join(', ')}` : 'Every scope'}
            >
              <Button aria-label={`Choose what ${name} may see`} onClick={choose}>
                Choose…
              </Button>
            </SettingsRow>
          );
        })}
      </Card>
    </Section>
  );
}
