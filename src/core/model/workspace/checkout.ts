import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import type { Variables } from '../../platform/environment';
import { gitSetting, readGitConfig, readGlobalGitConfig, readIfThere } from '../../platform/git-config';
import { normalizeRemoteUrl, repositoryId } from './remote-url';

/** A git repository on this machine, read from its files, so that git need not be installed. */
export interface Checkout {
  /** The main working folder, which all worktrees share. */
  path: string;
  /** The working folder in which it was found. */
  root: string;
  remote: string | null;
  /** The same before shorthands and aliases are resolved. */
  writtenRemote: string | null;
  /** What it is a fork of. */
  upstream: string | null;
  /** Its own `user.name`. */
  author: string | undefined;
  /** Survives moving the folder within one disk. */
  fileIdentity: string;
  /** The first entry of the reflog, which also survives a move to another disk. */
  firstLogEntry: string;
}

type Settings = Pick<Checkout, 'remote' | 'writtenRemote' | 'upstream' | 'author'>;

function readSettings(gitFolder: string, workingFolder: string, variables: Variables): Settings {
  const config = readGitConfig(join(gitFolder, 'config'), variables);
  const urls = config.filter(([name, url]) => url && /^remote\..*\.url$/.test(name));
  const urlOf = (remote: string): string | undefined =>
    urls.find(([name]) => name === `remote.${remote}.url`)?.[1];
  const all = urls.length ? [...readGlobalGitConfig(variables), ...config] : config;
  const idOf = (url: string | undefined): string | null =>
    url === undefined
      ? null
      : (repositoryId(url, all, variables) ??
        resolve(workingFolder, url.replace(/^file:\/\//, '').replace(/[\\/]\.git$/, '')));
  const own = urlOf('origin') ?? urls[0]?.[1];
  return {
    remote: idOf(own),
    writtenRemote: own ? normalizeRemoteUrl(own) : null,
    upstream: idOf(urlOf('upstream')),
    author: gitSetting(config, 'user.name'),
  };
}

export interface Worktree {
  root: string;
  /** Holds its HEAD. */
  ownGitFolder: string;
  /** Holds what all the repository's worktrees share. */
  gitFolder: string;
}

/** In a worktree or submodule `.git` is a file that points to the real folder. */
export function findWorktree(root: string): Worktree | null {
  const dotGit = join(root, '.git');
  const stats = statSync(dotGit, { throwIfNoEntry: false });
  if (!stats) return dirname(root) === root ? null : findWorktree(dirname(root));
  if (stats.isDirectory()) return { root, ownGitFolder: dotGit, gitFolder: dotGit };
  const own = resolve(root, readIfThere(dotGit).replace('gitdir:', '').trim());
  return { root, ownGitFolder: own, gitFolder: resolve(own, readIfThere(join(own, 'commondir')).trim()) };
}

export function findCheckout(folder: string, variables: Variables): Checkout | null {
  try {
    const { root, gitFolder } = findWorktree(realpathSync(folder)) ?? {};
    if (!root || !gitFolder) return null;
    const path = realpathSync(basename(gitFolder) === '.git' ? dirname(gitFolder) : gitFolder);
    const { ino, birthtimeMs } = statSync(gitFolder);
    return {
      path,
      root,
      ...readSettings(gitFolder, path, variables),
      // Where the disk keeps no birth time, a reused inode could pass for the same folder.
      fileIdentity: birthtimeMs ? `${ino}:${birthtimeMs}` : path,
      firstLogEntry: readIfThere(join(gitFolder, 'logs', 'HEAD')).split('\n', 1)[0] ?? '',
    };
  } catch {
    // A folder that is gone or unreadable is outside any repository.
    return null;
  }
}

/** The checkouts that hold this one as a submodule, the nearest first. A repository that merely lies in another has none. */
export function superprojectsOf(checkout: Checkout, variables: Variables): Checkout[] {
  const parent = findCheckout(dirname(checkout.root), variables);
  if (!parent || parent.root === checkout.root) return [];
  const path = relative(parent.root, checkout.root).replaceAll(sep, '/');
  const isListed = readGitConfig(join(parent.root, '.gitmodules'), variables).some(
    ([name, value]) => name.endsWith('.path') && value === path,
  );
  const isKeptInside = checkout.path.includes(`${sep}.git${sep}modules${sep}`);
  return isListed || isKeptInside ? [parent, ...superprojectsOf(parent, variables)] : [];
}
