import type { OperationGroup } from './operation';

export const clientsOperations = {} satisfies OperationGroup;
