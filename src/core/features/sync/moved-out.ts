/** Finds the memories that the person has moved out of a team's sight, and takes back what they left behind. */
import { isErased, type Cells } from '../../kernel/cells';
import { deviceOf } from '../../kernel/clock';
import { idInKey, isPrivatePlace, parseKey } from '../../kernel/keys';
import { colleagueOf, ownDevices, readPeople } from '../../kernel/people';
import { keysWithId, lastChange, readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { readFields } from '../../model/memory/fields';
import { digestOfKey } from '../../model/memory/move';
import { isAllColleagues, takeBack } from '../../model/memory/take-back';
import { knownKeysWithId } from './known-records';
import { ScopeGate } from './scope-gate';
import type { RemoteState } from './state';

const AT_ONCE = 200;
const CHANGES_AT_ONCE = 50_000;

/** The records of the memory that the team has or would get, and that lead to nothing that it gets. */
function leftBehind(store: Store, remote: RemoteState, gate: ScopeGate, moved: string): string[] {
  const { db } = store;
  const id = idInKey(moved);
  const onRemote = knownKeysWithId(remote, id);
  const family = [...new Set([...keysWithId(db, 'memory', id), ...onRemote])];
  const cellsOf = (key: string): Cells => readCells(db, 'memory', key) ?? {};
  const isShared = (key: string): boolean => onRemote.includes(key) || gate.carries(parseKey(key).place);
  /** A colleague made the same move, to a scope that this device does not share with them. */
  const isOthersOnly = (key: string): boolean =>
    onRemote.includes(key) && !gate.mayLeave({ kind: 'memory', id: key, cells: {} });

  /** Follows the moves to their end. Only the author of the last one knows for sure that it left. */
  function hasLeft(key: string, trail: readonly string[] = []): boolean {
    const cells = cellsOf(key);
    const move = readFields(cells).moved;
    if (!cells.moved || !move) return false;
    const next = family.find((other) => digestOfKey(other) === move.to);
    if (next && isShared(next) && !isOthersOnly(next) && !isErased(cellsOf(next)) && !trail.includes(next))
      return hasLeft(next, [...trail, key]);
    return ownDevices(db).has(deviceOf(cells.moved[0])) || !colleagueOf(readPeople(db), move.by);
  }
  const shared = family.filter((key) => !isPrivatePlace(parseKey(key).place) && isShared(key));
  const left = shared.filter((key) => hasLeft(key));
  // It then lies in the team's trash, unless a colleague's move would hide it there.
  return left.length && !shared.some(isOthersOnly) && isAllColleagues(store, shared) ? [] : left;
}

/** Looks through the next changes. False if more are left. Call it in the transaction that picks what is sent. */
export function takeBackMovedOut(store: Store, remote: RemoteState): boolean {
  const { db } = store;
  const { examined = 0 } = remote.position;
  const last = lastChange(db);
  if (!remote.hasOthers || examined >= last) return true;
  const end = Math.min(last, examined + CHANGES_AT_ONCE);
  const moves = db.all<{ change: number; id: string }>(
    `SELECT change, id FROM records WHERE change > ? AND change <= ? AND +kind = 'memory' AND instr(cells, '"moved"')
     ORDER BY change LIMIT ?`,
    [examined, end, AT_ONCE],
  );
  const gate = new ScopeGate(store, remote);
  const keys = new Set(moves.flatMap(({ id }) => leftBehind(store, remote, gate, id)));
  if (keys.size) takeBack(store, [...keys]);
  const through = moves.length === AT_ONCE ? (moves.at(-1)?.change ?? end) : end;
  remote.move({ examined: through });
  return through === lastChange(db);
}
