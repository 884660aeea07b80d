/** Follows the transcripts that hooks name, each from where it was last read. */
import { closeSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import type { Output, ParsedInput } from '../../../shared/operations';
import { DAY_MS, MINUTE_MS } from '../../../shared/time';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { detectProject } from '../../model/workspace/project';
import { inBatches } from '../../platform/batches';
import { deferWrite } from '../../platform/deferred-writes';
import { now } from '../../platform/runtime';
import { Keeper } from './keeper';
import { transcriptDrafts } from './transcript';

const CHUNK_BYTES = 256 * 1024;
const MAX_LINE_BYTES = 64 * 2 ** 20;
const NEWLINE = 0x0a;
/** A client writes the end of a turn after its hook has run. */
const WRITTEN_LATE_MS = MINUTE_MS;
const FORGOTTEN_AFTER_MS = 90 * DAY_MS;
const MAX_CAUGHT_UP_BYTES = 4 * 2 ** 20;

/** Each line that is JSON, with the place of its end. One that is still being written is not JSON yet. */
function* jsonLines(file: number, from: number): Generator<[value: unknown, end: number]> {
  let pieces: Buffer[] = [];
  let start = from;
  function* parse(end: number): Generator<[unknown, number]> {
    try {
      yield [JSON.parse(Buffer.concat(pieces).toString()), end];
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    pieces = [];
    start = end;
  }
  for (let at = from; ;) {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    let rest = buffer.subarray(0, readSync(file, buffer, 0, CHUNK_BYTES, at));
    if (rest.length === 0) return yield* parse(at);
    while (rest.length > 0) {
      const piece = rest.subarray(0, rest.indexOf(NEWLINE) + 1 || undefined);
      rest = rest.subarray(piece.length);
      at += piece.length;
      if (at - start <= MAX_LINE_BYTES) pieces.push(piece);
      if (piece.at(-1) === NEWLINE) yield* parse(at);
    }
  }
}

/** False for a file that was cut short or written anew. */
function endsLineAt(file: number, offset: number): boolean {
  const byte = Buffer.alloc(1);
  return offset > 0 && readSync(file, byte, 0, 1, offset - 1) === 1 && byte[0] === NEWLINE;
}

async function readOn(call: Call, path: string, namedAtMs: number): Promise<number> {
  const { db } = call.store;
  const keeper = new Keeper(call.store, { workspace: namedWorkspace(call.store) });
  const file = openSync(path, 'r');
  try {
    const saved = db.value<number>('SELECT offset FROM transcripts WHERE path = ?', [path]) ?? 0;
    let offset = endsLineAt(file, saved) ? saved : 0;
    function* values(): Generator<unknown> {
      // The first line says whose transcript it is.
      const [first] = offset > 0 ? jsonLines(file, 0) : [];
      if (first) yield first[0];
      for (const [value, end] of jsonLines(file, offset)) {
        offset = end;
        yield value;
      }
    }
    await inBatches(call, { items: transcriptDrafts(path, values()), pageSize: 1 }, (drafts) =>
      drafts.forEach((draft) => keeper.keep(draft)),
    );
    db.run('REPLACE INTO transcripts VALUES (?, ?, ?)', [path, offset, namedAtMs]);
    return keeper.passages.added;
  } finally {
    closeSync(file);
  }
}

const namedWorkspace = (store: Store): string | null => detectProject(store, {}).workspace;

function statsOf(path: string): Stats | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}

export async function capture(
  call: Call,
  { transcript_path: path, message }: ParsedInput<'capture_conversation'>,
): Promise<Output<'capture_conversation'>> {
  const { store } = call;
  if (path && statsOf(path)) return { passages: await readOn(call, path, store.nowMs()) };
  if (!message?.text.trim()) return { passages: 0 };
  const { client, session, ...said } = message;
  const [folder] = said.folders;
  const keeper = new Keeper(store, { workspace: namedWorkspace(store) });
  store.db.write(() =>
    keeper.keep({ client, session, folder, turns: [{ ...said, at: now(store) }], mentioned: [] }),
  );
  return { passages: keeper.passages.added };
}

/** Reads what was written just after a hook. What is later waits for its own hook, which may have been removed. */
export async function captureLateWords(call: Call): Promise<void> {
  const { db, nowMs } = call.store;
  const latest = db.all<{ path: string; offset: number; named_at_ms: number }>(
    'SELECT * FROM transcripts ORDER BY named_at_ms DESC LIMIT 20',
  );
  for (const { path, offset, named_at_ms } of latest) {
    const { size = offset, mtimeMs = 0 } = statsOf(path) ?? {};
    if (size > offset && size - offset < MAX_CAUGHT_UP_BYTES && mtimeMs < named_at_ms + WRITTEN_LATE_MS)
      await readOn(call, path, named_at_ms);
  }
  deferWrite(call.store, () =>
    db.run('DELETE FROM transcripts WHERE named_at_ms < ?', [nowMs() - FORGOTTEN_AFTER_MS]),
  );
}
