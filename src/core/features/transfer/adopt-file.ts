import { statSync } from 'node:fs';
import type { Output } from '../../../shared/operations';
import { plural } from '../../../shared/plural';
import type { Call } from '../../kernel/call';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { readPath } from '../../platform/environment';

const MAX_LINES_NAMED = 10;

/** A missing or empty file is an empty graph, as it is to the official server. */
export async function adoptMemoryFile(call: Call): Promise<Output<'adopt_memory_file'>> {
  const path = readPath(call.environment.variables, 'MEMORY_FILE_PATH');
  const stats = path && statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.size === 0) return { imported: false };
  const key = `adopted/${path}`;
  const version = `${stats.size} ${stats.mtimeMs}`;
  if (readLocalState(call.store.db, key) === version) return { imported: false };

  const skipped = (await call.run('import_memories', { path })).problems.filter((problem) => problem.skipped);
  writeLocalState(call.store.db, key, version);
  if (skipped.length) {
    const named = skipped.slice(0, MAX_LINES_NAMED).flatMap(({ line }) => (line ? `line ${line}` : []));
    call.emit({
      type: 'notice',
      text: `Loci took in MEMORY_FILE_PATH, except for ${plural(skipped.length, 'record')} (${named.join(', ')}). \`loci check FILE\` says why.`,
    });
  }
  return { imported: true };
}
