import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { beginEdit } from '../../kernel/edit';
import { keysWithId } from '../../kernel/read';
import { keepRevisionOpen, sealRevisions } from '../text/open-revisions';
import { loadRevisionGraph } from '../text/revisions';
import { scopeIn } from '../workspace/scope';
import { findKey, keyOf } from './names';
import { requireMemory } from './read';
import { changedText } from './revise-text';
import { updateMemory } from './update-memory';
import { pinChosenLinks } from './wiki-links';
import { createMemory } from './write';

type Draft = ParsedInput<'save_draft'>;

/** Unlike `store_memory` it never answers with another memory: the first letters typed may match one. */
function startMemory(call: Call, draft: Draft): Output<'save_draft'> {
  const { store } = call;
  const { memory_id: id, title, content = '', summary = null, add_tags: tags, place } = draft;
  const text = changedText({ title: null, content: '', summary: null }, { title, content, summary });
  const edit = beginEdit(call);
  const memory = createMemory(
    store,
    {
      id,
      text,
      properties: { ...draft, tags },
      workspace: scopeIn(place?.workspace ?? null, place ?? draft),
    },
    edit,
  );
  keepRevisionOpen(store.db, keyOf(store.db, id), memory.revision, store.nowMs());
  return { memory, written_revision: memory.revision, merge: 'none' };
}

export function saveDraft(call: Call, draft: Draft): Output<'save_draft'> {
  const { db } = call.store;
  const {
    memory_id: id,
    base_revision: base,
    wiki_links: chosen,
    new_version: endsBurst,
    place: _place,
    ...edits
  } = draft;
  return db.write(() => {
    const isNew = base === null && !findKey(db, id) && keysWithId(db, 'memory', id).length === 0;
    if (!isNew) requireMemory(call, id, { includeTrashed: true });
    if (endsBurst && !isNew) sealRevisions(db, [keyOf(db, id)]);
    const saved = isNew
      ? startMemory(call, draft)
      : updateMemory(call, {
          memory_id: id,
          ...edits,
          // A first save that is sent again, because its answer was lost, builds on what it made.
          base_revision: base ?? loadRevisionGraph(db, keyOf(db, id)).nodes.at(-1)?.id,
          typing: true,
        });
    pinChosenLinks(call, saved.memory, chosen);
    return saved;
  });
}
