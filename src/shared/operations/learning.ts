import type { OperationGroup } from './operation';

export const learningOperations = {} satisfies OperationGroup;
