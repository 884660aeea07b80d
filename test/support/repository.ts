import { execFileSync } from 'node:child_process';
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tempFolder } from './home';

/** A real git repository on the branch `main`, with one commit. */
export function makeRepository(files: Record<string, string>) {
  const root = realpathSync(tempFolder());
  const identity = [
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgsign=false',
    '-c',
    'core.autocrlf=false',
  ];
  const git = (...args: string[]) =>
    execFileSync('git', [...identity, ...args], { cwd: root, encoding: 'utf8', stdio: 'pipe' });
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
