import { describeError, framesOf } from '../../shared/describe-error';
import { LociError } from '../../shared/errors';

const isVerbose = (): boolean => /^(debug|verbose|trace)$/i.test(process.env.LOCI_LOG ?? '');

/** Logs go to stderr, since stdout may carry a protocol. Never pass memory text or a token. */
export function warn(message: string): void {
  process.stderr.write(`loci: ${message}\n`);
}

export function debug(message: string): void {
  if (isVerbose()) warn(message);
}

/** Logs a failure's cause, and when verbose its call stack. Never its message, which may quote memory text. */
export function logFailure(during: string, error: unknown): void {
  if (error instanceof LociError)
    return debug(`${during} failed: ${error.code}${error.cause ? ` (${describeError(error.cause)})` : ''}`);
  const frames = isVerbose() && error instanceof Error ? framesOf(error) : [];
  warn([`${during} failed: ${describeError(error)}`, ...frames].join('\n'));
}
