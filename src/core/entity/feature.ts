import type { entityOperations } from '../../shared/operations/entity';
import type { Feature } from '../call';

export const entityFeature: Feature<typeof entityOperations> = { handlers: {} };
