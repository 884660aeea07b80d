import type { ReactNode } from 'react';
import { navigate } from '../app/navigation';
import { Button, Dialog, Loaded } from '../kit';
import { ClientList, useClients } from './client-list';

export function ConnectDialog({ onClose }: { onClose: () => void }): ReactNode {
  const query = useClients();
  const isAnyConnected = query.data?.clients.some(({ state }) => state === 'connected');
  const showOthers = (): void => {
    onClose();
    navigate('settings/clients');
  };
  return (
    <Dialog
      title="Connect Claude or another client"
      description="Loci adds itself to the client’s config and leaves the rest as it is."
      size="medium"
      onClose={onClose}
      footer={
        <>
          <Button variant="ghost" onClick={showOthers}>
            Another client…
          </Button>
          <Button onClick={onClose}>Done</Button>
        </>
      }
    >
      <Loaded query={query}>
        {({ clients }) => <ClientList clients={clients} onChange={query.refetch} />}
      </Loaded>
      {isAnyConnected && (
        <p className="muted">
          Then tell it “Remember that I prefer short answers”, and watch the memory appear here.
        </p>
      )}
    </Dialog>
  );
}
