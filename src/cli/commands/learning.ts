import type { CommandGroup } from '../command';

export const learningCommands: CommandGroup = {};
