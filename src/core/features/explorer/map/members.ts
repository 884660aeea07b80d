/** The memories that the map covers, with what it holds of each. */
import { MAPPED_UNASKED, type Position } from '../../../../shared/operations/explorer';
import { MINUTE_MS } from '../../../../shared/time';
import type { Call } from '../../../kernel/call';
import { NO_PLACEHOLDER } from '../../../model/memory/placeholders';
import type { Database } from '../../../platform/db/database';
import { clause, oneOf } from '../../../platform/db/sql';
import { POSITION_JSON, toPosition } from '../positions';
import { selectTuples } from '../rows';
import { drawnRelationships } from '../selection';
import type { Neighbour } from './neighbours';

const SETTLING_MS = 15 * MINUTE_MS;
const VERSION = "text_hash || ' ' || updated_at";

const UNREAD: Neighbour[] = [];

/** On what grounds this device placed a memory. */
export interface Placing {
  atMs: number;
  x: number;
  y: number;
  links: number;
  isAlone: boolean;
  version: string;
  topic: number;
  embedded: boolean;
}

export interface Member {
  row: number;
  id: string;
  version: string;
  hasVector: boolean;
  /** The version that the map has seen, if any. */
  mappedVersion: string | null;
  embedded: boolean;
  topic: number;
  placing: Placing | null;
  position: Position | null;
  /** Filled by `readNeighbours`, since a look for work needs none. */
  near: Neighbour[];
}

/** It stands where this device put it a short while ago. */
export const isSettling = ({ placing, position }: Member, nowMs: number): boolean =>
  !!placing &&
  nowMs - placing.atMs < SETTLING_MS &&
  !position?.pinned &&
  position?.x === placing.x &&
  position.y === placing.y;

type Tuple = [
  number,
  string,
  string,
  number,
  string | null,
  number | null,
  number | null,
  Placing | null,
  unknown,
];

export function readMembers(db: Database, alsoIds: readonly string[]): Member[] {
  const also = oneOf('memories.id', alsoIds);
  return selectTuples<Tuple>(
    db,
    `row, memories.id, ${VERSION}, EXISTS (SELECT 1 FROM passages WHERE passages.row = memories.row),
     version, embedded, topic, json(placed), ${POSITION_JSON}`,
    clause(
      `memories LEFT JOIN map_memories USING (row) WHERE trashed_at IS NULL AND ${NO_PLACEHOLDER.sql} AND (version NOT NULL OR ${also.sql}
         OR row IN (SELECT row FROM memories WHERE trashed_at IS NULL ORDER BY updated_at DESC, row DESC LIMIT ${MAPPED_UNASKED}))`,
      ...also.params,
    ),
  )
    .map(([row, id, version, hasVector, mappedVersion, embedded, topic, placing, cell]) => ({
      row,
      id,
      version,
      hasVector: !!hasVector,
      mappedVersion,
      embedded: !!embedded,
      topic: topic ?? 0,
      placing,
      position: toPosition(cell),
      near: UNREAD,
    }))
    .sort((a, b) => a.row - b.row);
}

/** For the members that have none yet. */
export function readNeighbours(db: Database, members: readonly Member[]): void {
  const lacking = members.filter(({ near }) => near === UNREAD);
  if (lacking.length === 0) return;
  const held = new Map(selectTuples<[number, Neighbour[]]>(db, 'row, json(near)', clause('map_memories')));
  for (const member of lacking) member.near = held.get(member.row) ?? [];
}

export const readLinks = (call: Call): [fromRow: number, toRow: number][] =>
  selectTuples(call.store.db, 'source.row, target.row', drawnRelationships(call));

/** Call it inside a write. A memory that was erased meanwhile is left out. */
export function saveMembers(db: Database, members: readonly Member[]): void {
  const rows = members.map(({ row, mappedVersion, embedded, topic, placing, near }) => [
    row,
    mappedVersion,
    embedded,
    topic,
    placing,
    near,
  ]);
  db.run(
    `REPLACE INTO map_memories SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5
     FROM json_each(?) WHERE EXISTS (SELECT 1 FROM memories WHERE row = value ->> 0)`,
    [JSON.stringify(rows)],
  );
}

export function savePlacings(db: Database, members: readonly Member[]): void {
  db.run('UPDATE map_memories SET placed = value ->> 1 FROM json_each(?) WHERE row = value ->> 0', [
    JSON.stringify(members.map(({ row, placing }) => [row, placing])),
  ]);
}
