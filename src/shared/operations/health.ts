import type { OperationGroup } from './operation';

export const healthOperations = {} satisfies OperationGroup;
