/** Rows that could not be read or sent. Only their names are kept, never what they hold. */
import { SEALED, sealedId } from './codec';
import type { RemoteState } from './state';
import type { SyncRun } from './sync-run';

export interface SetAside {
  kind: string;
  id: string;
  cause: string;
}

export function setAside({ db, id: remote }: RemoteState, { kind, id, cause }: SetAside): void {
  db.run('REPLACE INTO sync_set_aside VALUES (?, ?, ?, ?)', [remote, kind, id, cause]);
}

export const listSetAside = ({ db, id }: RemoteState): SetAside[] =>
  db.all('SELECT kind, id, cause FROM sync_set_aside WHERE remote = ?', [id]);

/** For rows of which the remote now holds a sound version. */
export function clearSetAside(
  { state: { db, id: remote }, remote: { cipher } }: SyncRun,
  rows: readonly Pick<SetAside, 'kind' | 'id'>[],
): void {
  if (!db.value('SELECT 1 FROM sync_set_aside')) return;
  const names = rows.flatMap(({ kind, id }) => [
    [kind, id],
    ...(cipher ? [[SEALED, sealedId(cipher, kind, id)]] : []),
  ]);
  db.run(
    'DELETE FROM sync_set_aside WHERE remote = ? AND (kind, id) IN (SELECT value ->> 0, value ->> 1 FROM json_each(?))',
    [remote, JSON.stringify(names)],
  );
}
