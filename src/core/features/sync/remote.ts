/**
 * What Loci asks of the remote, which stores and orders but never merges. Every read says whether the
 * reader's checkpoint is still part of the remote's history. A push is stored whole, and only if that is
 * so and no memory that it touches was changed after the pusher's cursor. A read may be answered by a replica
 * that lags, so only the primary is believed when it says that a history is lost.
 */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LociError } from '../../../shared/errors';
import { hasCode } from '../../platform/db/storage-errors';
import type { Cipher } from './cipher';
import { openRow, PLACE_OF_SEALED, sealRows } from './codec';
import { isTooMuch, says } from './failures';
import type { Connection, Row, Statement } from './hrana';
import { claimsToBeUnencrypted, keyNeeded } from './recovery-keys';
import {
  DELETE_LEFTOVER_PARTS,
  NEWEST_VERSION,
  REMEMBERED_PUSHES,
  REMOTE_FORMAT,
  setUpStatements,
} from './remote-schema';
import { countParts, insertStatements, MAX_PARTS, PART_LENGTH, type OutgoingRow } from './row-parts';

/** Format 1 wrote rows up to this size in one piece, to servers that took them. */
const MAX_WHOLE_BYTES = 8_000_000;
export const PAGE_BYTES = 2_000_000;
const PAGE_ROWS = 2_000;
/** It may have been one large record that made a page too much. */
const REGROWTH = 1.25;
/** A page carries rows up to this size, so that it stays within the limit on answers. Larger ones follow it. */
const INLINE_BYTES = 3_000;
/** How many columns `loci_state` has, before the one of an encrypted remote. */
const PLAIN_STATE_COLUMNS = 6;
/** A replica hands a batch to the primary if a statement in it may write. */
const WRITE_NOTHING: Statement = ['DELETE FROM loci_pushes WHERE slot = -1'];
/** For a token that cannot write, and so cannot ask the primary. */
const REPLICA_WAITS_MS = [250, 750, 1_000, 1_000];

export interface Checkpoint {
  push: number;
  token: string;
}

export interface Head {
  checkpoint: Checkpoint;
  /** The newest row's. */
  version: number;
  format: number;
  /** The team's number, or 0. */
  team: number;
  /** Set if it is encrypted. */
  keyCheck: string | undefined;
  nowMs: number;
}

export interface RemoteRow {
  version: number;
  kind: string;
  id: string;
  bytes: number;
  /** Null if it is oversized, or no text. */
  cells: string | null;
}

export interface Page {
  type: 'page';
  head: Head;
  rows: RemoteRow[];
  through: number;
  hasMore: boolean;
}

export type Reading =
  | Page
  /** The checkpoint is not in the remote's history, or is too old to tell. */
  | { type: 'diverged' | 'outdated' }
  /** Its tables are missing, or lost their rows. */
  | { type: 'unprepared' };

/** Where a device stands: it has merged every row up to `cursor`, in the history that `checkpoint` names. */
export interface Standing {
  cursor: number;
  checkpoint: Checkpoint | null;
}

/** Rows that a push deletes. */
export interface Removal {
  versions: readonly number[];
  /** Makes every other device's checkpoint unknown. */
  forgetsHistory?: boolean;
}

const LISTED = '(SELECT value FROM json_each(?))';
const SIZE = 'length(CAST(cells AS BLOB))';
const columns = (maxBytes: number, cipher: Cipher | undefined): string =>
  `version, substr(kind, 1, 100), substr(${cipher ? PLACE_OF_SEALED : 'id'}, 1, 2000), ${SIZE}, CASE WHEN ${SIZE} <= ${maxBytes} THEN cells END`;

/** No row if the record's is gone, and no text if only the part is. */
const SELECT_PART = `SELECT version, '', '', 0, (SELECT text FROM loci_parts p
    WHERE p.version = ?1 AND part = ?2 AND length(CAST(text AS BLOB)) <= ${3 * PART_LENGTH})
  FROM loci_records WHERE version = ?1`;

const KNOWS_CHECKPOINT = `CASE WHEN token = ?1 THEN 1
  ELSE EXISTS (SELECT 1 FROM loci_pushes WHERE slot = ?2 % ${REMEMBERED_PUSHES} AND loci_pushes.token = ?1) END`;

