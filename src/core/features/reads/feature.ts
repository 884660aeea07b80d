/** The one place where text leaves the core: whatever memory an operation gives a client counts as read. */
import { LociError } from '../../../shared/errors';
import type { Memory } from '../../../shared/memory';
import { operations } from '../../../shared/operations';
import type { Feature } from '../../kernel/call';
import { keepsReads, noteReads } from '../../model/memory/reads';
import { propertiesIn } from '../../model/memory/rebase-fields';
import { logFailure } from '../../platform/log';

/** An answer holds about this much of a list, and may leave out the rest. */
const SURE_LIST_LENGTH = 12_000;
const ITEM_OVERHEAD = 300;
const MAX_DEPTH = 5;

type Shown = Partial<Memory> & Pick<Memory, 'id' | 'revision'> & { snippet?: string; truncated?: boolean };

function collect(value: object, found: Shown[], depth = 0): Shown[] {
  const { id, revision } = value as Partial<Shown>;
  if (typeof id === 'string' && typeof revision === 'string') found.push(value as Shown);
  if (depth === MAX_DEPTH) return found;
  for (const name in value) {
    const part = (value as Record<string, unknown>)[name];
    if (typeof part === 'object' && part !== null && name !== 'meta' && name !== 'context')
      collect(part, found, depth + 1);
  }
  return found;
}

export const readsFeature: Omit<Feature<unknown>, 'handlers'> = {
  onErase: (db, { row }) => void db.run('DELETE FROM reads WHERE row = ?', [row]),

  async around(call, name, input, proceed) {
    const output = await proceed(input);
    // What one operation asks of another does not leave.
    if (!keepsReads(call.caller) || name !== call.operation) return output;
    // Neither the answer to a write nor a further page says that the client has the whole text.
    const mayBeWhole = !operations[name].writes && input.partial !== true;
    let length = 0;
    const reads = collect({ output }, [], -1).map((shown) => {
      const text = shown.content ?? shown.snippet;
      const isWhole =
        mayBeWhole &&
        (shown.truncated === false || (!shown.truncated && shown.content !== undefined)) &&
        length < SURE_LIST_LENGTH;
      length += ITEM_OVERHEAD + (text?.length ?? 0);
      return { id: shown.id, revision: shown.revision, fields: propertiesIn(shown), isWhole };
    });
    try {
      noteReads(call, reads);
    } catch (error) {
      // A full disk or a held lock must not keep a memory from being read.
      if (!(error instanceof LociError)) throw error;
      logFailure('noting a read', error);
    }
    return output;
  },
};
