import { Check, CodeXml, MessageSquare, MousePointer2, SquareTerminal, type LucideIcon } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import type { ClientId, ClientStatus } from '../../shared/operations/clients';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery, type Query } from '../api/use-query';
import { Badge, Button, Callout, Card, FailureNote, SettingsRow } from '../kit';
import './clients.css';

const ICONS: Record<ClientId, LucideIcon> = {
  'claude-desktop': MessageSquare,
  'claude-code': SquareTerminal,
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
  return state === 'broken' ? problem.message : `${problem.message} ${problem.remediation}`;
}

function ClientRow({ client, onChange }: { client: ClientStatus; onChange: () => void }): ReactNode {
  const { id, name, state } = client;
  const [proof, setProof] = useState<Output<'connect_client'>>();
  const isConnected = state === 'connected';
  const verb = isConnected ? 'Disconnect' : state === 'broken' ? 'Reconnect' : 'Connect';
  const toggle = useAction(
    async () => {
      setProof(undefined);
      if (isConnected) await run('disconnect_client', { client: id });
      else setProof(await run('connect_client', { client: id }));
      onChange();
    },
    { inlineError: true },
  );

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
          busy={toggle.pending}
          onClick={() => toggle.start()}
        >
          {verb}
        </Button>
      </SettingsRow>
      <FailureNote failure={toggle.error} />
      <div role="status">
        {proof && (
          <Callout tone="success" title={proof.next_step}>
            Loci answered a test with {plural(proof.tools, 'tool')}.
            {proof.backup && ` The old config is kept beside it, as ${proof.backup.split(/[\\/]/).at(-1)}.`}
          </Callout>
        )}
      </div>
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
