/** The folder of a remote-only store. The threads of a process share it, and the last to leave removes it. */
import { existsSync, lstatSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { createHash, randomUUID } from 'node:crypto';
import { LociError } from '../../shared/errors';
import { isRunning } from './is-running';
import { logFailure } from './log';

const NAME = /^loci-replica-(\d+)-/;
const USER = 'user-';

export function temporaryHome(usualHome: string, parent = tmpdir()): string {
  const hash = createHash('sha256').update(`${performance.timeOrigin} ${usualHome}`).digest('hex');
  return join(parent, `loci-replica-${process.pid}-${hash.slice(0, 12)}`);
}

/** On Windows a file in it may still be open. The next remote-only process then removes it. */
function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    logFailure('removing a temporary store', error);
  }
}
const isOwn = (folder: string): boolean => lstatSync(folder).uid === (process.getuid?.() ?? 0);

function removeThoseOfKilledProcesses(parent: string): void {
  for (const name of readdirSync(parent)) {
    const pid = Number(NAME.exec(name)?.[1]);
    if (pid && !isRunning(pid) && isOwn(join(parent, name))) remove(join(parent, name));
  }
}

/** Returns the way to leave it. */
export function enterTemporaryHome(home: string): () => void {
  mkdirSync(home, { recursive: true, mode: 0o700 });
  if (!isOwn(home)) {
    throw new LociError({
      code: 'STORAGE_PERMISSION',
      message: `The temporary folder ${basename(home)} belongs to another user.`,
      remediation: 'Set TMPDIR to a folder of your own.',
    });
  }
  removeThoseOfKilledProcesses(dirname(home));
  const mark = join(home, USER + randomUUID());
  writeFileSync(mark, '');
  function leave(): void {
    process.off('exit', leave);
    rmSync(mark, { force: true });
    if (existsSync(home) && !readdirSync(home).some((name) => name.startsWith(USER))) remove(home);
  }
  process.on('exit', leave);
  return leave;
}
