import type { accessOperations } from '../../shared/operations/access';
import type { Feature } from '../call';

export const accessFeature: Feature<typeof accessOperations> = { handlers: {} };
