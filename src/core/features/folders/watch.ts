/**
 * Keeps the linked folders in step while a process stays. One process of the device watches, and another takes
 * over when it ends. It waits for the system's word that a file changed, and reads no file until then.
 */
import { relative, sep } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { MINUTE_MS } from '../../../shared/time';
import type { Call } from '../../kernel/call';
import { lastChange } from '../../kernel/read';
import { tryLock, type FileLock } from '../../platform/file-lock';
import { logFailure } from '../../platform/log';
import { schedule, type ScheduledJob } from '../../platform/scheduler';
import { orNone } from '../transfer/file-errors';
import { NoteFolder } from '../transfer/read/notes/note-folder';
import { linkedFolders, type Folder } from './folder-rows';
import { identityOf } from './read/scan';
import { followedUpTo, hasNews, isFolder, syncFolder, withFolderLock } from './sync-folder';

const TICK_MS = 500;
/** A save is often several events, and a rename two. */
const QUIET_MS = 80;
const MAX_DELAY_MS = 1_000;
/** Until then a file that is missing may be in the middle of a save, a checkout or a move. */
const SETTLE_MS = 1_000;
/** For what no event tells of: a network disk, a night's sleep, a changed `.gitignore`. It opens no note. */
const WALK_EVERY_MS = 5 * MINUTE_MS;
const RETRY_MS = 10_000;

class Watched {
  readonly paths = new Set<string>();
  firstEventMs: number | undefined;
  lastRemovalMs = -Infinity;
  walkAtMs = 0;
  retryAtMs = 0;
  seenChange: number | undefined;
  private watcher: FSWatcher | undefined;
  private notes: NoteFolder | undefined;
  /** Null until the first look. */
  private identity: string | null | undefined = null;

  constructor(
    private readonly root: string,
    private readonly onEvent: (watched: Watched) => void,
  ) {}

  /** Starts anew when the folder comes back, or another takes its place. */
  attach(): void {
    const identity = identityOf(this.root);
    if (identity === this.identity) return;
    this.close();
    this.identity = identity;
    this.walkAtMs = 0;
    if (identity === undefined) return;
    this.readRules();
    const within = (file: string): string => relative(this.root, file).replaceAll(sep, '/');
    this.watcher = watch(this.root, {
      ignoreInitial: true,
      followSymlinks: false,
      ignorePermissionErrors: true,
      persistent: false,
      atomic: false,
      ignored: (file, stats) =>
        !!stats?.isDirectory() && within(file) !== '' && !!this.notes?.reasonFor(`${within(file)}/`),
    })
      .on('all', (event, file) => this.note(event, within(file)))
      // What changed while it started has had no event.
      .on('ready', () => this.walkSoon())
      .on('error', (error) => logFailure('watching a folder', error));
  }

  readRules(): void {
    [this.notes] = orNone(() => [new NoteFolder(this.root)]);
  }

  /** Its listeners go at once. The rest may wait for a disk that has gone, and must not hold up the folders. */
  close(): void {
    this.watcher?.close().catch((error: unknown) => logFailure('watching a folder', error));
    this.watcher = undefined;
  }

  private walkSoon(): void {
    this.walkAtMs = 0;
    this.onEvent(this);
  }

  private note(event: string, path: string): void {
    if (event === 'addDir' || (event !== 'unlinkDir' && this.notes?.reasonFor(path))) return;
    if (event.startsWith('unlink')) this.lastRemovalMs = performance.now();
    if (event === 'unlinkDir') this.walkAtMs = 0;
    else this.paths.add(path);
    this.onEvent(this);
  }
}

export class FolderWatch {
  /** Once what changed while no process ran has been read, or another process is seen to watch. */
  readonly caughtUp: Promise<void>;
  private readonly watched = new Map<string, Watched>();
  private readonly job: ScheduledJob;
  private lock: FileLock | undefined;
  private stopped: Promise<void> | undefined;

