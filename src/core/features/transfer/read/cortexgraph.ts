/** CortexGraph's two logs. An id's last line wins, and `_deleted` takes it away. */
import { isObject } from '../../../../shared/is-object';
import type { Item } from '../draft';
import { withoutNulls, type Fields, type JsonRecord } from './json-records';
import { toId } from './memory-fields';
import { isLink, plainItem } from './plain';
import type { Reading } from './reading';

export const CORTEX_MEMORIES = 'memories.jsonl';
export const CORTEX_RELATIONS = 'relations.jsonl';

export const isCortexGraph = (fields: Fields): boolean =>
  fields._deleted === true ||
  (typeof fields.created_at !== 'string' && 'relation_type' in fields && 'from_memory_id' in fields) ||
  ('last_used' in fields &&
    'use_count' in fields &&
    isObject(fields.meta) &&
    ('tags' in fields.meta || !('tags' in fields)) &&
    !('title' in fields));

function memoryFields({ meta, review_priority: _computed, ...fields }: Fields): Fields {
  if (!isObject(meta)) return { use_count: 0, ...withoutNulls({ ...fields, meta: meta ?? null }) };
  const { extra, context, ...raised } = withoutNulls(meta);
  return {
    use_count: 0,
    ...raised,
    ...withoutNulls(fields),
    ...(context !== undefined && {
      context: typeof context === 'string' && context ? { note: context } : context,
    }),
    ...(extra !== undefined && { meta: extra }),
  };
}

function relationFields({ strength = 1, ...fields }: Fields): Fields {
  if (!(Number(strength) > 1)) return { ...fields, strength };
  return { ...fields, strength: 1, original_strength: strength };
}

export function cortexGraphItem(record: JsonRecord, reading: Reading): Item | undefined {
  const { fields, place } = record;
  const logId = toId(fields.id);
  const isRelation = place.file === CORTEX_RELATIONS || isLink(record);
  if (fields._deleted === true && logId) return { kind: 'removal', logId, place };
  const item = plainItem(
    { ...record, fields: isRelation ? relationFields(fields) : memoryFields(fields) },
    reading,
  );
  return item && logId ? { ...item, logId } : item;
}
