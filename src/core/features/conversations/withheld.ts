/** What the person chose not to keep. */
import { existsSync, realpathSync } from 'node:fs';
import { sep } from 'node:path';
import type { Store } from '../../kernel/store';
import { currentWorkspaceId, withFollowed } from '../../model/workspace/aliases';
import { daysAgo } from '../../platform/runtime';
import type { Projects } from './projects';
import { captureSettings, type Gap } from '../../model/conversation/capture-settings';
import { addFolder } from './settings';

export class Withheld {
  private readonly pauses: Gap[];
  private readonly exclusions: Gap[];
  private readonly keepDays: number | null;
  private readonly found = new Map<string, Gap[]>();

  constructor(
    private readonly store: Store,
    private readonly projects: Projects,
    private readonly isDryRun = false,
  ) {
    const { gaps, keep_days } = captureSettings.read(store);
    this.pauses = gaps.filter(({ project }) => project === null);
    this.exclusions = gaps.filter(({ project }) => project !== null);
    this.keepDays = keep_days;
  }

  /** The exclusions that cover a folder, its own workspace, or another that it is given. */
  exclusionsOf(folder: string | undefined, given: string | null = null): Gap[] {
    const { db } = this.store;
    if (this.exclusions.length === 0) return [];
    const slot = `${folder}\n${given}`;
    if (!this.found.has(slot)) {
      const paths = folder ? [folder, existsSync(folder) ? realpathSync(folder) : folder] : [];
      const holds = (root: string): boolean => paths.some((path) => (path + sep).startsWith(root + sep));
      const names = (workspace: string | null, project: string): boolean =>
        workspace !== null &&
        withFollowed(db, currentWorkspaceId(db, workspace)).includes(currentWorkspaceId(db, project));
      const own = this.projects.workspaceOf({ folder });
      const covering = this.exclusions.filter((gap) => {
        const project = gap.project as string;
        if ([project, ...gap.folders].some(holds)) return true;
        if (!folder || !names(own, project)) return names(given, project);
        this.noteFolder(gap, folder);
        return true;
      });
      this.found.set(slot, covering);
    }
    return this.found.get(slot) ?? [];
  }

  /** An exclusion that goes on covers the project's past too. */
  covers(at: string, exclusions: readonly Gap[]): boolean {
    const isWithin = ({ from, to }: Gap): boolean => at >= from && (to === null || at <= to);
    return (
      this.pauses.some(isWithin) ||
      exclusions.some((gap) => gap.to === null || isWithin(gap)) ||
      (this.keepDays !== null && at < daysAgo(this.store, this.keepDays))
    );
  }

  endedSince(at: string, exclusions: readonly Gap[]): boolean {
    return [...this.pauses, ...exclusions].some(({ to }) => to === null || to > at);
  }

  /** Once a worktree is removed, nothing else says whose it was. */
  private noteFolder(gap: Gap, folder: string): void {
    gap.folders.push(folder);
    if (!this.isDryRun) addFolder(this.store, gap, folder);
  }
}
