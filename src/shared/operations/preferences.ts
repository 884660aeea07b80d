import type { OperationGroup } from './operation';

export const preferencesOperations = {} satisfies OperationGroup;
