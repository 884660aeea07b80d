import { FileText, Folder } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { Progress } from '../../shared/events';
import { IMPORT_FORMAT_NAMES, type ImportReport } from '../../shared/operations/transfer';
import { plural } from '../../shared/plural';
import { describeChanges } from '../../shared/transfer-words';
import { useLociEvent } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { navigate } from '../app/navigation';
import { toast } from '../app/toasts';
import { LinkOffer } from '../folders/link-offer';
import { Badge, Button, Dialog, FailureNote, ProgressBar } from '../kit';
import { ImportChoices, type Choices } from './import-choices';
import { CredentialsFound } from './import-files';
import { newChangeset } from '../undo/undo';
import { describeWithheld, ImportSummary } from './import-summary';
import type { Picked } from './picked';
import { useSource } from './use-source';

/** Undefined when the import would change nothing. */
function actionLabel({
  memories,
  conversations,
  relationships,
  relationships_updated,
  placeholders,
}: ImportReport): string | undefined {
  const changed = memories.added - placeholders + memories.updated;
  const said = conversations.added + conversations.updated;
  const linked = relationships.added + relationships_updated;
  const parts = [changed && plural(changed, 'memory'), said && plural(said, 'conversation')].filter(Boolean);
  if (parts.length > 0) return `Import ${parts.join(' and ')}`;
  return linked ? `Import ${plural(linked, 'relationship')}` : undefined;
}

function announce(name: string, report: ImportReport, undo: () => unknown): void {
  const { import_id, memories, conversations, passages, relationships, relationships_updated } = report;
  const said = conversations.added + conversations.updated;
  const leftOut = describeWithheld(passages.withheld);
  if (!import_id && said === 0) return toast('Nothing new to import', { detail: leftOut, tone: 'info' });
  const changes = describeChanges({
    added: memories.added - report.placeholders,
    updated: memories.updated,
    linked: relationships.added + relationships_updated,
    conversations: said,
  });
  toast(`Imported ${name}`, {
    detail: `${changes}${said ? ` with ${plural(passages.added, 'new passage')}` : ''}. ${leftOut}`.trim(),
    action: said ? { label: 'Read', run: () => navigate('conversations') } : undefined,
    undo,
  });
}

interface Props {
  picked: Picked;
  close: () => void;
  onBack: () => void;
}

export function ImportPreview({ picked, close, onBack }: Props): ReactNode {
  const [choices, setChoices] = useState<Choices>({});
  const choose = (change: Choices): void => setChoices((held) => ({ ...held, ...change }));
  const [progress, setProgress] = useState<Progress>();
  const { source, keepFor, ...uploading } = useSource(picked);
  const request = source && { ...source, ...choices };
  const preview = useQuery('import_memories', request ? { ...request, dry_run: true } : null, {
    refresh: 'never',
  });

  useLociEvent((event) => {
    if (event.type === 'progress' && event.operation === 'import_memories') setProgress(event);
  });
  const [cancelling] = useState(() => new AbortController());
  const importing = useAction(async () => {
    setProgress(undefined);
    const { run, undo } = newChangeset(cancelling.signal);
    const report = run('import_memories', { ...request });
    keepFor(report);
    // After a cancel the preview no longer holds.
    announce(picked.name, await report.finally(() => cancelling.signal.aborted && close()), undo);
    close();
  });

  const report = preview.data;
  const error = uploading.error ?? preview.error;
  const label = report && actionLabel(report);
  const isBusy = !error && (!report || preview.loading || importing.pending);
  const submit = useRef<HTMLButtonElement>(null);
  const isReady = label !== undefined;
  useEffect(() => {
    if (isReady) submit.current?.focus();
  }, [isReady]);

  return (
    <Dialog
      title="Import"
      size="medium"
      onClose={close}
      onSubmit={() => isReady && !isBusy && importing.start()}
      footer={
        <>
          {!importing.pending && (
            <Button variant="ghost" className="footer-start" onClick={onBack}>
              Choose another
            </Button>
          )}
          <Button onClick={close}>
            {importing.pending ? 'Continue in the background' : isReady || isBusy ? 'Cancel' : 'Close'}
          </Button>
          {isReady && (
            <Button ref={submit} type="submit" variant="primary" busy={isBusy}>
              {label}
            </Button>
          )}
        </>
      }
    >
      <div className="source-row">
        <span className="icon-tile">{picked.isFolder ? <Folder /> : <FileText />}</span>
        <div className="grow">
          <p className="truncate">
            <strong>{picked.name}</strong>
          </p>
          <p className="small muted truncate">
            {'path' in picked ? picked.path : plural(picked.files.length, 'file')}
          </p>
        </div>
        {report && <Badge tone="accent">{IMPORT_FORMAT_NAMES[report.format]}</Badge>}
      </div>
      {picked.isFolder && report?.format === 'markdown' && !importing.pending && (
        <LinkOffer path={'path' in picked ? picked.path : undefined} onChosen={close} />
      )}
      <FailureNote failure={error} />
      {isBusy && (!report || importing.pending) && (
        <ProgressBar
          {...(uploading.progress ?? progress ?? { label: 'Reading', done: 0, total: null })}
          onCancel={importing.pending ? () => cancelling.abort() : undefined}
        />
      )}
      {report && !importing.pending && (
        <ImportSummary
          report={report}
          leftErased={choices.include_erased ? 0 : Math.min(report.erased, report.memories.unchanged)}
        >
          <ImportChoices report={report} choices={choices} onChange={choose} />
          <CredentialsFound
            credentials={report.credentials}
            masks={choices.mask_credentials}
            onChange={(mask_credentials) => choose({ mask_credentials })}
          />
        </ImportSummary>
      )}
    </Dialog>
  );
}
