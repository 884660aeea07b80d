import type { syncOperations } from '../../shared/operations/sync';
import type { Feature } from '../call';

export const syncFeature: Feature<typeof syncOperations> = { handlers: {} };
