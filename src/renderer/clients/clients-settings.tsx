import type { ReactNode } from 'react';
import { CopyField, Loaded, Section } from '../kit';
import { ClientList, useClients } from './client-list';
import { ClientScopes } from './client-scopes';

export function ClientsSettings(): ReactNode {
  const query = useClients();
  return (
    <Loaded query={query}>
      {({ clients, entry }) => (
        <>
          <Section
            title="AI clients"
            description="A connected client stores and recalls these memories, even while Loci is closed."
          >
            <ClientList clients={clients} onChange={query.refetch} />
          </Section>
          <ClientScopes clients={clients} />
          <Section
            title="Any other client"
            description="Paste this into the config of a client that speaks MCP."
          >
            <CopyField text={JSON.stringify({ mcpServers: { loci: entry } }, null, 2)} label="the entry" />
          </Section>
        </>
      )}
    </Loaded>
  );
}
