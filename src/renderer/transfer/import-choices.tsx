import type { ReactNode } from 'react';
import type { Input } from '../../shared/operations';
import type { ColumnField, DateOrder, ImportReport } from '../../shared/operations/transfer';
import { plural } from '../../shared/plural';
import { PERSONAL } from '../../shared/scopes';
import { describeResembled, describeScope } from '../../shared/transfer-words';
import { useQuery } from '../api/use-query';
import { Checkbox, Field, Select } from '../kit';
import { baseName } from './picked';

export type Choices = Omit<Input<'import_memories'>, 'path' | 'upload_id' | 'dry_run' | 'format'>;

const MAX_SCOPES_SHOWN = 3;
const GLOBAL = ':global';

const DATE_ORDERS = [
  { value: '', label: 'Choose…' },
  { value: 'dmy', label: 'Day first: 1 February' },
  { value: 'mdy', label: 'Month first: January 2' },
] as const;

const COLUMN_LABELS: [ColumnField, string][] = [
  ['content', 'Text'],
  ['title', 'Title'],
  ['tags', 'Tags'],
  ['created_at', 'Date'],
];

interface Props {
  report: ImportReport;
  choices: Choices;
  onChange: (change: Choices) => void;
}

function ScopeChoice({ report: { scopes, format }, choices, onChange }: Props): ReactNode {
  const workspaces = useQuery('list_workspaces', {}, { refresh: 'never' }).data?.workspaces ?? [];
  const hasConversations = format === 'conversations';
  const hint = scopes.slice(0, MAX_SCOPES_SHOWN).map((scope, index) => (
    <span key={index} className="import-scope">
      {scopes.length > 1 && `${scope.count.toLocaleString('en')}: `}
      {describeScope(scope)}
      {index === MAX_SCOPES_SHOWN - 1 &&
        scopes.length > MAX_SCOPES_SHOWN &&
        ` And ${plural(scopes.length - MAX_SCOPES_SHOWN, 'other scope')}.`}
    </span>
  ));
  return (
    <Field label="Scope" hint={hint}>
      <Select
        value={
          choices.scope ? { global: GLOBAL, personal: PERSONAL }[choices.scope] : (choices.workspace ?? '')
        }
        onChange={(value) => {
          const scope = value === GLOBAL ? 'global' : value === PERSONAL ? 'personal' : undefined;
          onChange({ scope, workspace: scope ? undefined : value || undefined });
        }}
        options={[
          {
            value: '',
            label: hasConversations
              ? 'The project that each was held in'
              : 'Where the file says, else global',
          },
          ...(hasConversations ? [] : [{ value: GLOBAL, label: 'Global' }]),
          { value: PERSONAL, label: 'Personal' },
          ...workspaces
            .filter(({ id }) => id !== PERSONAL)
            .map(({ id, name }) => ({ value: id, label: name })),
        ]}
      />
    </Field>
  );
}

function ColumnChoices({ report: { table }, choices, onChange }: Props): ReactNode {
  if (!table) return null;
  return (
    <fieldset className="import-columns">
      <legend className="visually-hidden">Columns</legend>
      {COLUMN_LABELS.map(([field, label]) => (
        <Field key={field} label={`${label} column`}>
          <Select
            value={choices.columns?.[field] ?? table.columns[field] ?? ''}
            onChange={(heading) =>
              onChange({ columns: { ...choices.columns, [field]: heading || undefined } })
            }
            options={[
              ...(table.columns[field] && !choices.columns?.[field]
                ? []
                : [{ value: '', label: field === 'content' ? 'Choose…' : 'None' }]),
              ...table.headings.map((heading) => ({ value: heading, label: heading })),
            ]}
          />
        </Field>
      ))}
    </fieldset>
  );
}

/** What the source has that was deleted permanently. Empty if there is nothing. */
const describeErased = ({ erased, passages }: ImportReport): string =>
  [erased && plural(erased, 'memory'), passages.erased && plural(passages.erased, 'passage')]
    .filter(Boolean)
    .join(' and ');

/** Only those that bear on what the dry run found. */
export function ImportChoices(props: Props): ReactNode {
  const { report, choices, onChange } = props;
  const { resembles, scopes } = report;
  return (
    <div className="import-choices">
      <ColumnChoices {...props} />
      <ScopeChoice {...props} />
      {(report.ambiguous_dates || choices.date_order) && (
        <Field label="How to read 01/02/2026">
          <Select<DateOrder | ''>
            value={choices.date_order ?? ''}
            onChange={(order) => onChange({ date_order: order || undefined })}
            options={DATE_ORDERS}
          />
        </Field>
      )}
      {(choices.private || scopes.some(({ teams }) => teams.length > 0)) && (
        <Checkbox
          label="Keep them private"
          checked={choices.private ?? false}
          onChange={(isPrivate) => onChange({ private: isPrivate })}
        />
      )}
      {(resembles || choices.same_source !== undefined) && (
        <Checkbox
          label={`This is a newer version of ${resembles ? describeResembled(resembles.name && baseName(resembles.name)) : 'an earlier import'}: update its memories`}
          checked={choices.same_source ?? resembles?.same_source ?? false}
          onChange={(same_source) => onChange({ same_source })}
        />
      )}
      {describeErased(report) && (
        <Checkbox
          label={`Bring back ${describeErased(report)} that you deleted permanently`}
          checked={choices.include_erased ?? false}
          onChange={(include_erased) => onChange({ include_erased })}
        />
      )}
    </div>
  );
}