const newToken = (): string => randomBytes(9).toString('base64url');

const toRemoteRow = ([version, kind, id, bytes, cells]: Row): RemoteRow => ({
  version: Number(version),
  kind: String(kind),
  id: String(id),
  bytes: Number(bytes),
  cells: typeof cells === 'string' ? cells : null,
});

function checkFormat(format: unknown): void {
  if (Number(format) <= REMOTE_FORMAT) return;
  throw new LociError({
    code: 'FORMAT_TOO_NEW',
    message: `A newer release of Loci has moved the remote to format ${Number(format)}, and this one reads ${REMOTE_FORMAT}.`,
    remediation: 'Update Loci. Until then only sync is paused, and your changes wait on this device.',
  });
}

export class Remote {
  /** How many rows go in one request. It shrinks when the remote finds that too much. */
  pageRows: number;
  /** Fewer after a page of large rows, since what does not fit in a page is read again. */
  private rowsToRead = Infinity;
  /** Set once a replica may lack what this sync has to see. */
  private readsPrimary = false;

  constructor(
    private readonly connection: Connection,
    readonly cipher?: Cipher,
    private readonly maxPageRows = PAGE_ROWS,
  ) {
    this.pageRows = maxPageRows;
  }

  async setUp(team: number): Promise<void> {
    await this.connection.write(setUpStatements(newToken(), team, this.cipher?.check));
    this.readsPrimary = true;
  }

  /** Throws if the token may not write, and changes nothing. */
  async tryWriting(isSetUp: boolean): Promise<void> {
    await this.connection.write(
      isSetUp
        ? [WRITE_NOTHING]
        : [['CREATE TABLE loci_write_test (id INTEGER)'], ['DROP TABLE loci_write_test']],
    );
  }

  /** Undefined if it is not set up. It needs no key, and is not enough to push. */
  async peek(): Promise<Omit<Head, 'checkpoint'> | undefined> {
    const reading = await this.read(null, [], false);
    return reading.type === 'page' ? reading.head : undefined;
  }

  /** The rows after a version, oldest first. */
  readAfter(checkpoint: Checkpoint | null, version: number): Promise<Reading> {
    return this.readPage(checkpoint, version, ['version > ?', version]);
  }

  /** The rows after a version that are filed under the given ids, perhaps only those of one kind. */
  readOwnedBy(
    checkpoint: Checkpoint | null,
    ids: readonly string[],
    version: number,
    kind?: string,
  ): Promise<Reading> {
    const { cipher } = this;
    const listed = JSON.stringify(cipher ? ids.map((id) => cipher.nameOf(id)) : ids);
    const owned = `SELECT version FROM loci_records WHERE owner IN ${LISTED}
      UNION ALL SELECT version FROM loci_records WHERE other_owner IS NOT NULL AND other_owner IN ${LISTED}`;
    const condition = `version IN (${owned}) AND version + 0 > ? AND kind = coalesce(?, kind)`;
    return this.readPage(checkpoint, version, [
      condition,
      listed,
      listed,
      version,
      (!cipher && kind) || null,
    ]);
  }

