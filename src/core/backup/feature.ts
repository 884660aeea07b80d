import type { backupOperations } from '../../shared/operations/backup';
import type { Feature } from '../call';

export const backupFeature: Feature<typeof backupOperations> = { handlers: {} };
