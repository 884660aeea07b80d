import type { MemoryFilter, MemoryCard } from '../../../shared/memory';
import type { memoryOperations } from '../../../shared/operations/memory';
import type { overviewOperations } from '../../../shared/operations/overview';
import { sum } from '../../../shared/sum';
import { DAY_MS } from '../../../shared/time';
import { VERSION } from '../../../shared/version';
import type { Feature } from '../../kernel/call';
import { MEMORY_DEFAULTS } from '../../model/memory/fields';
import { filterClause } from '../../model/memory/filter';
import { countByType, latestRows } from '../../model/memory/listing';
import { NO_PLACEHOLDER } from '../../model/memory/placeholders';
import { cardsOfRows, countMemories } from '../../model/memory/read';
import { countRelationships, IS_LIVE, visibleClause, WITH_ENDS } from '../../model/relationship/read';
import { isOpen } from '../../model/relationship/standing';
import { callerWorkspace } from '../../model/workspace/scope';
import type { Database } from '../../platform/db/database';
import { allOf, clause, type Clause } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import { countConflicts } from '../conflicts/conflict-count';
import { colleagueChanges } from '../review/colleague-changes';
import { FORMAT_VERSION } from '../storage/migrate';
import { folded, listMemories, listMemoryIds } from './list-memories';

const RECENT_SHOWN = 10;
const OPEN_PROBLEMS: MemoryFilter = {
  memory_types: ['problem', 'error'],
  statuses: ['active', 'promoted'],
  done: false,
};

/** Counts by the values of a column, largest first. */
function tally(db: Database, column: string, from: string, where: Clause): Map<string, number> {
  const rows = db.all<{ name: string; total: number }>(
    `SELECT ${column} AS name, count(*) AS total FROM ${from} WHERE ${where.sql} GROUP BY 1 ORDER BY 2 DESC, 1`,
    where.params,
  );
  return new Map(rows.map(({ name, total }) => [name, total]));
}

export const overviewFeature: Feature<
  typeof overviewOperations & Pick<typeof memoryOperations, 'list_memories' | 'list_memory_ids'>
> = {
  handlers: {
    list_memories: listMemories,
    list_memory_ids: (call, input) => ({ memory_ids: listMemoryIds(call, input) }),

    get_status(call) {
      const { db, environment } = call.store;
      return db.read(() => ({
        version: VERSION,
        format_version: FORMAT_VERSION,
        database: db.path,
        device: environment.deviceName,
        workspace: callerWorkspace(call),
        memories: countMemories(db, allOf(clause('trashed_at IS NULL'), NO_PLACEHOLDER)),
        relationships: countRelationships(db, IS_LIVE),
        trashed: countMemories(db, clause('trashed_at IS NOT NULL')),
        conflicts: countConflicts(db),
      }));
    },

    get_memory_statistics(call, scope) {
      const { db } = call.store;
      const memories = filterClause(call, scope);
      const relationships = visibleClause(call, scope);
      const average = (value: string): number | null =>
        db.value<number | null>(
          `SELECT round(avg(${value}), 3) FROM memories WHERE ${memories.sql}`,
          memories.params,
        ) ?? null;
      return db.read(() => ({
        total_memories: countMemories(db, memories),
        total_relationships: countRelationships(db, relationships),
        memories_by_type: Object.fromEntries(countByType(call, scope)),
        memories_by_status: Object.fromEntries(tally(db, 'status', 'memories', memories)),
        relationships_by_type: Object.fromEntries(tally(db, 'known_type', WITH_ENDS, relationships)),
        average_importance: average('importance'),
        average_confidence: average(`coalesce(fields ->> '$.confidence', ${MEMORY_DEFAULTS.confidence})`),
      }));
    },

    get_recent_activity(call, { days, project, ...scope }) {
      const { db, nowMs } = call.store;
      const inScope = { ...scope, project_path: project };
      const recent = { ...inScope, updated_after: new Date(nowMs() - days * DAY_MS).toISOString() };
      const latest = (filter: MemoryFilter, also?: Clause): MemoryCard[] =>
        cardsOfRows(db, latestRows(call, filter, RECENT_SHOWN, also));
      return db.read(() => {
        const counts = countByType(call, recent);
        return {
          days,
          total: sum([...counts.values()]),
          memories_by_type: Object.fromEntries(counts),
          memories: latest(recent),
          colleague_changes: colleagueChanges(call, { ...scope, days, limit: RECENT_SHOWN }).changes,
          unsolved_problems: latest({ ...inScope, ...OPEN_PROBLEMS }, isOpen(now(call.store))),
        };
      });
    },

    list_tags(call, { query, limit, ...scope }) {
      const counts = tally(
        call.store.db,
        'tag',
        'memory_tags JOIN memories USING (row)',
        filterClause(call, scope),
      );
      const wanted = folded(query).trim();
      const found = [...counts].filter(([tag]) => folded(tag).includes(wanted));
      if (wanted) found.sort(([a], [b]) => Number(folded(b) === wanted) - Number(folded(a) === wanted));
      return { tags: found.slice(0, limit).map(([tag, memories]) => ({ tag, memories })) };
    },
  },
};
