import { FileText, FileUp, Folder } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { attempt } from '../app/toasts';
import { Button, Dialog, showDialog } from '../kit';
import { FoundSources } from './found-sources';
import { ImportPreview } from './import-preview';
import { pick, type Picked } from './picked';

interface Props {
  close: () => void;
}

function ChooseSource({ close, onPick }: Props & { onPick: (picked: Picked) => void }): ReactNode {
  const choose = (kind: 'file' | 'folder'): void =>
    attempt(async () => {
      const picked = await pick(kind);
      if (picked) onPick(picked);
    });
  return (
    <Dialog
      title="Import"
      description="You will see a preview first. Your files are only read."
      size="medium"
      onClose={close}
    >
      <div className="drop-zone">
        <span className="icon-tile">
          <FileUp />
        </span>
        <strong>Drop a file or folder here</strong>
        <p className="small muted">
          Notes from Obsidian, Logseq, Notion, Bear, Joplin or Simplenote, or in Markdown, Org or plain text.
          An export from ChatGPT or Claude, as you downloaded it. Transcripts of Claude Code or Codex. Other
          memory servers’ files, CSV, JSON, or a Loci export.
        </p>
        <div className="row wrap">
          <Button variant="primary" icon={FileText} onClick={() => choose('file')}>
            Choose a file…
          </Button>
          <Button icon={Folder} onClick={() => choose('folder')}>
            Choose a folder…
          </Button>
        </div>
      </div>
      <FoundSources onPick={onPick} />
    </Dialog>
  );
}

function ImportDialog({ close, first }: Props & { first: Picked | undefined }): ReactNode {
  const [picked, setPicked] = useState(first);
  if (!picked) return <ChooseSource close={close} onPick={setPicked} />;
  return <ImportPreview picked={picked} close={close} onBack={() => setPicked(undefined)} />;
}

let closeShown: (() => void) | undefined;

/** Takes the place of one that is open, as when a file is dropped on it. */
export function showImportDialog(picked?: Picked): Promise<void> {
  closeShown?.();
  return showDialog((close) => {
    closeShown = close;
    return <ImportDialog close={() => close()} first={picked} />;
  });
}
