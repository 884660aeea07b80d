import type { explorerOperations } from '../../shared/operations/explorer';
import type { Feature } from '../call';

export const explorerFeature: Feature<typeof explorerOperations> = { handlers: {} };