  /** Returns null if the device must pull or send less first. */
  async push(
    { checkpoint, cursor, team }: Standing & Pick<Head, 'team'>,
    given: readonly OutgoingRow[],
    { versions, forgetsHistory }: Removal,
  ): Promise<Pick<Head, 'checkpoint' | 'version'> | null> {
    const token = newToken();
    const rows = this.cipher ? sealRows(this.cipher, given) : given;
    const owners = new Set(rows.flatMap(([owner, other]) => (other === null ? [owner] : [owner, other])));
    const removal: Statement[] = [];
    if (versions.length)
      removal.push([`DELETE FROM loci_records WHERE version IN ${LISTED}`, JSON.stringify(versions)]);
    if (forgetsHistory) removal.push(['DELETE FROM loci_pushes']);
    try {
      const results = await this.connection.write([
        [`INSERT OR REPLACE INTO loci_pushes SELECT push % ${REMEMBERED_PUSHES}, token FROM loci_state`],
        // A batch can stop only on an error, so a refusal writes NULL to a column that forbids it.
        // The added empty text keeps the planner on the few rows after the cursor.
        [
          `UPDATE loci_state SET format = ${REMOTE_FORMAT}, team = CASE WHEN team > 1 THEN team ELSE ?5 END, token = ?3, version = ${NEWEST_VERSION} + ?4, push = CASE
             WHEN ${KNOWS_CHECKPOINT} AND format <= ${REMOTE_FORMAT} AND (team = 0 OR ?5 > 0) AND version <= ${NEWEST_VERSION}
               AND NOT EXISTS (SELECT 1 FROM loci_records r
                 WHERE r.version > ?6 AND r.owner || '' IN (SELECT value FROM json_each(?7)))
             THEN push + 1 END`,
          checkpoint?.token ?? '',
          checkpoint?.push ?? 0,
          token,
          rows.length,
          team,
          cursor,
          JSON.stringify([...owners]),
        ],
        ...removal,
        ...insertStatements(rows),
        [DELETE_LEFTOVER_PARTS],
        ['SELECT push, version FROM loci_state'],
      ]);
      this.pageRows = Math.min(this.maxPageRows, Math.ceil(this.pageRows * REGROWTH));
      const [push, version] = results.at(-1)?.[0] ?? [];
      return push === undefined
        ? null
        : { checkpoint: { push: Number(push), token }, version: Number(version) };
    } catch (error) {
      if (says(error, /no such table.*loci_parts/i)) await this.setUp(team);
      if (says(error, /NOT NULL constraint|no such (table|column)/i)) {
        this.readsPrimary = true;
        return null;
      }
      if (!isTooMuch(error) || rows.length === 1) throw error;
      this.pageRows = Math.floor(rows.length / 2);
      return null;
    }
  }

  private async readPage(checkpoint: Checkpoint | null, after: number, where: Statement): Promise<Reading> {
    const { cipher } = this;
    const page = await this.readRows(checkpoint, after, where);
    return page.type === 'page' && cipher
      ? { ...page, rows: page.rows.map((row) => openRow(cipher, row)) }
      : page;
  }

  private async readRows(checkpoint: Checkpoint | null, after: number, where: Statement): Promise<Reading> {
    const [condition, ...args] = where;
    const limit = Math.min(this.pageRows, this.rowsToRead);
    try {
      const sql = `SELECT ${columns(INLINE_BYTES, this.cipher)} FROM loci_records WHERE ${condition} ORDER BY version LIMIT ?`;
      const page = await this.read(checkpoint, [[sql, ...args, limit]]);
      if (page.type !== 'page') return page;

      const isLarge = ({ bytes }: RemoteRow): boolean => bytes > INLINE_BYTES && bytes <= MAX_WHOLE_BYTES;
      const bytesToFollow = (row: RemoteRow): number =>
        isLarge(row) ? row.bytes : countParts(row.cells) * PART_LENGTH;
      let largeBytes = 0;
      const rows = page.rows.filter(
        (row, index) => (largeBytes += bytesToFollow(row)) <= PAGE_BYTES || index === 0,
      );
      const isCut = rows.length < page.rows.length;
      this.rowsToRead = 2 * (isCut ? rows.length : this.rowsToRead);
      const extent = { through: rows.at(-1)?.version ?? after, hasMore: isCut || rows.length === limit };
      const large = rows.filter(isLarge).map(({ version }) => version);
      if (large.length === 0) return await this.joinParts({ ...page, ...extent, rows });

      // One that was replaced meanwhile is missing here, and comes later under its new version.
      const rest = await this.read(page.head.checkpoint, [
        [
          `SELECT ${columns(MAX_WHOLE_BYTES, this.cipher)} FROM loci_records WHERE version IN ${LISTED}`,
          JSON.stringify(large),
        ],
      ]);
      if (rest.type !== 'page') return rest;
      const small = rows.filter((row) => !isLarge(row));
      return await this.joinParts({ ...rest, ...extent, rows: [...small, ...rest.rows] });
    } catch (error) {
      if (!isTooMuch(error) || limit === 1) throw error;
      this.pageRows = Math.floor(limit / 2);
      return this.readRows(checkpoint, after, where);
    }
  }

