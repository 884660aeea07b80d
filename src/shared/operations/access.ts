import type { OperationGroup } from './operation';

export const accessOperations = {} satisfies OperationGroup;
