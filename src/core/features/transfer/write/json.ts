import type { Memory } from '../../../../shared/memory';
import { keyOf } from '../../../model/memory/names';
import { loadRevisionGraph, readRevision, type RevisionBody } from '../../../model/text/revisions';
import { LOCI_FORMAT_VERSION, MAX_EXPORTED_RECORD_LENGTH } from '../draft';
import type { Selection } from './selection';

/** Escaping and the memory itself need room too. */
const MAX_HISTORY_LENGTH = MAX_EXPORTED_RECORD_LENGTH / 4;

function* listed<Item>(items: Iterable<Item>, shape: (item: Item) => object): Generator<string> {
  let separator = '';
  for (const item of items) {
    yield `${separator}\n${JSON.stringify(shape(item))}`;
    separator = ',';
  }
}

/** Oldest first, and never before a parent. Undefined for a text that was never changed. */
function historyOf({ db, notify }: Selection, memoryId: string): object[] | undefined {
  const key = keyOf(db, memoryId);
  const { nodes: all } = loadRevisionGraph(db, key);
  if (all.length < 2) return undefined;
  const bodies = new Map<string, RevisionBody>();
  let length = 0;
  for (const { id } of all) {
    const body = readRevision(db, key, id);
    if ((length += JSON.stringify(body).length) > MAX_HISTORY_LENGTH) break;
    bodies.set(id, body);
  }
  const nodes = all.slice(0, bodies.size);
  if (nodes.length < all.length)
    notify(
      `The history of ${memoryId} is too large for one record, so the export has its latest ${nodes.length} of ${all.length} versions. A backup holds all.`,
    );
  const waiting = nodes.toReversed();
  const unlisted = new Set(nodes.map(({ id }) => id));
  return nodes.flatMap(() => {
    const next = waiting.findIndex(({ parents }) => !parents.some((parent) => unlisted.has(parent)));
    return waiting.splice(Math.max(0, next), 1).map(({ id }) => {
      unlisted.delete(id);
      return { id, ...bodies.get(id) };
    });
  });
}

/** One record to a line, so that two exports can be compared with `diff`. */
export function* lociJson(selection: Selection): Generator<string> {
  const shape = ({ revision: _revision, conflicted, trashed_at: _trashed, ...memory }: Memory): object => ({
    ...memory,
    record_key: selection.recordKeyOf(memory.id),
    // The other text of an open conflict exists only in the history.
    history: selection.withHistory || conflicted ? historyOf(selection, memory.id) : undefined,
  });
  yield `{"format_version":${LOCI_FORMAT_VERSION},"generator":"loci","memories":[`;
  yield* listed(selection.memories(), shape);
  yield '\n],"relationships":[';
  yield* listed(selection.relationships(), (relationship) => relationship);
  yield '\n]}\n';
}
