import type { Tool } from '../tool';

export const syncTools: Tool[] = [];
