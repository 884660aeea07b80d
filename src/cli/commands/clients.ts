import type { CommandGroup } from '../command';

export const clientsCommands: CommandGroup = {};
