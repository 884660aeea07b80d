import type { CommandGroup } from '../command';

export const syncCommands: CommandGroup = {};
