import type { OperationGroup } from './operation';

export const transferOperations = {} satisfies OperationGroup;
