import type { preferencesOperations } from '../../shared/operations/preferences';
import type { Feature } from '../call';

export const preferencesFeature: Feature<typeof preferencesOperations> = { handlers: {} };
