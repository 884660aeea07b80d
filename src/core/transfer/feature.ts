import type { transferOperations } from '../../shared/operations/transfer';
import type { Feature } from '../call';

export const transferFeature: Feature<typeof transferOperations> = { handlers: {} };
