import {
  Check,
  CodeXml,
  MessageSquare,
  MousePointer2,
  Sparkle,
  SquareTerminal,
  Terminal,
  type LucideIcon,
} from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { describeBriefed } from '../../shared/briefed-words';
import type { Output } from '../../shared/operations';
import type { ClientId, ClientStatus } from '../../shared/operations/clients';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery, type Query } from '../api/use-query';
import { attempt } from '../app/toasts';
import { Badge, Button, Callout, Card, FailureNote, SettingsRow, WithCode } from '../kit';
import { chooseHooks, HOOK_LABELS } from './hooks-dialog';
import './clients.css';

const ICONS: Record<ClientId, LucideIcon> = {
  'claude-desktop': MessageSquare,
  'claude-code': SquareTerminal,
  codex: Terminal,
  'gemini-cli': Sparkle,
  cursor: MousePointer2,
  vscode: CodeXml,
};

/** The configs are other programs' files, so they are read again when the user comes back from there. */
export function useClients(): Query<Output<'list_clients'>> {
  const query = useQuery('list_clients', {}, { refresh: 'never' });
  const { refetch } = query;
  useEffect(() => {
    addEventListener('focus', refetch);
    return () => removeEventListener('focus', refetch);
  }, [refetch]);
  return query;
}

function describe({ problem, installed, file, state }: ClientStatus): ReactNode {
  if (!problem) return installed ? file : 'Not found on this machine';
  // For a stale entry, the button beside it is the remedy.
  return (
    <WithCode text={state === 'broken' ? problem.message : `${problem.message} ${problem.remediation}`} />
  );
}

function Hooks({ client, onChoose }: { client: ClientStatus; onChoose: () => void }): ReactNode {
  const on = client.hooks.filter(({ installed }) => installed);
  const verb = on.length > 0 ? 'Change hooks' : 'Add hooks';
  return (
    <div className="row wrap client-hooks">
      {on.map(({ name }) => (
        <Badge key={name}>{HOOK_LABELS[name]}</Badge>
      ))}
      <span className="grow small muted">
        {on.length > 0 ? describeBriefed(client) : 'No hooks: Loci helps only when the model asks.'}
      </span>
      <Button size="small" aria-label={`${verb} for ${client.name}`} onClick={onChoose}>
        {verb}…
      </Button>
    </div>
  );
}

function Proof({ proof }: { proof: Output<'connect_client'> }): ReactNode {
  const files = [proof, proof.hooks_file ?? []].flat().filter(({ changed }) => changed);
  return (
    <Callout tone="success" title={<WithCode text={proof.next_step} />}>
      Loci answered a test with {plural(proof.tools, 'tool')}.
      <ul className="plain-list small client-files">
        {files.map(({ file, backup }) => (
          <li key={file}>
            Changed {file}.{backup && ` The old one is kept beside it, as ${backup.split(/[\\/]/).at(-1)}.`}
          </li>
        ))}
      </ul>
    </Callout>
  );
}

function ClientRow({ client, onChange }: { client: ClientStatus; onChange: () => void }): ReactNode {
  const { id, name, state } = client;
  const [proof, setProof] = useState<Output<'connect_client'>>();
  const isConnected = state === 'connected';
  const verb = isConnected ? 'Disconnect' : state === 'broken' ? 'Reconnect' : 'Connect';
  const change = useAction(
    async (work: () => Promise<unknown>) => {
      setProof(undefined);
      await work();
      onChange();
    },
    { inlineError: true },
  );
  const disconnect = (): void => change.start(() => run('disconnect_client', { client: id }));
  const connect = (): void =>
    attempt(async () => {
      const hooks = await chooseHooks(client);
      if (hooks) change.start(async () => setProof(await run('connect_client', { client: id, hooks })));
    });

  return (
    <div className="client" role="group" aria-label={name}>
      <SettingsRow label={name} icon={ICONS[id]} description={describe(client)}>
        {isConnected && (
          <Badge tone="success" icon={Check}>
            Connected
          </Badge>
        )}
        {client.problem && <Badge tone="warning">Needs attention</Badge>}
        <Button
          variant={
            isConnected ? 'ghost' : client.installed && state !== 'unreadable' ? 'primary' : 'secondary'
          }
          aria-label={`${verb} ${name}`}
          busy={change.pending}
          onClick={isConnected ? disconnect : connect}
        >
          {verb}
        </Button>
      </SettingsRow>
      {isConnected && client.hooks.length > 0 && (
        <Hooks client={client} onChoose={() => change.pending || connect()} />
      )}
      <FailureNote failure={change.error} />
      <div role="status">{proof && <Proof proof={proof} />}</div>
    </div>
  );
}

export function ClientList({
  clients,
  onChange,
}: {
  clients: ClientStatus[];
  onChange: () => void;
}): ReactNode {
  return (
    <Card rows>
      {clients.map((client) => (
        <ClientRow key={client.id} client={client} onChange={onChange} />
      ))}
    </Card>
  );
}