  constructor(private readonly call: Call) {
    let done = (): void => {};
    this.caughtUp = new Promise((resolve) => (done = resolve));
    this.job = schedule({
      name: 'following the linked folders',
      everyMs: TICK_MS,
      retryAfterMs: RETRY_MS,
      run: (signal) => this.look(signal).finally(done),
      onStop: () => this.finish(),
    });
    this.job.wake();
  }

  stop(): Promise<void> {
    return (this.stopped ??= this.job.stop());
  }

  private readonly onEvent = (watched: Watched): void => {
    const nowMs = performance.now();
    watched.firstEventMs ??= nowMs;
    this.job.runAfter(Math.max(0, Math.min(QUIET_MS, watched.firstEventMs + MAX_DELAY_MS - nowMs)));
  };

  private async look(signal: AbortSignal): Promise<void> {
    const { db } = this.call.store;
    this.lock ??= tryLock(`${db.path}.watch-lock`);
    if (!this.lock) return;
    const folders = linkedFolders(db);
    for (const [path, watched] of this.watched) {
      if (folders.some((folder) => folder.path === path)) continue;
      this.watched.delete(path);
      watched.close();
    }
    for (const folder of folders) {
      const watched = this.watched.get(folder.path) ?? new Watched(folder.path, this.onEvent);
      this.watched.set(folder.path, watched);
      if (performance.now() < watched.retryAtMs) continue;
      try {
        if (this.isDue(folder, watched)) await this.sync(folder, watched, signal);
        watched.attach();
      } catch (error) {
        // One folder's trouble must not stop the others.
        if (!signal.aborted) logFailure('following a linked folder', error);
        watched.retryAtMs = performance.now() + RETRY_MS;
        watched.walkAtMs = 0;
      }
    }
  }

  private isDue(folder: Folder, watched: Watched): boolean {
    const { db } = this.call.store;
    if (watched.paths.size > 0 || performance.now() >= watched.walkAtMs) return true;
    // By its state, since it may go and come back between two looks.
    if ((folder.condition === 'missing') === isFolder(folder.path)) return true;
    if (folder.condition !== 'ok') return false;
    const since = watched.seenChange ?? followedUpTo(db, folder) ?? 0;
    const change = lastChange(db);
    watched.seenChange = change;
    return folder.waiting.length > 0 || (change !== since && hasNews(db, folder, since));
  }

  private async sync({ row }: Folder, watched: Watched, signal: AbortSignal): Promise<void> {
    const call = { ...this.call, signal, emit() {} };
    await withFolderLock(call, async () => {
      const nowMs = performance.now();
      const walks = nowMs >= watched.walkAtMs;
      const paths = walks ? undefined : [...watched.paths];
      const isUnsettled = nowMs < watched.lastRemovalMs + SETTLE_MS;
      watched.paths.clear();
      watched.firstEventMs = undefined;
      if (walks) watched.readRules();
      if (isUnsettled) watched.walkAtMs = watched.lastRemovalMs + SETTLE_MS;
      else if (walks) watched.walkAtMs = nowMs + WALK_EVERY_MS;
      const folder = linkedFolders(call.store.db).find((each) => each.row === row);
      if (folder) await syncFolder(call, folder, { isWatching: true, paths, isUnsettled });
      watched.seenChange = undefined;
    });
  }

  /** A client may hang up right after its edit. */
  private async finish(): Promise<void> {
    try {
      for (const watched of this.watched.values()) watched.close();
      const call = { ...this.call, signal: new AbortController().signal, emit() {} };
      const { db } = call.store;
      const isBehind = (folder: Folder): boolean =>
        folder.condition === 'ok' &&
        folder.wasRead &&
        (folder.waiting.length > 0 || hasNews(db, folder, followedUpTo(db, folder) ?? 0));
      if (!this.lock || !linkedFolders(db).some(isBehind)) return;
      // Only the wait is limited: on a slow disk the pass would be cut off before it wrote.
      await withFolderLock({ ...call, signal: AbortSignal.timeout(MAX_DELAY_MS) }, async () => {
        for (const folder of linkedFolders(db).filter(isBehind))
          await syncFolder(call, folder, { isWatching: true, isEnding: true, paths: [], isUnsettled: true });
      });
    } finally {
      this.lock?.release();
    }
  }
}
