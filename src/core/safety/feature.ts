import type { safetyOperations } from '../../shared/operations/safety';
import type { Feature } from '../call';

export const safetyFeature: Feature<typeof safetyOperations> = { handlers: {} };
