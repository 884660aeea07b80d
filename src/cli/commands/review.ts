import type { CommandGroup } from '../command';

export const reviewCommands: CommandGroup = {};
