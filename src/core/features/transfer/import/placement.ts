/** Which scope each draft goes to, and who will see it there. */
import type { ParsedInput } from '../../../../shared/operations';
import type { ImportReport } from '../../../../shared/operations/transfer';
import { PERSONAL } from '../../../../shared/scopes';
import type { ScopeId } from '../../../kernel/keys';
import type { Store } from '../../../kernel/store';
import { titleOf } from '../../../../shared/title';
import { findSameText } from '../../../model/memory/read';
import { currentScope } from '../../../model/workspace/aliases';
import { identifyWorkspace, workspaceName } from '../../../model/workspace/identity';
import { scopeIn } from '../../../model/workspace/scope';
import { checkoutAt, Projects } from '../../conversations/projects';
import { audienceOf } from '../../sync/audience';
import type { MemoryDraft } from '../draft';
import type { Reading } from '../read/reading';
import type { Staged } from './stage';

type Choice = Pick<ParsedInput<'import_memories'>, 'workspace' | 'scope' | 'private'>;
type Scope = ImportReport['scopes'][number];

export class Placement {
  /** The workspace that the person chose, with no alias followed. */
  readonly sentTo: ScopeId;
  /** The same, as its memories are listed. */
  readonly workspace: ScopeId;
  readonly isPrivate: boolean;
  private readonly isChosen: boolean;
  private readonly projects = new Map<string | undefined, string>();
  private readonly scopes = new Map<ScopeId, Scope>();

  constructor(
    private readonly store: Store,
    { workspace, scope, private: isPrivate = false }: Choice,
  ) {
    const named = !scope && workspace?.trim() ? identifyWorkspace(store, workspace) : null;
    this.sentTo = scope === 'personal' ? PERSONAL : named;
    this.workspace = currentScope(store.db, this.sentTo);
    this.isChosen = scope !== undefined || named !== null;
    this.isPrivate = isPrivate;
  }

  /** Writes the scope into the draft. */
  place({ draft, place }: Staged<MemoryDraft>, reading: Reading): Scope {
    const { facts, project } = draft;
    delete draft.project;
    if (project && !this.isChosen) facts.workspace = this.workspaceOf(project);
    if (this.isPrivate || project?.isPrivate) facts.private = true;
    // A memory that its file calls global stays so. Earlier texts stay in the scope in which they were written.
    if (this.isChosen && (facts.workspace !== null || this.sentTo === PERSONAL)) {
      if (draft.history && currentScope(this.store.db, facts.workspace ?? null) !== this.workspace) {
        delete draft.history;
        reading.warn(
          place,
          'Its earlier and conflicting texts were left out, because it goes to another scope.',
        );
      }
      if (this.workspace === null) delete facts.workspace;
      else facts.workspace = this.workspace;
    }
    return this.scopeOf(draft);
  }

  scopeOf({ facts, properties }: Pick<MemoryDraft, 'facts' | 'properties'>): Scope {
    const born = (facts.workspace && (this.sentTo ?? facts.workspace)) ?? null;
    const id = scopeIn(born, {
      private: facts.private ?? (this.isPrivate || undefined),
      type: properties.type,
    });
    let scope = this.scopes.get(id);
    if (!scope) {
      scope = { ...this.describe(born), private: id !== born, teams: audienceOf(this.store, id) };
      this.scopes.set(id, scope);
    }
    return scope;
  }

  /** For an export that comes back to where it was made. It tells a team nothing new. */
  holdsAlready({ isExported, facts, text }: MemoryDraft): boolean {
    const { db } = this.store;
    const same =
      isExported && findSameText(db, currentScope(db, facts.workspace ?? null), titleOf(text), text.content);
    return !!same && !same.private;
  }

  /** Conversations reach no team. */
  countConversation(born: ScopeId): void {
    const workspace = currentScope(this.store.db, born);
    const key = `conversations ${workspace}`;
    const scope = this.scopes.get(key) ?? { ...this.describe(workspace), private: true, teams: [] };
    this.scopes.set(key, scope);
    scope.count++;
  }

  /** The fullest first. With nothing to import, the one that it would have gone to. */
  report(): Scope[] {
    const used = [...this.scopes.values()].filter(({ count }) => count > 0).sort((a, b) => b.count - a.count);
    return used.length ? used : [this.scopeOf({ facts: { workspace: this.workspace }, properties: {} })];
  }

  private describe(born: ScopeId): Pick<Scope, 'workspace' | 'name' | 'count'> {
    const { db } = this.store;
    const workspace = currentScope(db, born);
    return { workspace, name: workspace === null ? 'global' : workspaceName(db, workspace), count: 0 };
  }

  /** A project whose folder is gone is still no reason to make its notes global. */
  private workspaceOf(project: NonNullable<MemoryDraft['project']>): string {
    const { store } = this;
    const { variables } = store.environment;
    let workspace = this.projects.get(project.folder);
    if (workspace === undefined) {
      const checkout = checkoutAt(project, variables);
      workspace = checkout
        ? identifyWorkspace(store, checkout.path)
        : (new Projects(variables).workspaceOf(project) ?? project.folder ?? '');
      this.projects.set(project.folder, workspace);
    }
    return workspace;
  }
}
