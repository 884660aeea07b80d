import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { MAX_SUMMARY_LENGTH } from '../../shared/limits';
import { MEMORY_STATUSES, MEMORY_TYPES, type Memory } from '../../shared/memory';
import { useQuery } from '../api/use-query';
import { attempt } from '../app/toasts';
import { DayInput, inWords, Select, Switch, Textarea, workspaceInWords } from '../kit';
import { moveMemories } from '../list/actions';
import type { Draft } from './draft';
import { Fold, ListProperty, NOT_SET, Property, ScaleProperty, TextProperty } from './property-rows';

export interface SectionProps {
  draft: Draft;
  memory: Memory;
}

export interface FieldsProps extends SectionProps {
  isLocked: boolean;
}

const inMenu = <Value extends string>(values: readonly Value[]): { value: Value; label: string }[] =>
  values.map((value) => ({ value, label: inWords(value) }));
const TYPES = inMenu(MEMORY_TYPES.toSorted());
const STATUSES = inMenu(MEMORY_STATUSES);

function Summary({ draft }: { draft: Draft }): ReactNode {
  const summary = useStore(draft.state, ({ text }) => text?.summary ?? '');
  return (
    <Property label="Summary">
      <Textarea
        rows={1}
        dir="auto"
        placeholder={NOT_SET}
        maxLength={MAX_SUMMARY_LENGTH}
        value={summary}
        onChange={({ target }) => draft.edit({ summary: target.value })}
      />
    </Property>
  );
}

export function Properties({ draft, memory, isLocked }: FieldsProps): ReactNode {
  const known = useQuery('list_tags', {}, { refresh: 'never' });

  return (
    <Fold title="Properties">
      <fieldset className="properties" disabled={isLocked}>
        <Property label="Type">
          <Select value={memory.type} options={TYPES} onChange={(type) => draft.edit({ type })} />
        </Property>
        {memory.type === 'entity' && (
          <TextProperty
            label="Entity type"
            value={memory.entity_type ?? ''}
            onChange={(text) => draft.edit({ entity_type: text || null })}
          />
        )}
        {(memory.done || ['task', 'problem', 'error'].includes(memory.type)) && (
          <Property label="Done">
            <Switch checked={memory.done} onChange={(done) => draft.edit({ done })} />
          </Property>
        )}
        <Property label="Status">
          <Select value={memory.status} options={STATUSES} onChange={(status) => draft.edit({ status })} />
        </Property>
        <div className="property">
          <span aria-hidden>Workspace</span>
          <button
            type="button"
            className="input truncate"
            title={memory.workspace ?? undefined}
            aria-label={`Workspace: ${workspaceInWords(memory.workspace)}`}
            aria-haspopup="dialog"
            onClick={() => attempt(() => moveMemories([memory.id]))}
          >
            {workspaceInWords(memory.workspace)}
          </button>
        </div>
        <ListProperty
          label="Tags"
          value={memory.tags}
          onChange={(tags) => draft.editTags(tags)}
          suggestions={known.data?.tags.map(({ tag }) => tag)}
        />
        <ScaleProperty
          label="Importance"
          value={memory.importance}
          onChange={(importance) => draft.edit({ importance })}
        />
        <Property label="Valid until">
          <DayInput
            at="end"
            value={memory.valid_until}
            onChange={(valid_until) => draft.edit({ valid_until })}
          />
        </Property>
        <Summary draft={draft} />
      </fieldset>
    </Fold>
  );
}
