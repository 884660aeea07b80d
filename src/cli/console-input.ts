import { fstatSync, openSync } from 'node:fs';
import { isatty, ReadStream } from 'node:tty';

const CONSOLE_INPUT = String.raw`\\.\CONIN$`;

/**
 * On Windows the app's executable is no console program. Run by `loci.cmd`, it writes to the console but gets
 * the null device to read from (electron/electron#22809), so questions could not be answered.
 */
export function attachConsoleInput(): void {
  if (process.platform !== 'win32' || !process.env.ELECTRON_RUN_AS_NODE || isatty(0)) return;
  // Anything else is a pipe or a file that the person gave.
  if (!process.stderr.isTTY || !fstatSync(0).isCharacterDevice()) return;
  let input: ReadStream | undefined;
  function open(): ReadStream {
    const stream = new ReadStream(openSync(CONSOLE_INPUT, 'r+'));
    // Unlike Node's own input, a paused one would go on reading, and keep the command from ending.
    return stream.once('pause', () => {
      input = undefined;
      process.nextTick(() => stream.destroy());
    });
  }
  Object.defineProperty(process, 'stdin', { get: () => (input ??= open()) });
}
