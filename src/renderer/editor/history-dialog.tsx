import { RotateCcw } from 'lucide-react';
import { RadioGroup } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { MAX_PAGE_SIZE } from '../../shared/limits';
import type { Revision } from '../../shared/memory';
import { ownTitle } from '../../shared/title';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { toast } from '../app/toasts';
import {
  authorInWords,
  Badge,
  Button,
  Dialog,
  DiffView,
  fullTime,
  Loaded,
  Segmented,
  showDialog,
} from '../kit';
import { newChangeset } from '../undo/undo';
import type { Draft } from './draft';

const PAGE_SIZE = 50;
const COMPARISONS = [
  { value: 'earlier', label: 'What it changed' },
  { value: 'current', label: 'What restoring changes' },
] as const;

type Text = Pick<Revision, 'title' | 'content' | 'summary'>;
const NO_TEXT: Text = { title: '', content: '', summary: null };

function TextDiff({ before, after }: { before: Text; after: Text }): ReactNode {
  const fields = [
    ['Title', ownTitle(before), ownTitle(after)],
    ['Summary', before.summary ?? '', after.summary ?? ''],
    ['Text', before.content, after.content],
  ] as const;
  const changed = fields.filter(([, earlier, later]) => earlier !== later);
  if (changed.length === 0) return <p className="muted">There is no difference.</p>;
  return changed.map(([label, earlier, later]) => (
    <div key={label} className="field">
      <h3 className="small muted">{label}</h3>
      <DiffView before={earlier} after={later} />
    </div>
  ));
}

/** Writes the old text as a new revision, so the history loses nothing. */
async function restore(memoryId: string, text: Text, current: { revision: string }): Promise<void> {
  const { run, undo } = newChangeset();
  await run('update_memory', {
    memory_id: memoryId,
    title: ownTitle(text),
    content: text.content,
    summary: text.summary,
    base_revision: current.revision,
  });
  toast('Restored an earlier version', { undo });
}

function HistoryDialog({ draft, close }: { draft: Draft; close: () => void }): ReactNode {
  const memory = useStore(draft.state, (state) => state.memory);
  const [limit, setLimit] = useState(PAGE_SIZE);
  const [chosenId, setChosenId] = useState<string>();
  const [comparison, setComparison] = useState<(typeof COMPARISONS)[number]['value']>('earlier');
  const history = useQuery(
    'get_memory_history',
    { memory_id: draft.memoryId, limit },
    { refresh: ({ memories }) => memories.includes(draft.memoryId) },
  );
  const revisions = history.data?.revisions ?? [];
  const chosen = revisions.find(({ id }) => id === chosenId) ?? revisions[0];
  const restoring = useAction(async () => {
    if (chosen && memory) await restore(draft.memoryId, chosen, memory);
    close();
  });
  const parent = revisions.find(({ id }) => id === chosen?.parents[0]);

  return (
    <Dialog
      title="History"
      size="large"
      onClose={close}
      footer={
        <Button
          variant="primary"
          icon={RotateCcw}
          disabled={!chosen || chosen.current}
          busy={restoring.pending}
          onClick={restoring.start}
        >
          Restore this version
        </Button>
      }
    >
      <Loaded query={history}>
        {({ total }) => (
          <div className="history">
            <div className="history-list">
              <RadioGroup.Root
                aria-label="Versions"
                orientation="vertical"
                value={chosen?.id}
                onValueChange={setChosenId}
              >
                {revisions.map(({ id, created_at, created_by, current, merged }) => (
                  <RadioGroup.Item
                    key={id}
                    value={id}
                    className="history-entry"
                    autoFocus={id === revisions[0]?.id}
                  >
                    <span className="row between">
                      <span className="truncate">{merged ? 'Merged edits' : authorInWords(created_by)}</span>
                      {current && <Badge tone="accent">Current</Badge>}
                    </span>
                    <span className="muted small">{fullTime(created_at)}</span>
                  </RadioGroup.Item>
                ))}
              </RadioGroup.Root>
              {revisions.length < total && limit < MAX_PAGE_SIZE && (
                <Button variant="ghost" size="small" onClick={() => setLimit(limit + PAGE_SIZE)}>
                  Show older versions
                </Button>
              )}
            </div>
            <div className="history-diff stack" role="group" aria-label="Differences" tabIndex={0}>
              <Segmented label="Compare" value={comparison} options={COMPARISONS} onChange={setComparison} />
              {chosen && (
                <TextDiff before={(comparison === 'current' ? memory : parent) ?? NO_TEXT} after={chosen} />
              )}
            </div>
          </div>
        )}
      </Loaded>
    </Dialog>
  );
}

export async function showHistory(draft: Draft): Promise<void> {
  await draft.endBurst();
  await showDialog((close) => <HistoryDialog draft={draft} close={() => close()} />);
}
