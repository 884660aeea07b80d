import type { healthOperations } from '../../shared/operations/health';
import type { Feature } from '../call';

export const healthFeature: Feature<typeof healthOperations> = { handlers: {} };
