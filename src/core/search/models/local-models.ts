/** The models that a store's settings ask for, and the work that this process does with them. */
import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { LociError, toFailure, type Failure } from '../../../shared/errors';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { readVariable, type Environment } from '../../platform/environment';
import { tryLock, type FileLock } from '../../platform/file-lock';
import { defineService } from '../../platform/services';
import type { Store } from '../../kernel/store';
import { isSwitchedOff, recallSettings } from '../settings';
import { storeLanguages } from '../store-languages';
import { isInstalled, modelsFolder, modelsFor, type ChosenModels, type Model } from './catalog';
import { NO_PROCESS, NO_RUNTIME, UNSUPPORTED_MAC, unusableFolder } from './messages';
import { ModelProcess } from './model-process';
import { isUnsupportedMac } from './runtime-support';

const DEFAULT_HUB = 'https://huggingface.co';
const PROBLEM_KEY = 'recall/problem';

export const chosenModels = (store: Store): ChosenModels =>
  isSwitchedOff(store.environment)
    ? {}
    : modelsFor(recallSettings.read(store), storeLanguages(store.db).isMultilingual);

function findObstacle(): Failure | undefined {
  // Claude Desktop runs a bundle in Electron's utility process, where a fork would start that app again.
  if ((process as { type?: string }).type === 'utility') return NO_PROCESS;
  if (isUnsupportedMac()) return UNSUPPORTED_MAC;
  try {
    createRequire(import.meta.url).resolve('onnxruntime-node');
    return undefined;
  } catch {
    return NO_RUNTIME;
  }
}

/** Why this process can run no model. It is not noted in the store, which other installations share. */
export const obstacle = findObstacle();

export function installedModels(store: Store): ChosenModels {
  if (obstacle) return {};
  const root = modelsFolder(store.environment);
  const isThere = ({ embedder }: ChosenModels): boolean => !!embedder && isInstalled(root, embedder);
  const chosen = chosenModels(store);
  // Until the models that Loci chose for other languages have come, the English ones go on serving.
  const { embedder, reranker } =
    !chosen.embedder || isThere(chosen) ? chosen : modelsFor(recallSettings.read(store));
  if (!embedder || !isInstalled(root, embedder)) return {};
  return reranker && isInstalled(root, reranker) ? { embedder, reranker } : { embedder };
}

const running = defineService(
  ({ environment }: Store) => ({ settings: '', process: new ModelProcess(environment.variables) }),
  ({ process }) => process.stop(),
);

/** Other settings start the process anew, so that a model no longer used does not stay loaded. */
export function modelProcess(store: Store): ModelProcess {
  const held = running(store);
  const settings = JSON.stringify([recallSettings.read(store), installedModels(store).embedder?.revision]);
  if (held.settings !== settings) held.process.stop();
  held.settings = settings;
  return held.process;
}

export const downloadLock = (root: string): string => join(root, 'download.lock');

/** Returns at once if another process is downloading. */
export async function installModels(
  environment: Environment,
  models: readonly Model[],
  signal?: AbortSignal,
): Promise<void> {
  const root = modelsFolder(environment);
  if (models.every((model) => isInstalled(root, model))) return;
  let lock: FileLock | undefined;
  try {
    mkdirSync(root, { recursive: true, mode: 0o700 });
    lock = tryLock(downloadLock(root));
  } catch (error) {
    throw new LociError(unusableFolder(root), { cause: error });
  }
  if (!lock) return;
  // Converting takes memory and blocks, so it has a process to itself.
  const installer = new ModelProcess(environment.variables);
  const stop = (): void => installer.stop();
  signal?.addEventListener('abort', stop);
  try {
    const hub = readVariable(environment.variables, 'HF_ENDPOINT') ?? DEFAULT_HUB;
    for (const model of models)
      if (!isInstalled(root, model) && !signal?.aborted)
        await installer.ask('install', { root, model, hub, home: environment.home });
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
    lock.release();
  }
}

/** The last failure of any process to fetch or run a model, for the status to show. */
export interface ModelProblem extends Failure {
  during: 'download' | 'run';
}

export const readProblem = ({ db }: Store): ModelProblem | undefined => readLocalState(db, PROBLEM_KEY);

export function noteProblem(store: Store, during: ModelProblem['during'], error: unknown): void {
  writeLocalState(store.db, PROBLEM_KEY, { ...toFailure(error), during });
}

/** Takes the write lock only if there is something to clear. */
export function clearProblem(store: Store, during?: ModelProblem['during']): void {
  const problem = readProblem(store);
  if (problem && problem.during === (during ?? problem.during))
    writeLocalState(store.db, PROBLEM_KEY, undefined);
}
