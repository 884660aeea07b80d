#!/usr/bin/env node
import { CommanderError } from 'commander';
import { printFailure, wantsJson } from './output';
import { createProgram } from './program';

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  // Under Electron's Node, commander would otherwise take the script's path for the command.
  await createProgram().parseAsync(process.argv, { from: 'node' });
} catch (error) {
  if (!(error instanceof CommanderError)) {
    printFailure((await import('../shared/errors')).toFailure(error));
  } else if (error.code === 'commander.help' && !wantsJson()) {
    process.exitCode = error.exitCode;
  } else if (error.exitCode !== 0) {
    printFailure({
      code: 'INVALID_INPUT',
      message:
        error.code === 'commander.help' ? 'No command was given.' : error.message.replace(/^error: /, ''),
      remediation: 'Add --help to see what the command takes.',
    });
  }
}
