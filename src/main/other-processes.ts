import { execFile } from 'node:child_process';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { app } from 'electron';

const ANSWER_TIMEOUT_MS = 5_000;

/** On Windows: whether a helper or a command runs on the app's executable, or may, if the system does not tell. */
export async function hasOtherProcesses(): Promise<boolean> {
  const args = ['/FI', `IMAGENAME eq ${basename(process.execPath)}`, '/FO', 'CSV', '/NH'];
  const own = (): number[] => app.getAppMetrics().map(({ pid }) => pid);
  const before = own();
  return promisify(execFile)('tasklist', args, { timeout: ANSWER_TIMEOUT_MS, windowsHide: true }).then(
    ({ stdout }) =>
      [...stdout.matchAll(/^"[^"]*","(\d+)"/gm)].some(
        ([, pid]) => ![...before, ...own()].includes(Number(pid)),
      ),
    () => true,
  );
}
