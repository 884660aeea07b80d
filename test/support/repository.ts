import { execFileSync } from 'node:child_process';
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tempFolder } from './home';

const GIT_SETTINGS = [
  'user.name=Test',
  'user.email=test@example.com',
  'commit.gpgsign=false',
  'core.autocrlf=false',
].flatMap((setting) => ['-c', setting]);

/** Runs git in a folder, alike whatever the machine's own settings are. */
export const gitIn =
  (cwd: string) =>
  (...args: string[]) =>
    execFileSync('git', [...GIT_SETTINGS, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });

/** A real git repository on the branch `main`, with one commit. */
export function makeRepository(files: Record<string, string>) {
  const root = realpathSync(tempFolder());
  const git = gitIn(root);
  function commit(changed: Record<string, string>) {
    for (const [path, text] of Object.entries(changed)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    }
    git('add', '-A');
    git('commit', '-m', 'Change');
  }
  function move(from: string, to: string) {
    mkdirSync(dirname(join(root, to)), { recursive: true });
    git('mv', from, to);
  }
  git('init', '-b', 'main');
  git('remote', 'add', 'origin', 'https://example.com/acme/shop.git');
  commit(files);
  return { root, workspace: 'example.com/acme/shop', git, commit, move };
}
