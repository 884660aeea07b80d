import { LociError } from '../../../shared/errors';
import { MAX_LIST_ITEMS } from '../../../shared/limits';
import type { Memory } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import { withoutTerminalCodes } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import type { CellWriter } from '../../kernel/cell-writer';
import { beginEdit } from '../../kernel/edit';
import { isPrivateScope, type ScopeId } from '../../kernel/keys';
import { fromRevisionToken, idOfRevision } from '../text/revisions';
import { currentScope } from '../workspace/aliases';
import { projectFor, scopeIn } from '../workspace/scope';
import { tagIdentity, writeProperties } from './fields';
import { mergedMaps } from './merged-maps';
import { moveMemory } from './move';
import { requireMemory } from './read';
import { readBehind } from './read-behind';
import { noteReads, type Read } from './reads';
import { propertiesIn, rebaseFields } from './rebase-fields';
import { acrossMove, textToMove } from './rebase-text';
import { replacePhrases } from './replace-phrases';
import { changedText, recordAppended, reviseText } from './revise-text';
import { memoryWriter, saveMemory } from './write';

type FieldChange = Omit<ParsedInput<'update_memory'>, 'memory_id' | 'typing'>;

function editedTags(
  memory: Pick<Memory, 'tags'>,
  { tags, add_tags, remove_tags }: FieldChange,
): string[] | undefined {
  if (!add_tags && !remove_tags) return tags;
  const removed = new Set(remove_tags?.map(tagIdentity));
  return [...(tags ?? memory.tags), ...(add_tags ?? [])].filter((tag) => !removed.has(tagIdentity(tag)));
}

export function writeFields(memory: Memory, change: FieldChange, writer: CellWriter): void {
  const tags = editedTags(memory, change);
  if (tags && new Set(tags.map(tagIdentity)).size > Math.max(MAX_LIST_ITEMS, memory.tags.length)) {
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `The memory would have more than ${MAX_LIST_ITEMS} tags.`,
      remediation: 'Remove some of its tags first. It was not changed.',
      context: { memory_id: memory.id },
    });
  }
  writeProperties(writer, { ...change, tags });
}

/** Where the change moves the memory, if it does. */
export function destinationOf(call: Call, memory: Memory, change: FieldChange): ScopeId | undefined {
  const isPlaced = !!change.scope || !!change.workspace;
  if (!isPlaced && change.private === undefined) return undefined;
  const { workspace } = isPlaced ? projectFor(call, change) : memory;
  // What was private or personal is shared only when that is asked for.
  const scope = scopeIn(workspace, { private: change.private ?? memory.private });
  const staysPut = currentScope(call.store.db, scope) === memory.workspace;
  return staysPut && isPrivateScope(scope) === memory.private ? undefined : scope;
}

/** Models send "" for a field that they mean to leave alone. An edit that names its base is deliberate. */
function checkNotBlanked({ caller }: Call, { content, base_revision }: FieldChange): void {
  if (caller.kind !== 'client' || base_revision !== undefined || content?.trim() !== '') return;
  throw new LociError({
    code: 'VALIDATION_FAILED',
    message: '`content` must not be empty.',
    remediation: 'Leave it out to keep the text, or use delete_memory. Nothing was changed.',
    context: { parameter: 'content' },
  });
}

/** A client knows what it had read, with its own change. It is not taken to have read the answer. */
function noteWrite(call: Call, input: ParsedInput<'update_memory'>, read: Read, text: Partial<Read>): void {
  const tags = editedTags({ tags: read.fields.tags ?? [] }, input);
  const fields = { ...read.fields, ...propertiesIn({ ...input, tags }) };
  noteReads(call, [{ ...read, ...text, fields, id: input.memory_id, isWhole: true }]);
}

/** `edits` apply to the text as it is now, whatever the caller has read of it. */
export function updateMemory(
  call: Call,
  { edits, ...input }: ParsedInput<'update_memory'>,
): Output<'update_memory'> {
  if (!edits?.length) return changeMemory(call, input);
  if (input.content !== undefined) {
    throw new LociError({
      code: 'INVALID_INPUT',
      message: '`edits` and `content` were both given.',
      remediation: 'Send one of them. Nothing was changed.',
      context: { parameter: 'edits' },
    });
  }
  return call.store.db.write(() => {
    const memory = requireMemory(call, input.memory_id);
    const read = readBehind(call, memory.id, input);
    const { content, title = input.title, summary = input.summary } = replacePhrases(memory, edits);
    const output = changeMemory(call, { ...input, content, title, summary, base_revision: memory.revision });
    // It has not seen what others wrote since its read, so that stays the base of its next rewrite.
    if (read && read.revision !== memory.revision) noteWrite(call, input, read, {});
    return output;
  });
}

function changeMemory(call: Call, given: ParsedInput<'update_memory'>): Output<'update_memory'> {
  const { store } = call;
  const { memory_id: id, content, summary, append, typing } = given;
  const title = given.title && withoutTerminalCodes(given.title);
  checkNotBlanked(call, given);
  const replacesText = [title, content, summary].some((field) => field !== undefined);

  return store.db.write(() => {
    const read = readBehind(call, id, given);
    // An edit that began before the memory was trashed survives, and brings it back.
    const before = requireMemory(call, id, {
      includeTrashed: (replacesText || typing) && (given.base_revision !== undefined || read?.isOwn),
    });
    const input = { ...given, ...mergedMaps(before, given) };

    const edit = beginEdit(call);
    let base = input.base_revision ?? before.revision;
    if (read && replacesText && input.base_revision === undefined)
      base = read.appended ? recordAppended(store, before, read, edit) : read.revision;
    const change = { title, content, summary, append, base, typing };
    const writer = memoryWriter(store, id, edit);
    writeFields(before, { ...input, ...(read && rebaseFields(store.db, before, input, read)) }, writer);

    const scope = destinationOf(call, before, input);
    if (scope !== undefined) {
      const text = textToMove(store.db, before, change);
      moveMemory(store, before, { scope, cells: writer.cells, text }, edit);
      const moved = requireMemory(call, id, { includeTrashed: true });
      if (read) noteWrite(call, input, read, {});
      return { memory: moved, written_revision: moved.revision, merge: 'none' };
    }

    const revision = reviseText(store, before, acrossMove(store.db, before, change), edit);
    saveMemory(store, id, edit, writer, revision ? [revision] : []);

    const memory = requireMemory(call, id, { includeTrashed: true });
    const written = revision ? idOfRevision(revision.id) : base;
    const known: Read = read ?? { revision: before.revision, atMs: store.nowMs(), fields: {} };
    if (replacesText || known.revision === base)
      noteWrite(call, input, known, { revision: written, appended: undefined });
    else if (!append) noteWrite(call, input, known, {});
    else {
      const earlier = { title: null, summary: null, content: known.appended ?? '' };
      noteWrite(call, input, known, {
        appended: changedText(earlier, { append }, { heldLength: Infinity }).content,
      });
    }
    let merge: Output<'update_memory'>['merge'] = 'none';
    if (revision && base !== before.revision) {
      if (memory.conflicted) merge = 'conflict';
      else if (fromRevisionToken(memory.revision).length > 1) merge = 'combined';
    }
    return { memory, written_revision: written, merge };
  });
}
