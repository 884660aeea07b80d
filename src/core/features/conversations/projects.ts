/** Which project a transcript's folder belongs to, although the folder may be gone. */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import type { Checkout } from '../../model/workspace/checkout';
import { canBeProject, checkoutOf } from '../../model/workspace/project';
import { repositoryId } from '../../model/workspace/remote-url';
import type { Variables } from '../../platform/environment';
import type { ConversationDraft } from './draft';

export type Location = Pick<ConversationDraft, 'folder' | 'repository'>;

export function checkoutAt({ folder = '', repository }: Location, variables: Variables): Checkout | null {
  let place = folder;
  // A worktree or a package that was deleted still lay in its repository.
  while (repository && isAbsolute(place) && !existsSync(place) && dirname(place) !== place)
    place = dirname(place);
  return checkoutOf(place, variables);
}

export class Projects {
  private readonly workspaces = new Map<string, string | null>();

  constructor(private readonly variables: Variables) {}

  workspaceOf({ folder, repository }: Location): string | null {
    const { variables } = this;
    if (!folder) return null;
    if (!this.workspaces.has(folder)) {
      const checkout = checkoutAt({ folder, repository }, variables);
      const found = checkout && (checkout.remote ?? checkout.path);
      const remote = typeof repository === 'string' ? repositoryId(repository, [], variables) : null;
      const isThere = existsSync(folder);
      const plain = isThere && canBeProject(folder, variables) ? realpathSync(folder) : null;
      this.workspaces.set(
        folder,
        repository && !isThere ? (remote ?? found ?? folder) : (found ?? remote ?? plain),
      );
    }
    return this.workspaces.get(folder) ?? null;
  }
}
