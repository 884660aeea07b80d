import type { clientsOperations } from '../../shared/operations/clients';
import type { Feature } from '../call';

export const clientsFeature: Feature<typeof clientsOperations> = { handlers: {} };
