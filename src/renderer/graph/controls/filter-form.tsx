import { useState, type ReactNode } from 'react';
import { MAX_LIST_ITEMS, MAX_QUERY_LENGTH } from '../../../shared/limits';
import { MEMORY_STATUSES, MEMORY_TYPES } from '../../../shared/memory';
import { useQuery } from '../../api/use-query';
import {
  Button,
  Checkbox,
  Field,
  Input,
  inWords,
  Select,
  Slider,
  Switch,
  TagInput,
  TypeIcon,
  workspaceInWords,
} from '../../kit';
import { endsBeforeStart, GLOBAL } from '../data/filters';
import { toggled } from '../state';
import { changeFilters, resetFilters, toggleStatus, useFilters } from '../use-filters';

export const LIMITS = [100, 1_000, 5_000, 10_000, 50_000];

function DayField({
  name,
  label,
}: {
  name: 'createdFrom' | 'createdUntil' | 'usedFrom';
  label: string;
}): ReactNode {
  const filters = useFilters();
  const isRefused = name === 'createdUntil' && endsBeforeStart(filters);
  return (
    <Field label={label} error={isRefused ? 'This is before the start, so it is not applied.' : undefined}>
      <Input
        type="date"
        max="9999-12-31"
        value={filters[name]}
        onChange={({ target }) => changeFilters({ [name]: target.value })}
      />
    </Field>
  );
}

function TypeChoices(): ReactNode {
  const { types } = useFilters();
  const counts = useQuery('get_memory_statistics', { scope: 'all' }, { refresh: 'never' }).data
    ?.memories_by_type;
  // The first types stay listed while the form is open, so that a button never vanishes under the pointer.
  const [first] = useState(types);
  return (
    <div className="graph-type-choices" role="group" aria-label="Types">
      <p className="small">Types</p>
      {MEMORY_TYPES.filter((type) => counts?.[type] || first.includes(type)).map((type) => (
        <Button
          key={type}
          size="small"
          aria-pressed={types.includes(type)}
          onClick={() => changeFilters({ types: [...toggled(types, type)] })}
        >
          <TypeIcon type={type} />
          {inWords(type)}
        </Button>
      ))}
    </div>
  );
}

export function FilterForm(): ReactNode {
  const filters = useFilters();
  const tags = useQuery('list_tags', { scope: 'all' }, { refresh: 'records' }).data?.tags ?? [];
  const workspaces = useQuery('list_workspaces', {}, { refresh: 'records' }).data?.workspaces ?? [];
  const workspaceIds = new Set(['', GLOBAL, ...workspaces.map(({ id }) => id), filters.workspace]);
  const nameOf = (id: string): string => (id === '' ? 'All' : workspaceInWords(id === GLOBAL ? null : id));

  return (
    <div className="graph-filters">
      <Field label="Text">
        <Input
          value={filters.text}
          maxLength={MAX_QUERY_LENGTH}
          placeholder="All of these words"
          onChange={({ target }) => changeFilters({ text: target.value })}
        />
      </Field>
      <Field label="Workspace">
        <Select
          value={filters.workspace}
          options={[...workspaceIds].map((value) => ({ value, label: nameOf(value) }))}
          onChange={(workspace) => changeFilters({ workspace })}
        />
      </Field>
      {(['tags', 'entities'] as const).map((name) => (
        <Field key={name} label={inWords(name)}>
          <TagInput
            label={inWords(name)}
            placeholder="Any of these"
            values={filters[name]}
            suggestions={name === 'tags' ? tags.map(({ tag }) => tag) : []}
            onChange={(values) => changeFilters({ [name]: values.slice(0, MAX_LIST_ITEMS) })}
          />
        </Field>
      ))}
      <TypeChoices />
      <DayField name="createdFrom" label="Created from" />
      <DayField name="createdUntil" label="Created until" />
      <DayField name="usedFrom" label="Used since" />
      <Field label={`Least decay score: ${filters.minDecayScore.toFixed(2)}`}>
        <Slider
          value={filters.minDecayScore}
          onChange={(minDecayScore) => changeFilters({ minDecayScore })}
        />
      </Field>
      <div className="graph-filters-row" role="group" aria-label="Statuses">
        {MEMORY_STATUSES.map((status) => (
          <Checkbox
            key={status}
            label={inWords(status)}
            checked={filters.statuses.includes(status)}
            onChange={() => toggleStatus(status)}
          />
        ))}
        <span className="grow" />
        <Switch
          label="Unlinked"
          checked={filters.unlinked}
          onChange={(unlinked) => changeFilters({ unlinked })}
        />
      </div>
      <div className="graph-filters-row graph-filters-foot">
        <Select
          aria-label="Limit"
          value={String(filters.limit)}
          options={[...new Set([...LIMITS, filters.limit])].map((limit) => ({
            value: String(limit),
            label: `Show up to ${limit.toLocaleString('en')}`,
          }))}
          onChange={(limit) => changeFilters({ limit: Number(limit) })}
        />
        <span className="grow" />
        <Button variant="ghost" onClick={resetFilters}>
          Reset
        </Button>
      </div>
    </div>
  );
}
