import type { Tool } from '../tool';

export const learningTools: Tool[] = [];
