/** The caller's checkout. HEAD is read from its files, and history by asking git, which may be absent or slow. */
import { execFile } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { findWorktree, type Worktree } from '../../model/workspace/checkout';
import { readIfThere } from '../../platform/git-config';
import { logFailure } from '../../platform/log';
import { defineService } from '../../platform/services';

const GIT_TIMEOUT_MS = 30_000;
const MAX_OUTPUT_BYTES = 64 * 2 ** 20;
const MAX_KEPT_ANSWERS = 500;
/** A repository's own settings must not make git run a program, or fetch. */
const SAFE_OPTIONS = [
  '--no-optional-locks',
  '--literal-pathspecs',
  '-c',
  'core.fsmonitor=false',
  '-c',
  'log.showSignature=false',
];
const MANIFESTS = [
  'package.json',
  'Cargo.toml',
  'pyproject.toml',
  'go.mod',
  'pom.xml',
  'build.gradle',
  'build.gradle.kts',
  'Gemfile',
  'composer.json',
];

const answers = defineService(() => new Map<string, Promise<string | undefined>>());

export class Repository {
  readonly branch: string | undefined;
  readonly commit: string | undefined;
  /** The caller's, from the root. */
  readonly folder: string;

  constructor(
    private readonly store: Store,
    private readonly worktree: Worktree,
    folder: string,
  ) {
    const head = readIfThere(join(worktree.ownGitFolder, 'HEAD')).trim();
    const branch = /^ref: refs\/heads\/(.+)/.exec(head)?.[1];
    // With reftables the files hold no name.
    this.branch = branch === '.invalid' ? undefined : branch;
    this.commit = branch ? this.tipOf(`refs/heads/${branch}`) : asCommit(head);
    this.folder = this.inside(folder) ?? '';
  }

  tipOf(ref: string): string | undefined {
    const { gitFolder } = this.worktree;
    if (ref.includes('..')) return undefined;
    const loose = join(gitFolder, ref);
    if (statSync(loose, { throwIfNoEntry: false })?.isFile()) return asCommit(readIfThere(loose).trim());
    const packed = readIfThere(join(gitFolder, 'packed-refs')).split('\n');
    return asCommit(packed.find((line) => line.endsWith(` ${ref}`))?.split(' ')[0]);
  }

  /** The path from the root, with forward slashes. Undefined for one that leads out of the checkout. */
  inside(path: string, from = ''): string | undefined {
    const { root } = this.worktree;
    const found = relative(root, resolve(root, from, path));
    return found.split(sep)[0] === '..' || isAbsolute(found) ? undefined : found.replaceAll(sep, '/');
  }

  has(path: string): boolean {
    return existsSync(join(this.worktree.root, path));
  }

  /** The package of a monorepo that the caller works in. Empty at the root. */
  get package(): string {
    let folder = this.folder;
    while (folder && !MANIFESTS.some((name) => this.has(`${folder}/${name}`)))
      folder = folder.replace(/\/?[^/]*$/, '');
    return folder;
  }

  /** What git prints, or undefined if it fails. It is kept until HEAD or the index changes. */
  git(...args: string[]): Promise<string | undefined> {
    const { root, ownGitFolder } = this.worktree;
    const kept = answers(this.store);
    const staged = statSync(join(ownGitFolder, 'index'), { throwIfNoEntry: false })?.mtimeMs;
    const key = JSON.stringify([root, this.commit, staged, args]);
    if (kept.size >= MAX_KEPT_ANSWERS) kept.clear();
    const answer = kept.get(key) ?? this.gitNow(...args);
    kept.set(key, answer);
    return answer;
  }

  /** The work's result, or undefined if it fails or is late. What is late is there for the next answer. */
  inTime<Result>(work: Promise<Result>): Promise<Result | undefined> {
    return Promise.race([
      work.catch((error: unknown) => logFailure('reading a repository', error)),
      sleep(this.store.patienceMs, undefined, { ref: false }),
    ]) as Promise<Result | undefined>;
  }

  /** For what changes with the working files. */
  gitNow(...args: string[]): Promise<string | undefined> {
    const variables = Object.entries(this.store.environment.variables).filter(
      ([name]) => !name.startsWith('GIT_'),
    );
    return promisify(execFile)('git', [...SAFE_OPTIONS, ...args], {
      cwd: this.worktree.root,
      env: {
        ...Object.fromEntries(variables),
        GIT_NO_LAZY_FETCH: '1',
        NoDefaultCurrentDirectoryInExePath: '1',
      },
      timeout: GIT_TIMEOUT_MS,
      maxBuffer: MAX_OUTPUT_BYTES,
      windowsHide: true,
    }).then(
      ({ stdout }) => stdout,
      () => undefined,
    );
  }
}

/** Only this may be passed to git as a revision: a memory's context can hold anything. */
export const asCommit = (text: string | undefined): string | undefined =>
  text && /^[\da-f]{7,64}$/.test(text) ? text : undefined;

export const pathsIn = (output: string | undefined): string[] => output?.split('\0').filter(Boolean) ?? [];

export function repositoryOf({ store, caller: { folder } }: Call): Repository | undefined {
  try {
    const worktree = folder === undefined ? null : findWorktree(folder);
    return worktree ? new Repository(store, worktree, folder as string) : undefined;
  } catch (error) {
    logFailure('reading a repository', error);
    return undefined;
  }
}
