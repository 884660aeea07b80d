import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { execFile } from 'node:child_process';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { toFailure } from '../../src/shared/errors';
import { tempFolder, variablesFor } from '../support/home';
import { LOCI } from '../support/processes';

test('when libSQL cannot load, the command and the app’s workers say why', async () => {
  const root = tempFolder();
  cpSync(dirname(LOCI), join(root, 'out/cli'), { recursive: true });
  writeFileSync(join(root, 'package.json'), '{"type":"module"}');
  const library = join(root, 'node_modules/libsql');
  mkdirSync(library, { recursive: true });
  writeFileSync(join(library, 'index.js'), "module.exports = require('./index.node');");
  writeFileSync(join(library, 'index.node'), 'built for another system');
  const failure = {
    code: 'SERVICE_UNAVAILABLE',
    message: expect.stringMatching(/ERR_DLOPEN_FAILED: .*index\.node/),
  };

  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [join(root, 'out/cli/loci.js'), 'status', '--json'],
    { env: variablesFor(root, { LOCI_LOG: 'debug' }) },
  ).catch((error) => error);
  expect(JSON.parse(stdout).error).toMatchObject(failure);
  expect(stderr).toMatch(/ERR_DLOPEN_FAILED.*\n {4}at /);

  const [error] = await once(new Worker(join(root, 'out/cli/host-worker.js')), 'error');
  expect(toFailure(error)).toMatchObject(failure);
});
