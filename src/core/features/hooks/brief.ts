import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { noteBriefed } from '../clients/briefed';
import { captureLateWords } from '../conversations/capture';
import { tryDeriving } from '../recall/catch-up';
import { NO_MEMORIES } from '../review/briefing';
import { forgetOldReminders, noteReminded } from './reminded';

/** Clients cut a hook's text at 10,000 characters, which this many tokens never reach. */
export const HOOK_BRIEFING_TOKENS = 1_600;

export async function briefConversation(
  call: Call,
  { client, session }: ParsedInput<'brief_conversation'>,
): Promise<Output<'brief_conversation'>> {
  const { store } = call;
  if (!call.caller.readOnly && !call.caller.hasKey) await tryDeriving(store, () => captureLateWords(call));
  const { text, memories } = await call.run('get_briefing', { max_tokens: HOOK_BRIEFING_TOKENS, session });
  // A memory that was given by its title alone may still be brought up.
  noteReminded(
    store,
    session,
    memories
      .filter(({ truncated }) => !truncated)
      .filter(({ snippet }) => snippet)
      .map(({ id }) => id),
  );
  forgetOldReminders(store);
  noteBriefed(store, client);
  return { text: text === NO_MEMORIES ? '' : text, memories };
}
