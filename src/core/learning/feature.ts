import type { learningOperations } from '../../shared/operations/learning';
import type { Feature } from '../call';

export const learningFeature: Feature<typeof learningOperations> = { handlers: {} };
