import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { scratchFolder } from './scratch';

/** The commit that released format 1. */
const RELEASE = 'd567d89';
const PROJECT = resolve(import.meta.dirname, '../..');

/** Returns the release's command line. It needs the project's git history. */
export function buildRelease(): string {
  const folder = scratchFolder();
  const archive = join(folder, 'release.tar');
  execFileSync('git', ['archive', '--output', archive, RELEASE], { cwd: PROJECT });
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  execFileSync('npm', ['run', '--silent', 'build:cli'], { cwd: folder });
  return join(folder, 'out/cli/loci.js');
}
