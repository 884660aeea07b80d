import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { downloadElectron, findElectron, hasDisplay } from './electron-binary';

/** An app that fails sooner than this never opened: a library or the sandbox is missing. */
const START_UP_MS = 10_000;

const ROOT = resolve(import.meta.dirname, '..');
const passedArguments = process.argv.slice(2);
// Some editors' terminals set this, and Electron would then run as plain Node.
const { ELECTRON_RUN_AS_NODE, ...variables } = process.env;

let wasStopped = false;

function run(command: string, args: string[]): Promise<number> {
  const child = spawn(command, [...args, ...passedArguments], { stdio: 'inherit', env: variables });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      wasStopped = true;
      child.kill(signal);
    });
  }
  return new Promise((done) => {
    child.on('error', () => done(1)).on('exit', (status) => done(status ?? 1));
  });
}

function serveInstead(reason: string): Promise<number> {
  console.error(`${reason}, so Loci opens in a browser instead (loci serve).`);
  return run(process.execPath, [resolve(ROOT, 'out/cli/loci.js'), 'serve']);
}

async function start(): Promise<number> {
  if (!hasDisplay()) return serveInstead('There is no display for Electron');
  const electron = findElectron() ?? (await downloadElectron());
  if (!electron) return serveInstead('The Electron binary could not be downloaded');

  const startedAt = performance.now();
  const status = await run(electron, [ROOT]);
  const neverOpened = status !== 0 && !wasStopped && performance.now() - startedAt < START_UP_MS;
  return neverOpened ? serveInstead('Electron could not start on this system') : status;
}

process.exitCode = await start();
