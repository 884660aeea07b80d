import type { IndexStatus } from '../../../shared/operations/recall';
import type { Call } from '../../kernel/call';
import { clause } from '../../platform/db/sql';
import { isLocked } from '../../platform/file-lock';
import { isConfined } from '../../model/workspace/confinement';
import { scopeClause } from '../../model/workspace/scope';
import { isEmbeddedWith } from '../../search/backlog';
import {
  downloadProgress,
  isInstalled,
  listModels,
  modelName,
  modelsFolder,
} from '../../search/models/catalog';
import {
  chosenModels,
  downloadLock,
  installedModels,
  obstacle,
  readProblem,
} from '../../search/models/local-models';
import { isSwitchedOff, recallSettings } from '../../search/settings';
import { languageName, storeLanguages } from '../../search/store-languages';

type Facts = Omit<IndexStatus, 'summary'>;

/** The indexes hold the trash too, so it is counted. */
function countIndexed(call: Call): { memories: number; fullText: number; waiting: number } {
  const { db } = call.store;
  const scope = scopeClause(call, { scope: 'all' });
  const count = (table: string, column: string): number => {
    const where = isConfined(call)
      ? clause(`WHERE ${column} IN (SELECT row FROM memories WHERE ${scope.sql})`, ...scope.params)
      : clause('');
    return db.value<number>(`SELECT count(*) FROM ${table} ${where.sql}`, where.params) ?? 0;
  };
  return db.read(() => ({
    memories: count('memories', 'row'),
    fullText: count('memory_search_docsize', 'id'),
    waiting: count('embedding_backlog', 'row'),
  }));
}

function summarise(
  { state, mode, switched_off, download, problem, ...counts }: Facts,
  readsEnglishOnly: boolean,
): string {
  if (counts.full_text_indexed !== counts.memories)
    return 'The full-text index is incomplete. Run `loci index`.';
  const unread = readsEnglishOnly ? counts.languages.filter((name) => name !== 'English') : [];
  const limit = unread.length ? ` in English, and by words alone in ${unread.join(', ')}` : '';
  const how = mode === 'hybrid' ? `Recall goes by words and meaning${limit}` : 'Recall is full-text only';
  const number = (value: number): string => value.toLocaleString('en');
  switch (state) {
    case 'off':
      return `${how}: ${switched_off ? 'LOCI_SEMANTIC is off' : 'no model is chosen'}.`;
    case 'not_downloaded':
      return `${how}. Models download in the background while the app or a helper runs, or with \`loci index\`.`;
    case 'downloading':
      return `${how}. Models are downloading: ${Math.floor((100 * download.done_bytes) / download.total_bytes)}%.`;
    case 'indexing':
      return `${how}. ${number(counts.embedded)} of ${number(counts.memories)} memories are embedded.`;
    case 'failed':
      return `${how}. ${problem?.message}`;
    case 'ready':
      return `${how}.`;
  }
}

export function indexStatus(call: Call): IndexStatus {
  const { store } = call;
  const root = modelsFolder(store.environment);
  const models = listModels(chosenModels(store));
  const { embedder } = installedModels(store);
  const { memories, fullText, waiting } = countIndexed(call);
  const embedded = embedder && isEmbeddedWith(store.db, embedder) ? Math.max(0, memories - waiting) : 0;
  const downloaded = models.every((model) => isInstalled(root, model));
  const downloading = !downloaded && isLocked(downloadLock(root));
  const noted = readProblem(store);
  const standing = noted?.during === 'download' && downloaded ? undefined : noted;
  const problem = models.length && !downloading ? (obstacle ?? standing) : undefined;
  const runs = !problem || (problem === noted && noted.during === 'download');

  let state: IndexStatus['state'] = embedded < memories ? 'indexing' : 'ready';
  if (!downloaded) state = downloading ? 'downloading' : 'not_downloaded';
  if (problem) state = 'failed';
  if (!models.length) state = 'off';
  let status: IndexStatus['status'] = fullText !== memories || state === 'indexing' ? 'stale' : 'healthy';
  if (memories && !fullText) status = 'missing';

  const { done, total } = downloadProgress(root, models);
  const facts: Facts = {
    status,
    mode: embedder && runs ? 'hybrid' : 'full_text',
    state,
    settings: recallSettings.read(store),
    switched_off: isSwitchedOff(store.environment),
    languages: storeLanguages(store.db).codes.map(languageName),
    models: models.map(modelName),
    models_folder: call.caller.kind === 'person' ? root : null,
    download: { done_bytes: done, total_bytes: total },
    memories,
    full_text_indexed: fullText,
    embedded,
    problem: problem ? { message: problem.message, remediation: problem.remediation } : null,
  };
  return { summary: summarise(facts, !!embedder?.latinOnly), ...facts };
}
