import type { Memory, Revision } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import { titleFromContent } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { readPeople, shownAuthor } from '../../kernel/people';
import { readCells } from '../../kernel/read';
import type { Database } from '../../platform/db/database';
import { fromRevisionToken, loadRevisionGraph, readRevision, type RevisionBody } from '../text/revisions';
import { currentScope } from '../workspace/aliases';
import { canReach } from '../workspace/scope';
import { scopeOf } from './fields';
import { hiddenKeysOf, keyOf } from './names';
import { requireMemory } from './read';

const toEntry = (id: string, { parents, title, content, summary, at, by }: RevisionBody): Revision => ({
  id,
  parents,
  title: title ?? titleFromContent(content),
  content,
  summary,
  created_at: at,
  created_by: by,
  current: false,
  merged: false,
});

/** The head that holds the memory's text, or else an entry for what the heads give together. */
function currentEntry(db: Database, { id, revision, title, content, summary }: Memory): Revision {
  const parents = fromRevisionToken(revision);
  const heads = parents.map((head) => toEntry(head, readRevision(db, keyOf(db, id), head)));
  const same = heads.find(
    (head) => head.title === title && head.content === content && head.summary === summary,
  );
  const entry = same ?? {
    ...(heads[0] as Revision),
    id: revision,
    parents,
    title,
    content,
    summary,
    merged: true,
  };
  return { ...entry, current: true };
}

/** Newest first, then what was written before the memory moved, as far as the caller may see that. */
export function memoryHistory(
  call: Call,
  { memory_id: id, limit, offset }: ParsedInput<'get_memory_history'>,
): Output<'get_memory_history'> {
  const { db } = call.store;
  return db.read(() => {
    const memory = requireMemory(call, id, { includeTrashed: true });
    const current = currentEntry(db, memory);
    const nodesOf = (key: string): { key: string; id: string; stamp: string }[] =>
      loadRevisionGraph(db, key).nodes.map((node) => ({ key, id: node.id, stamp: node.stamp }));
    const present = nodesOf(keyOf(db, id));
    const listed = new Set(present.map((node) => node.id));
    const past = hiddenKeysOf(db, id)
      .filter((key) => canReach(call, currentScope(db, scopeOf(readCells(db, 'memory', key) ?? {}))))
      .flatMap(nodesOf)
      .filter((node) => !listed.has(node.id) && listed.add(node.id))
      .sort((a, b) => (a.stamp < b.stamp ? 1 : -1));
    const entries = [...(current.merged ? [{ key: '', id: current.id }] : []), ...present, ...past];
    const revisions = entries
      .slice(offset, offset + limit)
      .map((entry) =>
        entry.id === current.id ? current : toEntry(entry.id, readRevision(db, entry.key, entry.id)),
      );
    const people = readPeople(db);
    for (const revision of revisions) revision.created_by = shownAuthor(people, revision.created_by);
    return { revisions, total: entries.length, memory: { id, revision: memory.revision } };
  });
}
