// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @type {(path: string) => number} */
const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
  console.error('Installing dependencies…');
  // Every native module ships prebuilt; install scripts would only download GPU builds.
  // Unlike `npm ci`, this keeps what is there. An outer `npm install --global` passes its flags on.
  const { status } = spawnSync(
    'npm install --global=false --dry-run=false --no-save --ignore-scripts --include=dev --no-audit --no-fund --loglevel=error',
    {
      stdio: ['ignore', process.stderr, process.stderr],
      shell: true,
    },
  );
  process.exitCode = status ?? 1;
}
