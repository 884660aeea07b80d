import type { CommandGroup } from '../command';

export const transferCommands: CommandGroup = {};
