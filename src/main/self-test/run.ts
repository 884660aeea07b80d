/** `--self-test`: starts the whole app on a store of its own, tries each part, and prints what it found. */
import { release } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { app } from 'electron';
import type { Environment } from '../../core/platform/environment';
import { removeQuietly } from '../../core/platform/remove-quietly';
import type { RunningApp } from '../app';
import { causeOf, CheckFailed, type Check } from './check';
import { clientChecks } from './client-checks';
import { nativeChecks } from './native-checks';
import { windowChecks } from './window-checks';

const CHECK_TIMEOUT_MS = 60_000;
const CLOSE_TIMEOUT_MS = 10_000;

const print = (line: string): Promise<unknown> =>
  new Promise((written) => process.stdout.write(`${line}\n`, written));

async function passes([name, check]: Check): Promise<boolean> {
  const signal = AbortSignal.timeout(CHECK_TIMEOUT_MS);
  const late = new Promise<never>((_, reject) =>
    signal.addEventListener('abort', () => reject(new CheckFailed('It did not finish in a minute.'))),
  );
  const report = (verdict: string, detail: string): Promise<unknown> =>
    print(`${verdict.padEnd(7)}${name.padEnd(14)}${detail}`);
  try {
    await report('ok', await Promise.race([check(signal), late]));
    return true;
  } catch (error) {
    await report('FAILED', causeOf(error));
    return false;
  }
}

/** Returns whether all is well. A failure does not stop the later checks, so that one run tells everything. */
export async function runSelfTest(environment: Environment, startApp: () => RunningApp): Promise<boolean> {
  const { electron, node } = process.versions;
  await print(
    `Loci ${app.getVersion()}${app.isPackaged ? '' : ' from source'}, Electron ${electron}, Node ${node}, ${process.platform} ${release()} ${process.arch}`,
  );
  const results: boolean[] = [];
  for (const check of nativeChecks()) results.push(await passes(check));
  const running = startApp();
  for (const check of [...windowChecks(running), ...clientChecks(environment, running.run)])
    results.push(await passes(check));
  await Promise.race([running.close(), delay(CLOSE_TIMEOUT_MS)]);
  removeQuietly(environment.home);
  const failed = results.filter((isFine) => !isFine).length;
  await print(`${results.length - failed} passed, ${failed} failed`);
  return failed === 0;
}
