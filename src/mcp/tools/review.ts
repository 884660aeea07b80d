import type { Prompt, Tool } from '../tool';

export const reviewTools: Tool[] = [];

export const reviewPrompts: Prompt[] = [];
