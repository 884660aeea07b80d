import type { reviewOperations } from '../../shared/operations/review';
import type { Feature } from '../call';

export const reviewFeature: Feature<typeof reviewOperations> = { handlers: {} };
