import type { OperationGroup } from './operation';

export const safetyOperations = {} satisfies OperationGroup;
