import { mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { releaseClosedFiles } from '../../src/core/platform/db/database';

/** A folder that is removed when the test ends. */
export function tempFolder(): string {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'loci-test-')));
  onTestFinished(async () => {
    await releaseClosedFiles();
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  return folder;
}

/** A whole environment for Loci that touches nothing of the developer's own: no real store, config, keychain or model. */
export function variablesFor(home: string, more: Record<string, string> = {}): Record<string, string> {
  const { PATH = '', SystemRoot = '' } = process.env;
  return {
    PATH,
    SystemRoot,
    HOME: home,
    USERPROFILE: home,
    LOCI_HOME: home,
    LOCI_SEMANTIC: 'off',
    LOCI_KEYCHAIN: 'off',
    ...more,
  };
}
