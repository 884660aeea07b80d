import { randomUUID } from 'node:crypto';
import { basename, relative, sep } from 'node:path';
import type { SyncedFolder } from '../../../shared/operations/folders';
import type { Call } from '../../kernel/call';
import { beginEdit, type Edit } from '../../kernel/edit';
import { shortHash } from '../../kernel/ids';
import { isPrivateScope, workspaceOfScope, type ScopeId } from '../../kernel/keys';
import type { Store } from '../../kernel/store';
import { findCheckout, findWorktree } from '../../model/workspace/checkout';
import { identifyWorkspace } from '../../model/workspace/identity';
import { scopeIn } from '../../model/workspace/scope';
import type { Database } from '../../platform/db/database';
import type { MemoryDraft } from '../transfer/draft';
import { NoteFolder } from '../transfer/read/notes/note-folder';
import type { Claim } from './claims';
import { masksIn } from './describe';
import type { Folder } from './folder-rows';
import { FOLDER_AUTHOR } from './history';

export interface PassOptions {
  /** Nobody asked for it, so it leaves alone what is still being typed, or may be on its way. */
  isWatching?: boolean;
  /** The notes that may have changed. Without it, the whole folder is walked. */
  paths?: readonly string[] | undefined;
  /** Files are still coming and going, so one that is missing may only be on the move. */
  isUnsettled?: boolean;
  /** The process is about to end, and cannot wait for a pause in the typing. */
  isEnding?: boolean;
  includesErased?: boolean;
}

export type Counts = Pick<SyncedFolder, 'memories' | 'files' | 'erased' | 'left_out'>;

export const noCounts = (): Counts => ({
  memories: { added: 0, updated: 0, moved: 0, trashed: 0 },
  files: { written: 0, created: 0, moved: 0 },
  erased: 0,
  left_out: {},
});

export const IN_REPOSITORY = 'git:';

/** What tells the folder from others on any device, as far as its place does. */
export function nameOfFolder({ environment }: Store, path: string): string {
  const remote = findCheckout(path, environment.variables)?.remote;
  const worktree = remote && findWorktree(path);
  if (!worktree || !remote) return shortHash([basename(path).normalize('NFC').toLowerCase()], 12);
  return IN_REPOSITORY + shortHash([remote, relative(worktree.root, path).replaceAll(sep, '/')], 12);
}

/** One run over one folder. All that it commits is one changeset, which the window's undo leaves alone. */
export class Pass {
  readonly call: Call;
  readonly store: Store;
  readonly db: Database;
  readonly counts = noCounts();

  /** The keys of memories that the next pass looks at again. */
  readonly waiting = new Set<string>();
  /** The paths to read again, because their files or their memories are not what they were. */
  readonly stale = new Set<string>();
  /** The store's last change when it had made each of its memories, by their keys. */
  readonly born = new Map<string, number>();
  private noteFolder: NoteFolder | undefined;
  private name: string | undefined;
  private readonly masking = new Map<ScopeId, boolean>();

  constructor(
    call: Call,
    readonly folder: Folder,
    readonly options: PassOptions,
  ) {
    const { via: _via, ...caller } = call.caller;
    this.call = { ...call, id: randomUUID(), operation: 'sync_folders', caller };
    this.store = call.store;
    this.db = this.store.db;
  }

  /** Its rules, as they are when it is first asked. The folder must be there. */
  get notes(): NoteFolder {
    return (this.noteFolder ??= new NoteFolder(this.folder.path));
  }

  get isInGit(): boolean {
    return findWorktree(this.folder.path) !== null;
  }

  /** The folder's scope, which a note can only narrow: to its own project if it instructs, and to the person alone. */
  scopeOf({ project, facts, properties: { type } }: MemoryDraft): ScopeId {
    const { scope } = this.folder;
    const chosen = workspaceOfScope(scope);
    const own = chosen === null && project?.folder ? identifyWorkspace(this.store, project.folder) : null;
    return scopeIn(chosen ?? own, {
      // That project may have a team, which nobody chose for this folder.
      private: isPrivateScope(scope) || own !== null || project?.isPrivate || facts.private,
      type,
    });
  }

  masks(draft: MemoryDraft): boolean {
    const scope = this.scopeOf(draft);
    if (!this.masking.has(scope)) this.masking.set(scope, masksIn(this.store, this.folder, scope));
    return this.masking.get(scope) === true;
  }

  /** A note's first state has an import's rank, so that two devices that read it make one memory. */
  edit(rank: 'edit' | 'import' = 'edit'): Edit {
    return beginEdit(this.call, { rank, as: FOLDER_AUTHOR });
  }

  /** It made the memory, and nothing has touched that since. */
  isAsBorn(key: string): boolean {
    const change = this.born.get(key);
    return (
      change !== undefined &&
      !this.db.value("SELECT 1 FROM records WHERE kind = 'memory' AND id = ? AND change > ?", [key, change])
    );
  }

  claimFor(path: string): Claim {
    this.name ??= nameOfFolder(this.store, this.folder.path);
    return { source: this.folder.source, path: path.normalize('NFC'), name: this.name };
  }
}
