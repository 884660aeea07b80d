import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import type { Progress } from '../../shared/events';
import { Loci } from '../loci';
import { readEnvironment, type Variables } from '../platform/environment';
import { answerCalls } from '../platform/rpc';
import { watchChanges } from './watch-changes';
import type { WorkerApi } from './worker-api';

let reportUpgrade: ((progress: Progress) => void) | undefined;
const loci = new Loci(readEnvironment(workerData as Variables), {
  onUpgrade: (progress) => reportUpgrade?.(progress),
});

const api: WorkerApi = {
  open(_request, { emit }) {
    reportUpgrade = emit;
    return loci.store.db.path;
  },

  async serve(role, { signal, emit }) {
    const watching =
      role === 'quick' &&
      watchChanges(
        () => loci.store.db,
        (changes) => emit({ type: 'changes', ...changes }),
      );
    if (role === 'background')
      loci.startBackground('app', (event) => emit({ ...event, operation: 'background' }));
    try {
      await once(signal, 'abort');
      if (watching) await watching.stop();
      await loci.close();
    } finally {
      process.exit();
    }
  },

  run: ({ caller, name, input, ...options }, { signal, emit }) =>
    loci.run(caller, name, input, { ...options, signal, onEvent: emit }),
};

parentPort?.on(
  'message',
  answerCalls(api, (reply) => parentPort?.postMessage(reply)),
);
