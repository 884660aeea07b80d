import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readEnvironment, type Environment, type Variables } from '../../core/platform/environment';

const CHOOSES_STORE = /^(LOCI_(?!LOG$)|TURSO_|MEMORY_)/i;

/** A data folder of its own, with no remote, model, update check or shortcut. The person's store is never opened. */
export function scratchEnvironment(variables: Variables, profile: string): Environment {
  const home = realpathSync.native(mkdtempSync(join(tmpdir(), 'loci-self-test-')));
  mkdirSync(join(home, profile));
  writeFileSync(
    join(home, profile, 'settings.json'),
    JSON.stringify({ check_for_updates: false, capture_shortcut: null }),
  );
  return readEnvironment({
    ...Object.fromEntries(Object.entries(variables).filter(([name]) => !CHOOSES_STORE.test(name))),
    LOCI_HOME: home,
    LOCI_SEMANTIC: 'off',
  });
}
