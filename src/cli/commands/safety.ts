import type { CommandGroup } from '../command';

export const safetyCommands: CommandGroup = {};
