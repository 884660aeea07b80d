import type { Output, ParsedInput } from '../../../shared/operations';
import { REMINDER } from '../../../shared/operations/hooks';
import type { Hit } from '../../../shared/operations/recall';
import { describeOutdated } from '../../../shared/outdated';
import { DATA_NOTICE, quoteMemory } from '../../../shared/quote-memory';
import { shorten } from '../../../shared/title';
import { estimateTokens } from '../../../shared/tokens';
import type { Call } from '../../kernel/call';
import { spellOut } from '../../search/words';
import { arrange, withoutCopies } from '../recall/arrange';
import { catchUp } from '../recall/catch-up';
import { findable, standingsFor, toRecalled } from '../recall/hits';
import { CUES } from './cues';
import { isSilenced, thumbsOf } from './evidence';
import { noteReminded, remindedIn } from './reminded';

const MAX_MEMORIES = 3;
const MAX_TOKENS = 600;
const CONSIDERED = 12;
const MAX_LOGGED_WORDS = 12;

const OPENINGS = {
  prompt: 'Loci remembers this, which may bear on the prompt.',
  error: 'Loci remembers this about such an error.',
  output: 'Loci remembers this about such an error.',
  file: 'Loci has these notes on that file.',
};

const holds = ({ outdated, done, status }: Hit): boolean =>
  !done && status !== 'archived' && (!outdated || outdated.reason === 'file_moved');
const isUnsolved = ({ type, solved_by }: Hit): boolean =>
  ['problem', 'error', 'task'].includes(type) && !solved_by;

/** A problem is brought up for its solution, even once it is done. */
const isWorthSaying = (hit: Hit, cue: keyof typeof OPENINGS): boolean =>
  holds({ ...hit, done: hit.done && !hit.solved_by }) &&
  !(['error', 'output'].includes(cue) && isUnsolved(hit));

/** Cuts each text to its share of what is left. */
function fit(opening: string, hits: readonly Hit[]): { text: string; shown: Hit[] } {
  let text = opening;
  const shown: Hit[] = [];
  for (const [index, hit] of hits.entries()) {
    const left = MAX_TOKENS - estimateTokens(text);
    const marks = {
      workspace: hit.workspace_name,
      outdated: hit.outdated && describeOutdated(hit.outdated),
      condition: hit.condition,
    };
    const quote = (snippet: string): string =>
      `\n${quoteMemory({ ...hit, title: shorten(hit.title, 100), tags: [] }, snippet, marks)}`;
    let { snippet } = hit;
    while (snippet.length > 100 && estimateTokens(quote(snippet)) > left / Math.min(2, hits.length - index))
      snippet = shorten(snippet, Math.floor(snippet.length * 0.8));
    if (estimateTokens(quote(snippet)) > left) continue;
    text += quote(snippet);
    shown.push({ ...hit, snippet, truncated: hit.truncated || snippet !== hit.snippet });
  }
  return { text, shown };
}

export async function getReminders(
  call: Call,
  { session, cue, about }: ParsedInput<'get_reminders'>,
): Promise<Output<'get_reminders'>> {
  const { store } = call;
  const { db } = store;
  const startMs = performance.now();
  await catchUp(store);
  const thumbs = thumbsOf(db);
  const strong = (await CUES[cue](call, about, thumbs)).slice(0, CONSIDERED);
  if (strong.length === 0) return { text: '', memories: [] };

  const standings = standingsFor(call, {});
  const found = arrange(withoutCopies(db, strong, findable(call, {})), standings);
  const { memories } = await toRecalled(call, { found, hasMore: false, standings, isFew: true });
  const given = remindedIn(store, session);
  const fresh = memories.filter(
    (hit) => isWorthSaying(hit, cue) && !given.has(hit.id) && !isSilenced(thumbs, hit.id),
  );
  const { text, shown } = fit(`${OPENINGS[cue]} ${DATA_NOTICE}`, fresh.slice(0, MAX_MEMORIES));
  // A client that has stopped waiting never got it.
  if (shown.length === 0 || call.signal.aborted) return { text: '', memories: [] };

  const ids = shown.map(({ id }) => id);
  noteReminded(store, session, ids);
  // Only words that the memories have too: the log is no place for a prompt.
  const words = new Set(strong.filter(({ id }) => ids.includes(id)).flatMap((candidate) => candidate.words));
  await call.run('record_call', {
    tool_name: REMINDER,
    effect: 'reads',
    arguments: { cue },
    duration_ms: performance.now() - startMs,
    outcome: 'success',
    query: [...words].slice(0, MAX_LOGGED_WORDS).map(spellOut).join(' '),
    memories: ids.map((id) => ({ id, role: 'recalled' })),
  });
  return {
    text,
    memories: shown.map(({ id, title, revision, snippet, truncated }) => ({
      id,
      title,
      revision,
      snippet,
      truncated,
    })),
  };
}
