import type { sampleOperations } from '../../shared/operations/sample';
import type { Feature } from '../call';

export const sampleFeature: Feature<typeof sampleOperations> = { handlers: {} };
