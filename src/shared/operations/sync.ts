import type { OperationGroup } from './operation';

export const syncOperations = {} satisfies OperationGroup;
