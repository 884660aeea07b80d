#!/usr/bin/env node
import { CommanderError } from 'commander';
import { attachConsoleInput } from './console-input';
import { printFailure, wantsJson } from './output';
import { createProgram } from './program';

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

async function fail(error: unknown): Promise<void> {
  const { LociError, toFailure } = await import('../shared/errors');
  if (process.env.LOCI_LOG && !(error instanceof LociError))
    (await import('../core/platform/log')).logFailure('the command', error);
  printFailure(toFailure(error));
}

// Node would print the error's message, which may quote memory text. A helper's output is for its protocol alone.
process.on('uncaughtException', (error) => {
  void import('../core/platform/log')
    .then(({ logFailure }) => logFailure('the process', error))
    .finally(() => process.exit(1));
});

attachConsoleInput();
try {
  // Under Electron's Node, commander would otherwise take the script's path for the command.
  await createProgram().parseAsync(process.argv, { from: 'node' });
} catch (error) {
  if (!(error instanceof CommanderError)) {
    await fail(error);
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
