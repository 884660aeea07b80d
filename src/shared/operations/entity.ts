import type { OperationGroup } from './operation';

export const entityOperations = {} satisfies OperationGroup;
