import { existsSync } from 'node:fs';
import { readEnvironment } from '../environment';
import { openStore } from '../store';
import { runUpkeep } from './upkeep';

const environment = readEnvironment();
// Opening would make anew a store that was removed meanwhile.
if (existsSync(environment.databasePath)) {
  const store = openStore(environment);
  runUpkeep(store);
  store.db.close();
}
