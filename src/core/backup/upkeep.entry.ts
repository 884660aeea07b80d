import { readEnvironment } from '../environment';
import { openStore } from '../store';
import { runUpkeep } from './upkeep';

const store = openStore(readEnvironment());
runUpkeep(store);
store.db.close();
