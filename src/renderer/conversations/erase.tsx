import type { Input, Output } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { toast } from '../app/toasts';
import { EraseDialog } from '../backups/erase-dialog';
import { hasTraces, RemainsDialog } from '../backups/remains-dialog';
import { Callout, showDialog } from '../kit';
import { finalStep } from '../undo/undo';

const TRANSCRIPTS_STAY = 'A client’s own transcripts are not Loci’s, and stay.';

type Erasure = Output<'erase_conversations'>;

interface Request {
  selection: Input<'erase_conversations'>;
  /** Says which conversations these are. */
  about: string;
  /** Runs after the yes, before anything is deleted. */
  onYes?: () => Promise<unknown>;
  /** Runs once they are gone, before the person is told what remains. */
  onErased?: () => void;
}

/** Asks, deletes, and says where the words can still be read. False if there was nothing to ask about. */
export async function eraseConversations(request: Request): Promise<boolean> {
  const { conversations: count } = await run('count_conversations', request.selection);
  if (count === 0) return false;
  async function erase(): Promise<Erasure> {
    await request.onYes?.();
    return run('erase_conversations', request.selection);
  }
  const erasure = await showDialog<Erasure>((close) => (
    <EraseDialog
      what={plural(count, 'conversation')}
      description={`${request.about} will be deleted from this device and every synced one. Memories stay. This cannot be undone.`}
      operation="erase_conversations"
      {...{ erase, close }}
    />
  ));
  if (!erasure) return true;
  finalStep('deleting permanently');
  request.onErased?.();
  const title = `Deleted ${plural(erasure.erased, 'conversation')} permanently`;
  if (!hasTraces(erasure)) toast(title, { detail: TRANSCRIPTS_STAY });
  else
    await showDialog((close) => (
      <RemainsDialog title={title} traces={erasure} close={() => close()}>
        <Callout>{TRANSCRIPTS_STAY}</Callout>
      </RemainsDialog>
    ));
  return true;
}
