import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/home';
import { startBuiltApp, write } from './built-app';

test.each([false, true])(
  'the log of old drafts goes once a page has taken them over: %s',
  async (isTakenOver) => {
    const home = tempFolder();
    const log = join(home, 'desktop/Local Storage/leveldb/000003.log');
    write(log, 'An erased draft');
    if (isTakenOver) mkdirSync(join(home, 'desktop/Service Worker/CacheStorage'), { recursive: true });
    await startBuiltApp({ home });
    expect(existsSync(log)).toBe(!isTakenOver);
  },
);
