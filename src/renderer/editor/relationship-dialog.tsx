import { ThumbsDown, ThumbsUp, Unlink } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { MAX_NOTE_LENGTH } from '../../shared/limits';
import type { Input as OperationInput } from '../../shared/operations';
import { plural } from '../../shared/plural';
import type { Relationship } from '../../shared/relationship';
import { normalizeRelationshipType, relationshipCategory } from '../../shared/relationship-types';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { attempt, toast } from '../app/toasts';
import {
  Button,
  Dialog,
  FailureNote,
  Field,
  DayInput,
  RelativeTime,
  Select,
  showDialog,
  Slider,
  Textarea,
} from '../kit';
import { newChangeset } from '../undo/undo';
import { EndsLine, TYPE_OPTIONS, type Ends } from './link-dialog';

type Changes = Omit<OperationInput<'update_relationship'>, 'relationship_id'>;

export async function unlink(id: string): Promise<void> {
  const change = newChangeset();
  await change.run('delete_relationship', { relationship_id: id });
  toast('Unlinked', { undo: change.undo });
}

async function save(relationship_id: string, changes: Changes): Promise<void> {
  if (Object.keys(changes).length === 0) return;
  const change = newChangeset();
  await change.run('update_relationship', { relationship_id, ...changes });
  toast('Changed the link', { undo: change.undo });
}

function Fields({
  held,
  changes,
  onChange,
}: {
  held: Relationship;
  changes: Changes;
  onChange: (changes: Changes) => void;
}): ReactNode {
  const isCustom = relationshipCategory(held.type) === 'custom';
  const shown = {
    ...held,
    relationship_type: isCustom ? held.type : normalizeRelationshipType(held.type),
    context: held.context.text,
    ...changes,
  };
  const scale = (key: 'strength' | 'confidence', label: string): ReactNode => (
    <Field label={`${label}: ${shown[key].toFixed(2)}`}>
      <Slider value={shown[key]} onChange={(value) => onChange({ [key]: value })} />
    </Field>
  );
  const { valid_from, valid_until } = shown;
  const isReversed = !!valid_from && !!valid_until && valid_until <= valid_from;
  return (
    <>
      <Field label="Type">
        <Select
          value={shown.relationship_type}
          options={isCustom ? [{ value: held.type, label: held.type }, ...TYPE_OPTIONS] : TYPE_OPTIONS}
          onChange={(relationship_type) => onChange({ relationship_type })}
        />
      </Field>
      <Field
        label="Context"
        hint="When and how far it holds, such as “only in production, verified by load tests”."
      >
        <Textarea
          rows={2}
          dir="auto"
          maxLength={MAX_NOTE_LENGTH}
          value={shown.context}
          onChange={({ target }) => onChange({ context: target.value })}
        />
      </Field>
      <div className="field-pairs">
        {scale('strength', 'Strength')}
        {scale('confidence', 'Confidence')}
        <Field label="Valid from">
          <DayInput at="start" value={valid_from} onChange={(from) => onChange({ valid_from: from })} />
        </Field>
        <Field label="Valid until" error={isReversed ? 'This is before the start.' : undefined}>
          <DayInput at="end" value={valid_until} onChange={(until) => onChange({ valid_until: until })} />
        </Field>
      </div>
    </>
  );
}

function Evidence({ held }: { held: Relationship }): ReactNode {
  const judge = (verdict: 'confirm' | 'dispute') => () =>
    attempt(() => run('validate_relationship', { relationship_id: held.id, verdict }));
  return (
    <div className="row">
      <p className="grow muted small" aria-live="polite">
        Linked <RelativeTime at={held.created_at} />. Confirmed {plural(held.validation_count, 'time')},
        disputed {plural(held.counter_evidence_count, 'time')}.
      </p>
      <Button size="small" icon={ThumbsUp} onClick={judge('confirm')}>
        Confirm
      </Button>
      <Button size="small" icon={ThumbsDown} onClick={judge('dispute')}>
        Dispute
      </Button>
    </div>
  );
}

type Props = Ends & { relationshipId: string };

function RelationshipDialog({
  held: first,
  from,
  to,
  close,
}: Ends & { held: Relationship; close: () => void }): ReactNode {
  const { id } = first;
  const held =
    useQuery('list_relationships', { relationship_ids: [id] }, { refresh: 'records' }).data
      ?.relationships[0] ?? first;
  const [changes, setChanges] = useState<Changes>({});
  const action = useAction(async (work: () => Promise<unknown>) => work().then(close), { inlineError: true });
  return (
    <Dialog
      title="Relationship"
      description={<EndsLine from={from} to={to} />}
      onClose={close}
      onSubmit={() => action.start(() => save(id, changes))}
      footer={
        <>
          <Button variant="ghost" icon={Unlink} onClick={() => action.start(() => unlink(id))}>
            Unlink
          </Button>
          <span className="grow" />
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" variant="primary" busy={action.pending}>
            Save
          </Button>
        </>
      }
    >
      <Fields held={held} changes={changes} onChange={(more) => setChanges({ ...changes, ...more })} />
      <Evidence held={held} />
      <FailureNote failure={action.error} />
    </Dialog>
  );
}

export async function showRelationshipDialog({ relationshipId, from, to }: Props): Promise<void> {
  const [held] = (await run('list_relationships', { relationship_ids: [relationshipId] })).relationships;
  if (!held) return toast('These memories are no longer linked', { tone: 'info' });
  await showDialog((close) => <RelationshipDialog {...{ held, from, to }} close={() => close()} />);
}
