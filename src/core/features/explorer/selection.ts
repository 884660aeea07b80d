/** Which memories and relationships a graph shows, as conditions on their tables. */
import type { GraphFilter } from '../../../shared/operations/explorer';
import type { Call } from '../../kernel/call';
import { decayScorer } from '../../model/memory/decay';
import { filterClause } from '../../model/memory/filter';
import { IS_LIVE, WITH_ENDS } from '../../model/relationship/read';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import { textClause } from '../../search/search-index';
import { selectTuples } from './rows';

export const anyOf = (first: Clause, second: Clause): Clause =>
  clause(`(${first.sql}) OR (${second.sql})`, ...first.params, ...second.params);

function hadBegun(asOf: string): Clause {
  return clause(
    "max(coalesce(relationships.fields ->> '$.valid_from', relationships.created_at), source.created_at, target.created_at) <= ?",
    asOf,
  );
}

/** The relationships that are drawn: live, and not ended, now or at a date. It follows FROM. */
export function drawnRelationships({ store }: Call, asOf?: string, where?: Clause): Clause {
  const hasNotEnded = clause('valid_until IS NULL OR valid_until > ?', asOf ?? now(store));
  const { sql, params } = allOf(IS_LIVE, hasNotEnded, asOf && hadBegun(asOf), where);
  return clause(`${WITH_ENDS} WHERE ${sql}`, ...params);
}

export const touchingAny = (ids: readonly string[]): Clause =>
  anyOf(oneOf('from_memory_id', ids), oneOf('to_memory_id', ids));

function isLinked(call: Call, asOf: string | undefined): Clause {
  const { sql, params } = drawnRelationships(
    call,
    asOf,
    clause('from_memory_id = memories.id OR to_memory_id = memories.id'),
  );
  return clause(`EXISTS (SELECT 1 FROM ${sql})`, ...params);
}

function hasDecayScore({ store }: Call, least: number): Clause {
  const score = decayScorer(store);
  const rows = selectTuples<[number, number, number, string]>(
    store.db,
    'row, use_count, strength, last_used',
    clause('memories'),
  ).filter(([, use_count, strength, last_used]) => score({ use_count, strength, last_used }) >= least);
  return oneOf(
    'memories.row',
    rows.map(([row]) => row),
  );
}

function idsAround(
  call: Call,
  { memory_id, depth }: NonNullable<GraphFilter['around']>,
  asOf: string | undefined,
): string[] {
  const reached = new Set([memory_id]);
  let frontier = [memory_id];
  for (let step = 0; step < depth && frontier.length > 0; step++) {
    const ends = selectTuples<string[]>(
      call.store.db,
      'from_memory_id, to_memory_id',
      drawnRelationships(call, asOf, touchingAny(frontier)),
    );
    frontier = [...new Set(ends.flat())].filter((id) => !reached.has(id));
    for (const id of frontier) reached.add(id);
  }
  return [...reached];
}

/** `passing` is what the filters let through; `included` is shown besides, and is never cut by a limit. */
export function selectMemories(call: Call, filter: GraphFilter): Record<'passing' | 'included', Clause> {
  const { text, min_decay_score, include_unlinked, around, include_ids, statuses, as_of } = filter;
  const existed = as_of && clause('memories.created_at <= ?', as_of);
  return {
    passing: allOf(
      filterClause(call, filter),
      statuses.length === 0 && clause('FALSE'),
      text && textClause(text),
      min_decay_score && hasDecayScore(call, min_decay_score),
      around && oneOf('memories.id', idsAround(call, around, as_of)),
      !include_unlinked && isLinked(call, as_of),
      existed,
    ),
    included: allOf(
      oneOf('memories.id', around ? [around.memory_id, ...include_ids] : include_ids),
      clause('memories.trashed_at IS NULL'),
      existed,
    ),
  };
}
