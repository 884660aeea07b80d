import { X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { decayScore, MAX_STRENGTH, reviewPriority } from '../../shared/decay';
import { MAX_NOTE_LENGTH } from '../../shared/limits';
import { CONTEXT_LISTS, type Memory } from '../../shared/memory';
import { plural } from '../../shared/plural';
import type { Author } from '../../shared/values';
import { useQuery } from '../api/use-query';
import { authorInWords, fullTime, IconButton, inWords, RelativeTime } from '../kit';
import { JsonProperty } from './json-property';
import type { FieldsProps } from './properties';
import { Fact, Fold, ListProperty, ScaleProperty, TextProperty } from './property-rows';

const CONTEXT_TEXTS = {
  project_path: 'Project path',
  working_directory: 'Directory',
  git_branch: 'Git branch',
  git_commit: 'Git commit',
  session_id: 'Session',
  user_id: 'User',
  timestamp: 'Timestamp',
};
const CONTEXT_KEYS = new Set(['note', ...CONTEXT_LISTS, ...Object.keys(CONTEXT_TEXTS)]);

const inText = (value: unknown): string =>
  typeof value === 'string' ? value : (JSON.stringify(value) ?? '');

function Moment({ label, at, by }: { label: string; at: string; by: Author }): ReactNode {
  return (
    <Fact label={label}>
      {fullTime(at)}
      <div className="muted small">{authorInWords(by)}</div>
    </Fact>
  );
}

function Use({ memory }: { memory: Memory }): ReactNode {
  const settings = useQuery('get_review_settings', {}, { refresh: 'never' });
  const [nowMs] = useState(Date.now);
  const score = decayScore(memory, nowMs, settings.data?.decay_model);
  return (
    <>
      <Fact label="Used">{plural(memory.use_count, 'time')}</Fact>
      <Fact label="Last used">
        <RelativeTime at={memory.last_used} />
      </Fact>
      <Fact label="Across domains">{plural(memory.cross_domain_count, 'time')}</Fact>
      <Fact label="Reviewed">{plural(memory.review_count, 'time')}</Fact>
      <Fact label="Last review">{memory.last_review_at && <RelativeTime at={memory.last_review_at} />}</Fact>
      <Fact label="Decay score">{score.toFixed(2)}</Fact>
      <Fact label="Review priority">{reviewPriority(score).toFixed(2)}</Fact>
    </>
  );
}

function Context({ draft, memory: { context }, isLocked }: FieldsProps): ReactNode {
  const set = (key: string, value: string | string[]): void => draft.edit({ context: { [key]: value } });
  return (
    <Fold title="Context">
      <fieldset className="properties" disabled={isLocked}>
        <TextProperty
          label="Note"
          value={inText(context.note)}
          maxLength={MAX_NOTE_LENGTH}
          onChange={(text) => set('note', text)}
        />
        {CONTEXT_LISTS.map((key) => (
          <ListProperty
            key={key}
            label={inWords(key)}
            value={context[key] ?? []}
            onChange={(list) => set(key, list)}
          />
        ))}
        {Object.entries(CONTEXT_TEXTS).map(([key, label]) => (
          <TextProperty
            key={key}
            label={label}
            value={inText(context[key])}
            onChange={(text) => set(key, text)}
          />
        ))}
        {Object.entries(context)
          .filter(([key]) => !CONTEXT_KEYS.has(key))
          .map(([key, value]) => (
            <Fact key={key} label={inWords(key)}>
              {inText(value)}
            </Fact>
          ))}
      </fieldset>
    </Fold>
  );
}

/** Every field that the top of the panel leaves out. */
export function Details({ draft, memory, isLocked }: FieldsProps): ReactNode {
  return (
    <>
      <Fold title="Details">
        <fieldset className="properties" disabled={isLocked}>
          <Moment label="Created" at={memory.created_at} by={memory.created_by} />
          <Moment label="Updated" at={memory.updated_at} by={memory.updated_by} />
          <ScaleProperty
            label="Confidence"
            value={memory.confidence}
            onChange={(confidence) => draft.edit({ confidence })}
          />
          <ScaleProperty
            label="Effectiveness"
            value={memory.effectiveness}
            onChange={(effectiveness) => draft.edit({ effectiveness })}
          >
            {memory.effectiveness !== null && (
              <IconButton
                icon={X}
                size="small"
                label="Clear the rating"
                onClick={() => draft.edit({ effectiveness: null })}
              />
            )}
          </ScaleProperty>
          <ScaleProperty
            label="Strength"
            value={memory.strength}
            max={MAX_STRENGTH}
            onChange={(strength) => draft.edit({ strength })}
          />
          <Use memory={memory} />
          <ListProperty
            label="Entities"
            value={memory.entities}
            onChange={(entities) => draft.edit({ entities })}
          />
          <TextProperty
            label="Source"
            value={memory.source ?? ''}
            onChange={(text) => draft.edit({ source: text || null })}
          />
          <JsonProperty label="Meta" value={memory.meta} onChange={(meta) => draft.edit({ meta })} />
          <Fact label="Id">
            <code>{memory.id}</code>
          </Fact>
        </fieldset>
      </Fold>
      <Context {...{ draft, memory, isLocked }} />
    </>
  );
}
