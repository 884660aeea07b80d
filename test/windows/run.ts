/**
 * Runs tests as Windows programs, on Linux under Wine. Arguments name other test files than those of this folder.
 * It needs Debian's wine64, nsis and gcc-mingw-w64-x86-64-win32, and micromamba for conda-forge's node.exe.
 */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startTursoServer } from '../support/turso-server';

const INSTALL_FILES = ['package.json', 'package-lock.json', '.npmrc'];
const PROJECT_FILES = [
  'src',
  'test',
  'e2e',
  'bench',
  'scripts',
  'resources',
  'docs',
  'out',
  'package.json',
  'vitest.config.ts',
];

/** libSQL imports this function, which Wine 8 lacks. */
const PROCESS_PRNG = `
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
`;

const missing = ['wine', 'makensis', 'x86_64-w64-mingw32-gcc', 'micromamba'].filter(
  (program) => spawnSync(program, ['--version']).error,
);
if (missing.length) {
  console.error(
    `This needs ${missing.join(' and ')}: see docs/architecture.md. On Windows, run \`npm test\`.`,
  );
  process.exit(1);
}

const hash = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex').slice(0, 8);
const folder = join(tmpdir(), `loci-windows-${hash}`);
const [project, prefix, conda] = ['project', 'prefix', 'conda'].map((name) => join(folder, name));
const env = {
  PATH: process.env.PATH,
  HOME: folder,
  LANG: 'C.UTF-8',
  NO_COLOR: '1',
  WINEPREFIX: prefix,
  WINEDEBUG: '-all',
  // Or Wine offers to download them.
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
  WINEPATH: 'C:\\node',
  LOCI_TEST_WINE: folder,
};

function install(): void {
  const run = (program: string, args: string[], options = {}) =>
    execFileSync(program, args, { stdio: 'pipe', ...options });
  const wine = (...args: string[]) => run('wine', args, { env, stdio: 'ignore' });
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(project, { recursive: true });
  for (const file of INSTALL_FILES) cpSync(file, join(project, file));
  run('npm', ['ci', '--os=win32', '--cpu=x64', '--ignore-scripts', '--no-audit'], { cwd: project });
  run('micromamba', [
    'create',
    '-y',
    '-p',
    conda,
    '--platform=win-64',
    '-c',
    'conda-forge',
    'nodejs=22',
    'vc14_runtime',
  ]);
  wine('winecfg', '-v', 'win10');
  // A program of this name gets no Visual C++ runtime from Wine, as on a new Windows.
  for (const library of ['vcruntime140', 'vcruntime140_1', 'msvcp140'])
    wine(
      'reg',
      'add',
      String.raw`HKCU\Software\Wine\AppDefaults\Bare.exe\DllOverrides`,
      '/v',
      library,
      '/d',
      'native',
      '/f',
    );
  const shim = join(prefix, 'drive_c/windows/system32/bcryptprimitives.dll');
  if (!existsSync(shim))
    run('x86_64-w64-mingw32-gcc', ['-shared', '-xc', '-', '-o', shim], { input: PROCESS_PRNG });
  for (const name of ['node.exe', 'Bare.exe'])
    cpSync(join(conda, 'node.exe'), join(prefix, 'drive_c/node', name));
  writeFileSync(join(folder, 'installed'), '');
}

if (!existsSync(join(folder, 'installed'))) install();
for (const path of PROJECT_FILES) {
  rmSync(join(project, path), { recursive: true, force: true });
  cpSync(path, join(project, path), { recursive: true });
}

const VITEST = ['node_modules/vitest/vitest.mjs', 'run', '--project', 'node'];
const named = process.argv.slice(2);
// Node under Wine cannot write to a Unix pipe.
const log = join(folder, 'output.log');
const output = openSync(log, 'w');
// It runs on Linux, and the Windows programs sync with it.
const server = await startTursoServer(mkdtempSync(join(folder, 'remote-')));
const underWine = spawn(
  'wine',
  [
    'C:\\node\\node.exe',
    ...VITEST,
    ...(named.length ? named : ['test/windows/windows', 'test/durability/locks']),
  ],
  {
    cwd: project,
    env: { ...env, LOCI_TEST_REMOTE: server.url },
    stdio: ['ignore', output, output],
  },
);
const statuses = [(await once(underWine, 'exit'))[0]];
await server.stop();
process.stdout.write(readFileSync(log));
// These drive Wine from outside.
if (!named.length)
  statuses.push(
    spawnSync(process.execPath, [...VITEST, 'test/windows/console', 'test/windows/installer'], {
      env,
      stdio: 'inherit',
    }).status,
  );
spawnSync('wineserver', ['--kill'], { env });
process.exitCode = statuses.every((status) => status === 0) ? 0 : 1;
