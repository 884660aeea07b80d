import type { Database } from '../../../platform/db/database';
import type { Clause } from '../../../platform/db/sql';

/** Takes memories off the map. The names of their topics may hold their words, and are chosen again. */
export function forgetOnMap(db: Database, { sql, params }: Clause): void {
  const topics = `SELECT topic FROM map_memories WHERE ${sql}`;
  db.run(
    `UPDATE map_topics SET name = NULL WHERE id IN (${topics}) OR id IN (SELECT parent FROM map_topics WHERE id IN (${topics}))`,
    [...params, ...params],
  );
  db.run(`DELETE FROM map_memories WHERE ${sql}`, params);
}
