import type { OperationGroup } from './operation';

export const backupOperations = {} satisfies OperationGroup;
