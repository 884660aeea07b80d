/**
 * Records as rows of the remote, and back. All that crosses the wire does so here. The remote is input: a
 * row is checked before anything trusts it.
 */
import { MAX_ID_LENGTH, MAX_NESTING_DEPTH } from '../../../shared/limits';
import type { Cells, StoredRecord } from '../../kernel/cells';
import { isStamp } from '../../kernel/clock';
import { idInKey, isKey } from '../../kernel/keys';
import { keysOf, type Kinds } from '../../kernel/kinds';
import type { IncomingRecord } from '../../kernel/record-rows';
import { isInFormat1, keyInFormat1, unplacedKey, upgradeRecord } from '../storage/format-1';
import type { Cipher } from './cipher';
import { aboutDeviceSchema, DEVICE, type KnownDevice } from './devices';
import type { RemoteRow } from './remote';
import type { OutgoingRow } from './row-parts';
import type { SetAside } from './set-aside';

/** A cell wraps a value in a few levels of its own. */
const MAX_DEPTH = MAX_NESTING_DEPTH + 8;
const UNFIT_FOR_AN_ID = /[\p{Cc}\p{Cs}\uFFFF]/u;
/** The kind of every row of an encrypted remote. One that still has it after it was opened is not what was sent. */
export const SEALED = 'sealed';
const TAMPERED = 'It was changed, or put in the place of another, by someone without the key.';

export interface RemoteRecord extends IncomingRecord {
  version: number;
}

export interface Decoded {
  records: RemoteRecord[];
  /** Yet to be given their keys. */
  inFormat1: RemoteRecord[];
  devices: KnownDevice[];
  setAside: SetAside[];
  /** Rows of kinds that this release does not know. */
  unknown: Pick<RemoteRow, 'kind' | 'version'>[];
}

/** A row is filed under the ids in its keys, so that all of one memory lies together, whatever format or scope it is in. */
export function encodeRecord(kinds: Kinds, record: StoredRecord): OutgoingRow {
  const [owner = record.id, otherOwner = null] = keysOf(kinds, record).map(idInKey);
  return [owner, otherOwner, record.kind, record.id, JSON.stringify(record.cells)];
}

export const sealedId = (cipher: Cipher, kind: string, id: string): string => cipher.nameOf(`${kind} ${id}`);

export function sealRows(cipher: Cipher, rows: readonly OutgoingRow[]): OutgoingRow[] {
  const owners = new Map<string, string>();
  function nameOwner(id: string): string {
    if (!owners.has(id)) owners.set(id, cipher.nameOf(id));
    return owners.get(id) as string;
  }
  const named = rows.map(([owner, other, kind, id, cells]) => {
    const names = [
      nameOwner(owner),
      other === null ? null : nameOwner(other),
      sealedId(cipher, kind, id),
    ] as const;
    return { names, place: names.join(' '), text: `${JSON.stringify([kind, id])}\n${cells}` };
  });
  const sealed = cipher.seal(named);
  return named.map(({ names: [owner, other, id] }, at) => [owner, other, SEALED, id, sealed[at] as string]);
}

/** In place of its id, a sealed row is read with all that it is bound to. */
export const PLACE_OF_SEALED = "owner || ' ' || coalesce(other_owner, '') || ' ' || id";

export function openRow(cipher: Cipher, row: RemoteRow): RemoteRow {
  const text = row.kind === SEALED && row.cells !== null ? cipher.open(row.cells, row.id) : undefined;
  if (text === undefined)
    return { ...row, kind: SEALED, id: row.id.slice(row.id.lastIndexOf(' ') + 1), cells: null };
  const end = text.indexOf('\n');
  const [kind, id] = JSON.parse(text.slice(0, end)) as unknown[];
  return {
    version: row.version,
    bytes: row.bytes,
    kind: String(kind),
    id: String(id),
    cells: text.slice(end + 1),
  };
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

function isShallow(value: unknown, depth: number): boolean {
  if (!isObject(value)) return true;
  if (depth === 0) return false;
  for (const key in value) if (!isShallow(value[key], depth - 1)) return false;
  return true;
}

function parseCells(json: string | null): Cells | undefined {
  try {
    const cells: unknown = JSON.parse(json ?? '');
    if (!isObject(cells) || Array.isArray(cells) || !isShallow(cells, MAX_DEPTH)) return undefined;
    const isCell = (cell: unknown): boolean => Array.isArray(cell) && cell.length >= 2 && isStamp(cell[0]);
    return Object.values(cells).every(isCell) ? (cells as Cells) : undefined;
  } catch {
    return undefined;
  }
}

const isId = (id: string): boolean => id !== '' && id.length <= MAX_ID_LENGTH && !UNFIT_FOR_AN_ID.test(id);

function faultOf(kinds: Kinds, record: StoredRecord): string | undefined {
  const kind = kinds.get(record.kind) ?? {};
  const goesByKeys = kind.owner !== undefined || kind.placesOf === undefined;
  if (record.cells.erased && (kind.owner || !goesByKeys))
    return 'A row of its kind cannot be deleted permanently.';
  const isNamed = !goesByKeys || keysOf(kinds, record).every((key) => isKey(key) && isId(idInKey(key)));
  return (
    kind.faultOf?.(record) ??
    (isNamed ? undefined : 'Its id is empty, too long, or holds control characters.')
  );
}

/** A row of format 1 is judged as it would be under any key. */
const withSomeKey = (record: StoredRecord): StoredRecord =>
  upgradeRecord(record, (id) =>
    record.kind === 'memory' ? keyInFormat1(id, record.cells) : unplacedKey(id),
  );

function toDevice(id: string, { seen }: Cells): KnownDevice[] {
  const about = aboutDeviceSchema.safeParse(seen?.[1]).data;
  return about ? [{ ...about, id }] : [];
}

export function decodeRows(kinds: Kinds, rows: readonly RemoteRow[]): Decoded {
  const decoded: Decoded = { records: [], inFormat1: [], devices: [], setAside: [], unknown: [] };
  for (const { version, kind, id, cells: json } of rows) {
    if (kind === SEALED) {
      decoded.setAside.push({ kind, id, cause: TAMPERED });
      continue;
    }
    if (kind !== DEVICE && !kinds.has(kind)) {
      decoded.unknown.push({ kind, version });
      continue;
    }
    const cells = parseCells(json);
    if (!cells) {
      decoded.setAside.push({ kind, id, cause: 'It is not a record that Loci can read.' });
    } else if (kind === DEVICE) {
      decoded.devices.push(...toDevice(id, cells));
    } else {
      const record = { kind, id, cells, version, json: json ?? undefined };
      const isOld = isInFormat1(record);
      const cause = faultOf(kinds, isOld ? withSomeKey(record) : record);
      if (cause) decoded.setAside.push({ kind, id, cause });
      else decoded[isOld ? 'inFormat1' : 'records'].push(record);
    }
  }
  return decoded;
}
