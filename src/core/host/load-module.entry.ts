/** Loads one native module for the app's self-test, and prints why it cannot. */
import { createRequire } from 'node:module';
import { describeError } from '../../shared/describe-error';

try {
  createRequire(import.meta.url)(process.argv[2] ?? '');
} catch (error) {
  process.stdout.write(describeError(error));
  process.exitCode = 1;
}
