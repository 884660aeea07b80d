import { ipcMain, type WebContents } from 'electron';
import { logFailure } from '../core/log';
import { desktopCalls, type DesktopAnswers, type DesktopCall, type DesktopInput } from '../shared/desktop';
import { CHANNELS } from '../shared/desktop-channels';
import { LociError, toOutcome, type Failure, type Outcome } from '../shared/errors';
import type { Bridge } from '../shared/events';
import { parseInput } from '../shared/parse-input';
import { isOwnPage } from './trust';

export type DesktopHandlers = {
  [Name in DesktopCall]: (
    input: DesktopInput<Name>,
    sender: WebContents,
  ) => DesktopAnswers[Name] | Promise<DesktopAnswers[Name]>;
};

const REFUSED: Failure = {
  code: 'FORBIDDEN',
  message: "Only Loci's own page may ask this, and only by a known name.",
  remediation: 'Quit Loci and open it again.',
};

/** The one door from the page. A failure goes back as a value. */
function answer(
  channel: string,
  work: (name: string, input: unknown, sender: WebContents) => Promise<Outcome<unknown>>,
): void {
  ipcMain.handle(channel, ({ senderFrame, sender }, name: unknown, input: unknown) =>
    isOwnPage(senderFrame) && typeof name === 'string'
      ? work(name, input, sender)
      : { ok: false, error: REFUSED },
  );
}

export function answerPage(host: Bridge, handlers: DesktopHandlers): void {
  answer(CHANNELS.call, (name, input) => host.call(name, input));
  answer(CHANNELS.ask, (name, input, sender) =>
    toOutcome(async () => {
      if (!Object.hasOwn(desktopCalls, name)) throw new LociError(REFUSED);
      const handle = handlers[name as DesktopCall] as (input: unknown, sender: WebContents) => unknown;
      try {
        return await handle(parseInput(desktopCalls[name as DesktopCall], input), sender);
      } catch (error) {
        logFailure(name, error);
        throw error;
      }
    }),
  );
}
