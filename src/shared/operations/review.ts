import type { OperationGroup } from './operation';

export const reviewOperations = {} satisfies OperationGroup;
