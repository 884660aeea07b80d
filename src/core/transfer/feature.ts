import type { transferOperations } from '../../shared/operations/transfer';
import type { Feature } from '../call';

export const transferFeature: Feature<typeof transferOperations> = {
  handlers: {
    import_memories: async (call, input) => (await import('./import/run')).importMemories(call, input),
    export_memories: async (call, input) => (await import('./write/export')).exportMemories(call, input),
    read_download: async (call, input) => (await import('./spool')).readDownload(call, input),
  },
};
