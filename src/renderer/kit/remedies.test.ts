import { expect, test } from 'vitest';
import { remedyForLostStore } from '../../shared/recovery-words';
import { remedyInWindow } from './remedies';

test.each([
  ['Run `loci repair`.', 'Repair the store.', 'health'],
  [
    'Run `loci repair`, or `loci restore` with a backup. Both keep the damaged file.',
    'Repair the store, or restore a backup. Both keep the damaged file.',
    'health',
  ],
  [
    'Leave the app open, or run `loci index`.',
    'Leave the app open, or update the search index.',
    'settings/recall',
  ],
  [remedyForLostStore('/a b/c.db'), 'Restore it under Backups, or dismiss this there.', 'backups'],
  ['Check that `loci serve` is running.', 'Check that `loci serve` is running.', undefined],
])('the remedy “%s” is put in the window’s terms', (remediation, text, path) => {
  const remedy = remedyInWindow(remediation);
  expect([remedy.text, remedy.place?.path]).toEqual([text, path]);
});
