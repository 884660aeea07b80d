import type { OperationGroup } from './operation';

export const sampleOperations = {} satisfies OperationGroup;
