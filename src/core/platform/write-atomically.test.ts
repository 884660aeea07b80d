import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../test/support/home';

test.skipIf(process.platform === 'win32')(
  'a write that is cut short leaves the old file, and nothing else',
  () => {
    const folder = tempFolder();
    const file = join(folder, 'config.json');
    writeFileSync(file, 'old');
    const script = `import { writeAtomically } from ${JSON.stringify(join(import.meta.dirname, 'write-atomically.ts'))};
    writeAtomically(${JSON.stringify(file)}, 'x'.repeat(1_000_000));`;
    const node = [process.execPath, '--import', 'tsx', '--input-type', 'module', '--eval', script];
    const { stderr } = spawnSync('sh', ['-c', 'ulimit -f 200; exec "$@"', 'sh', ...node], {
      encoding: 'utf8',
    });
    expect(stderr).toContain('EFBIG');
    expect([readdirSync(folder), readFileSync(file, 'utf8')]).toEqual([['config.json'], 'old']);
  },
);
