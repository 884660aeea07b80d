/** The records that a remote has or had, by their names alone. What hangs on another is not listed. */
import { isErased, type StoredRecord } from '../../kernel/cells';
import { idInKey, isKey, isPrivatePlace, parseKey, workspaceOfScope } from '../../kernel/keys';
import type { Kinds } from '../../kernel/kinds';
import { scopeOf } from '../../model/memory/fields';
import { GLOBAL } from './scopes';
import type { RemoteState } from './state';

export const isKnownToRemote = ({ db, id }: RemoteState, key: string): boolean =>
  db.value('SELECT 1 FROM sync_known WHERE remote = ? AND id = ?', [id, key]) !== undefined;

export const knownKeysWithId = ({ db, id: remote }: RemoteState, id: string): string[] =>
  db
    .column<string>("SELECT id FROM sync_known WHERE remote = ?1 AND id > ?2 || '~' AND id < ?2 || '~g'", [
      remote,
      id,
    ])
    .filter((key) => idInKey(key) === id);

/** What is `offered` may have arrived even if no answer comes, and is counted only once it is `held`. */
export function noteKnown(
  remote: RemoteState,
  kinds: Kinds,
  records: readonly StoredRecord[],
  state: 'offered' | 'held',
): void {
  const rows = records
    .filter(({ kind }) => !kinds.get(kind)?.owner)
    .map(({ kind, id, cells }) => {
      const isCounted = state === 'held' && kind === 'memory' && !isErased(cells);
      return [id, kind, isCounted ? (workspaceOfScope(scopeOf(cells)) ?? GLOBAL) : null];
    });
  if (rows.length === 0) return;
  remote.db.run(
    `INSERT INTO sync_known SELECT ?, value ->> 0, value ->> 1, value ->> 2, ? FROM json_each(?) WHERE TRUE
     ON CONFLICT DO ${state === 'held' ? 'UPDATE SET scope = excluded.scope WHERE scope IS NOT excluded.scope' : 'NOTHING'}`,
    [remote.id, Number(state === 'offered'), JSON.stringify(rows)],
  );
}

/** The records that reached the remote from this device, and the private ones, whichever device sent them. */
export const recordsToReconsider = ({ db, id }: RemoteState): Pick<StoredRecord, 'kind' | 'id'>[] =>
  db
    .all<{ kind: string; id: string; sent_first: number }>(
      'SELECT kind, id, sent_first FROM sync_known WHERE remote = ?',
      [id],
    )
    .filter((row) => row.sent_first || (isKey(row.id) && isPrivatePlace(parseKey(row.id).place)));

export const countOnRemote = ({ db, id }: RemoteState): { scope: string; count: number }[] =>
  db.all('SELECT scope, count(*) AS count FROM sync_known WHERE remote = ? AND scope NOT NULL GROUP BY 1', [
    id,
  ]);