  /** One part a request, for the limit on answers. A row that lacks one stays as it came, and is set aside. */
  private async joinParts(page: Page): Promise<Reading> {
    const rows: RemoteRow[] = [];
    for (const row of page.rows) {
      const count = countParts(row.cells);
      const parts: RemoteRow[] = [];
      for (let part = 0; part < count && count <= MAX_PARTS; part++) {
        const reading = await this.read(page.head.checkpoint, [[SELECT_PART, row.version, part]]);
        if (reading.type !== 'page') return reading;
        parts.push(...reading.rows);
      }
      if (count === 0 || count > MAX_PARTS) rows.push(row);
      // Else it was replaced meanwhile.
      else if (parts.length === count)
        rows.push(
          parts.some(({ cells }) => cells === null)
            ? row
            : { ...row, cells: parts.map(({ cells }) => cells).join('') },
        );
    }
    return { ...page, rows };
  }

  private async read(
    checkpoint: Checkpoint | null,
    statements: Statement[],
    needsKey = true,
  ): Promise<Reading> {
    const readFrom = (isPrimary: boolean): Promise<Reading> =>
      this.readOnce(checkpoint, statements, { needsKey, isPrimary });
    let reading = this.readsPrimary ? undefined : await readFrom(false);
    if (reading?.type === 'page') return reading;
    try {
      reading = await readFrom(true);
      this.readsPrimary = true;
      return reading;
    } catch (error) {
      if (!hasCode(error, 'SYNC_READ_ONLY') && !hasCode(error, 'SYNC_QUOTA')) throw error;
    }
    this.readsPrimary = false;
    reading ??= await readFrom(false);
    for (const waitMs of REPLICA_WAITS_MS) {
      if (reading.type !== 'diverged') break;
      await sleep(waitMs);
      reading = await readFrom(false);
    }
    return reading;
  }

  /** A push needs a checkpoint from here, so nothing is sent to a remote that is not encrypted as expected. */
  private async readOnce(
    checkpoint: Checkpoint | null,
    statements: Statement[],
    { needsKey, isPrimary }: { needsKey: boolean; isPrimary: boolean },
  ): Promise<Reading> {
    let results: Row[][];
    try {
      // The write comes first, since a transaction that has read cannot wait for the lock.
      results = await this.connection.read([
        ...(isPrimary ? [WRITE_NOTHING] : []),
        [
          `SELECT +format, +team, +push, +token, +version, ${NEWEST_VERSION}, ${KNOWS_CHECKPOINT}, strftime('%s', 'now'), *
           FROM loci_state`,
          checkpoint?.token ?? '',
          checkpoint?.push ?? 0,
        ],
        ...statements,
      ]);
      results = results.slice(Number(isPrimary));
    } catch (error) {
      if (!says(error, /no such (table|column)/i)) throw error;
      await this.checkFormatAlone();
      if (says(error, /no such table/i)) return { type: 'unprepared' };
      throw error;
    }
    const [[state] = [], rows = []] = results;
    if (!state) return { type: 'unprepared' };
    const [format, team, push, token, pushedVersion, version, knowsCheckpoint, nowSeconds, ...all] = state;
    checkFormat(format);
    const keyCheck = all.length > PLAIN_STATE_COLUMNS ? String(all[PLAIN_STATE_COLUMNS]) : undefined;
    if (needsKey && keyCheck !== this.cipher?.check)
      throw keyCheck === undefined ? claimsToBeUnencrypted() : keyNeeded(this.cipher !== undefined);
    if (Number(pushedVersion) > Number(version)) return { type: 'unprepared' };
    if (checkpoint && !knowsCheckpoint)
      return { type: Number(push) - checkpoint.push >= REMEMBERED_PUSHES ? 'outdated' : 'diverged' };
    const head = {
      checkpoint: { push: Number(push), token: String(token) },
      version: Number(version),
      format: Number(format),
      team: Number.isSafeInteger(team) ? Math.max(0, Number(team)) : 0,
      keyCheck,
      nowMs: Number(nowSeconds) * 1000,
    };
    return { type: 'page', head, rows: rows.map(toRemoteRow), through: 0, hasMore: false };
  }

  /** A newer format may have other tables and columns, and promises only this one. */
  private async checkFormatAlone(): Promise<void> {
    try {
      const [rows] = await this.connection.read([['SELECT format FROM loci_state']]);
      checkFormat(rows?.[0]?.[0] ?? 0);
    } catch (error) {
      if (!says(error, /no such table/i)) throw error;
    }
  }
}
