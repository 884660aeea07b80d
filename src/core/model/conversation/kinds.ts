import { type Cells, isErased, type StoredRecord } from '../../kernel/cells';
import { nextGeneration, parseKey, placeOf } from '../../kernel/keys';
import { type Kind, ownerInId, rekeyRecord } from '../../kernel/kinds';
import { readCells } from '../../kernel/read';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { aboutIn, conversationId, idOfTurn, saidIn, STORED } from './records';

interface TurnIndex {
  index: (db: Database, turns: readonly { row: number; content: string }[]) => void;
  forget: (db: Database, row: number) => void;
}

const textIn = (cells: Cells, name: string): string | null => {
  const value = cells[name]?.[1];
  return typeof value === 'string' ? value : null;
};

function projectConversation(db: Database, { id: key, cells }: StoredRecord): void {
  const id = conversationId(key);
  db.run('DELETE FROM conversations WHERE id = ?', [id]);
  db.run('DELETE FROM conversation_memories WHERE conversation = ?', [id]);
  const about = aboutIn(cells);
  if (!about) return;
  const { workspace, client, folder } = about;
  db.insertAll('INSERT INTO conversations', [
    [id, key, workspace, client, textIn(cells, 'trashed'), folder, textIn(cells, 'title')],
  ]);
  db.insertAll(
    'INSERT INTO conversation_memories',
    Object.keys(cells)
      .filter((name) => name.startsWith(STORED))
      .map((name) => {
        const [at = '', turn = null] = textIn(cells, name)?.split(' ') ?? [];
        return [id, name.slice(STORED.length), at, turn];
      }),
  );
}

const conversation: Kind = {
  staysOnDevice: true,
  keepsPresentOnRestore: true,
  faultOf({ id, cells }) {
    const about = aboutIn(cells);
    return isErased(cells) || (about && parseKey(id).place === placeOf(about.workspace))
      ? undefined
      : 'It does not say where it was held.';
  },
  project: (db, records) => records.forEach((record) => projectConversation(db, record)),
  /** What was said after the eraser last looked goes on as a conversation of its own, without the title. */
  rescue(store, [own, ...turns], wasSeen) {
    const unseen = turns.filter(({ cells: { said } }) => said && wasSeen && !wasSeen('turn', said[0]));
    const about = own?.cells.about;
    if (!about || unseen.length === 0) return [];
    let key = nextGeneration(own.id);
    while (isErased(readCells(store.db, own.kind, key))) key = nextGeneration(key);
    return [{ ...own, cells: { about } }, ...unseen].map((record) =>
      rekeyRecord(store.kinds, record, () => key),
    );
  },
};

const nameOf = (recordId: string): [id: string, session: string] => [
  idOfTurn(recordId),
  conversationId(ownerInId(recordId)),
];

const turn = ({ index, forget }: TurnIndex): Kind => ({
  owner: { kind: 'conversation' },
  staysOnDevice: true,
  keepsPresentOnRestore: true,
  countedAs: 'passages',
  faultOf: ({ id, cells }) =>
    saidIn(cells) && ownerInId(id) !== id ? undefined : 'It holds no readable text.',
  project(db, records) {
    const last = db.value<number | null>('SELECT max(row) FROM turns') ?? 0;
    db.insertAll(
      'INSERT OR IGNORE INTO turns (id, session, created_at, role, content)',
      records.flatMap(({ id, cells }) => {
        const said = saidIn(cells);
        return said ? [[...nameOf(id), said.at, said.role, said.text]] : [];
      }),
    );
    index(
      db,
      jsonRows(db, "SELECT json_object('row', row, 'content', content) AS json FROM turns WHERE row > ?", [
        last,
      ]),
    );
  },
  remove(db, recordId) {
    const row = db.value<number>('SELECT row FROM turns WHERE id = ? AND session = ?', nameOf(recordId));
    db.run('INSERT OR IGNORE INTO erased_turns VALUES (?)', [idOfTurn(recordId)]);
    if (row === undefined) return;
    db.run('DELETE FROM turns WHERE row = ?', [row]);
    forget(db, row);
  },
});

export const conversationKinds = (index: TurnIndex): [string, Kind][] =>
  Object.entries({ conversation, turn: turn(index) });
