/** Conditions for what relationships say of a memory: that it is replaced, that it works, or that it failed. */
import type { Store } from '../../kernel/store';
import { allOf, type Clause, clause, oneOf } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import { IS_LIVE, WITH_ENDS } from './read';

const SOLVING = "('SOLVES', 'ADDRESSES', 'EFFECTIVE_FOR')";

/** Two disputes with no confirmation bring the default confidence under 0.55. */
const isDisputed = (link: string): string =>
  `(coalesce(${link}.fields ->> '$.confidence', 1) < iif(
     coalesce(${link}.fields ->> '$.counter_evidence_count', 0) > coalesce(${link}.fields ->> '$.validation_count', 0), 0.55, 0.15))`;

/** Of opposite verdicts on one pair, the later stands. */
const isOverruledBy = (types: string, comparison: string): string =>
  `EXISTS (SELECT 1 FROM relationships AS later
     WHERE later.from_memory_id = relationships.from_memory_id AND +later.to_memory_id = relationships.to_memory_id
       AND later.known_type IN ${types} AND NOT later.unlinked AND NOT ${isDisputed('later')}
       AND later.created_at ${comparison} relationships.created_at)`;

const HAS_FAILED_SINCE = isOverruledBy("('INEFFECTIVE_FOR')", '>=');
const HAS_WORKED_SINCE = isOverruledBy(SOLVING, '>');

/** On `relationships`: its source solves its target. */
export const LINK_WORKS = `(known_type IN ${SOLVING} AND NOT ${isDisputed('relationships')} AND NOT ${HAS_FAILED_SINCE})`;

/** On `relationships`: its source was tried for its target, and failed. */
export const LINK_FAILED = `(known_type IN ${SOLVING} AND ${isDisputed('relationships')}
  OR known_type = 'INEFFECTIVE_FOR' AND NOT ${isDisputed('relationships')} AND NOT ${HAS_WORKED_SINCE})`;

export const isOverruled = ({ db }: Store, id: string): boolean =>
  !!db.value(
    `SELECT 1 FROM relationships WHERE id = ?
       AND (known_type IN ${SOLVING} AND ${HAS_FAILED_SINCE} OR known_type = 'INEFFECTIVE_FOR' AND ${HAS_WORKED_SINCE})`,
    [id],
  );

/** On `memories`. `at` is the time by which a link may have ended. */
function isEndOf(end: 'from_memory_id' | 'to_memory_id', link: string, at: string): Clause {
  return clause(
    `EXISTS (SELECT 1 FROM ${WITH_ENDS} WHERE ${end} = memories.id AND ${link} AND ${IS_LIVE.sql}
       AND (relationships.valid_until IS NULL OR relationships.valid_until > ?))`,
    at,
  );
}

const not = ({ sql, params }: Clause): Clause => ({ sql: `NOT (${sql})`, params });

/** It is neither put away nor done. A group can be asked this too. */
export const IS_UNDERWAY = clause("memories.status != 'archived' AND memories.fields ->> '$.done' IS NOT 1");

/** Nor is it expired or replaced. */
const stillHolds = (at: string): Clause =>
  allOf(
    IS_UNDERWAY,
    clause("coalesce(memories.fields ->> '$.valid_until', '~') > ?", at),
    not(isEndOf('to_memory_id', "known_type IN ('SUPERSEDES', 'REPLACES')", at)),
    not(isEndOf('from_memory_id', "known_type = 'DEPRECATED_BY'", at)),
  );

export const isOpen = (at: string): Clause =>
  allOf(stillHolds(at), not(isEndOf('to_memory_id', LINK_WORKS, at)));

export function holdingAmong(store: Store, ids: readonly string[]): Set<string> {
  const { sql, params } = allOf(oneOf('memories.id', ids), stillHolds(now(store)));
  return new Set(store.db.column<string>(`SELECT id FROM memories WHERE ${sql}`, params));
}
