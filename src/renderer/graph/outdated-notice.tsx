import type { ReactNode } from 'react';
import { HOME_SCREEN, openMemory, useRoute } from '../app/navigation';
import { Button, Callout, outdatedInWords } from '../kit';
import { useOutdated } from './use-graph-view';

function Reason({ memoryId }: { memoryId: string }): ReactNode {
  const outdated = useOutdated().get(memoryId);
  if (!outdated) return null;
  const { reason, file, by } = outdated;
  const other = by && !file && (
    <Button size="small" onClick={() => openMemory(by)}>
      {reason === 'newer' ? 'Open the newer one' : 'Open the problem'}
    </Button>
  );
  return (
    <Callout tone="warning" title={outdatedInWords(outdated)} action={other}>
      {file && <code>{by ? `${file} → ${by}` : file}</code>}
    </Callout>
  );
}

/** In the memory panel: why the map strikes the memory out. */
export const OutdatedNotice = ({ memoryId }: { memoryId: string }): ReactNode =>
  useRoute(({ screen }) => screen === HOME_SCREEN) && <Reason memoryId={memoryId} />;
