import { FolderSync } from 'lucide-react';
import type { ReactNode } from 'react';
import { attempt } from '../app/toasts';
import { Button, Callout } from '../kit';
import { showLinkDialog } from './link-dialog';

/** In the preview of a folder that was dropped or picked. A browser does not tell its path. */
export function LinkOffer({ path, onChosen }: { path: string | undefined; onChosen: () => void }): ReactNode {
  function choose(): void {
    onChosen();
    attempt(() => showLinkDialog(path));
  }
  return (
    <Callout
      action={
        <Button size="small" icon={FolderSync} onClick={choose}>
          Link instead…
        </Button>
      }
    >
      An import is a copy. A linked folder stays in step.
    </Callout>
  );
}
