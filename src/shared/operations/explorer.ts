import type { OperationGroup } from './operation';

export const explorerOperations = {} satisfies OperationGroup;
