import { useState, type ReactNode } from 'react';
import type { Named } from '../../shared/author-words';
import { REWIND_DAYS } from '../../shared/operations/undo';
import { MINUTE_MS } from '../../shared/time';
import { changesAnything } from '../../shared/undo-words';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import {
  Button,
  Callout,
  Dialog,
  FailureNote,
  Field,
  Input,
  Loaded,
  nameInWords,
  ProgressBar,
  Select,
  showDialog,
} from '../kit';
import { newChangeset } from '../undo/undo';
import { ReversalPreview, toastReversal } from './reversal-preview';

/** Each value is a number of minutes. */
const SPANS = [
  { value: '15', label: '15 minutes ago' },
  { value: '60', label: '1 hour ago' },
  { value: '1440', label: '24 hours ago' },
  { value: '10080', label: '7 days ago' },
  { value: '43200', label: '30 days ago' },
  { value: 'chosen', label: 'A chosen time' },
];

/** The local time, as a `datetime-local` field holds it. */
const toFieldTime = (ms: number): string =>
  new Date(ms - new Date(ms).getTimezoneOffset() * MINUTE_MS).toISOString().slice(0, 16);

/** A client may go by the name of the person's own edits. */
const keyOf = ({ role, client }: Named): string => `${role} ${client}`;

function RewindDialog({ client, close }: { client: string | undefined; close: () => void }): ReactNode {
  const editors = useQuery('list_editors', {}, { refresh: 'never' });
  const [openedMs] = useState(Date.now);
  const [picked, setPicked] = useState(client && keyOf({ role: 'client', client }));
  const [span, setSpan] = useState('60');
  const [chosenTime, setChosenTime] = useState(toFieldTime(openedMs - 60 * MINUTE_MS));

  // The person's own edits can be rewound too, but only if they choose that.
  const all = editors.data?.editors ?? [];
  const editor = all.find((each) => keyOf(each) === picked) ?? all.find(({ role }) => role === 'client');
  const sinceMs = span === 'chosen' ? Date.parse(chosenTime) : openedMs - Number(span) * MINUTE_MS;
  const input =
    editor && Number.isFinite(sinceMs)
      ? { client: editor.client, role: editor.role, since: new Date(sinceMs).toISOString() }
      : null;
  const preview = useQuery('rewind', input && { ...input, dry_run: true }, { refresh: 'never' });
  const rewind = useAction(
    async () => {
      if (!input) return;
      const change = newChangeset();
      const done = await change.run('rewind', input);
      close();
      toastReversal(`Rewound ${nameInWords(input)}`, done, change.undo);
    },
    { inlineError: true, progressOf: 'rewind' },
  );
  const isReady = !preview.loading && preview.data !== undefined && changesAnything(preview.data);

  return (
    <Dialog
      title="Rewind a client"
      description="Takes back what it did on this device, and keeps what others did. You can undo it."
      size="medium"
      onClose={() => rewind.pending || close()}
      footer={
        <>
          <Button onClick={rewind.pending ? rewind.cancel : close}>Cancel</Button>
          <Button variant="primary" disabled={!isReady} busy={rewind.pending} onClick={() => rewind.start()}>
            Rewind
          </Button>
        </>
      }
    >
      <Loaded query={editors}>
        {() =>
          all.length === 0 ? (
            <Callout>Nobody has edited on this device in the last {REWIND_DAYS} days.</Callout>
          ) : (
            <div className="rewind-fields">
              <Field label="Client">
                <Select
                  value={editor ? keyOf(editor) : ''}
                  options={[
                    ...(editor ? [] : [{ value: '', label: 'No client has edited' }]),
                    ...all.map((each) => ({ value: keyOf(each), label: nameInWords(each) })),
                  ]}
                  onChange={setPicked}
                />
              </Field>
              <Field label="Since">
                <Select value={span} options={SPANS} onChange={setSpan} />
              </Field>
              {span === 'chosen' && (
                <Field label="Time">
                  <Input
                    type="datetime-local"
                    value={chosenTime}
                    onChange={({ target }) => setChosenTime(target.value)}
                  />
                </Field>
              )}
            </div>
          )
        }
      </Loaded>
      {input && (
        <Loaded query={preview}>
          {(reversal) => (
            <ReversalPreview
              reversal={reversal}
              unchanged="Nothing that it did since then is left to undo."
            />
          )}
        </Loaded>
      )}
      {rewind.progress && <ProgressBar {...rewind.progress} />}
      <FailureNote failure={rewind.error} />
    </Dialog>
  );
}

/** It opens on the named client, or on the latest that has edited. */
export const showRewindDialog = (client?: string): Promise<void> =>
  showDialog((close) => <RewindDialog client={client} close={() => close()} />);
