import type { Memory } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import { titleFromContent, withoutTerminalCodes } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { beginEdit } from '../../kernel/edit';
import { relationshipId } from '../../kernel/ids';
import { isPrivateScope, type ScopeId } from '../../kernel/keys';
import { createRelationship } from '../relationship/linking';
import { setUnlinked } from '../relationship/write';
import { addObservations, parseObservations } from '../text/observations';
import { sealRevisions } from '../text/open-revisions';
import { fromRevisionToken, readRevision, revisionRecord } from '../text/revisions';
import { currentScope } from '../workspace/aliases';
import { projectFor, scopeIn } from '../workspace/scope';
import { MEMORY_DEFAULTS, writeProperties, type MemoryProperties } from './fields';
import { keyOf } from './names';
import { findEntity, findSameText, requireMemory, withAuthors } from './read';
import { updateMemory } from './update-memory';
import { createMemory, memoryWriter, saveMemory } from './write';

type Stored = Omit<Output<'store_memory'>, 'similar'>;

/** `isDoubted` says whether a later memory, or the passing of its day, seems to have ended one. */
export function storeMemory(
  call: Call,
  input: ParsedInput<'store_memory'>,
  isDoubted: (same: Memory) => boolean,
): Stored {
  const { store } = call;
  const { replaces = [] } = input;
  return store.db.write(() => {
    const stored = findOrCreate(call, input, isDoubted);
    const from_memory_id = stored.memory.id;
    for (const to_memory_id of replaces.filter((id) => id !== from_memory_id)) {
      // A fact may hold again, and replace what had replaced it.
      setUnlinked(store, relationshipId(to_memory_id, from_memory_id, 'SUPERSEDES'), true, beginEdit(call));
      createRelationship(call, {
        from_memory_id,
        to_memory_id,
        relationship_type: 'SUPERSEDES',
        refuse_cycle: false,
      });
    }
    return stored;
  });
}

/** To say a thing again is to say that it holds now. A revision with the same text notes when. */
function restate(
  call: Call,
  same: Memory,
  { done, valid_until }: Partial<MemoryProperties>,
  isDoubted: boolean,
): Memory {
  const { store } = call;
  const edit = beginEdit(call);
  const hasExpired = same.valid_until !== null && same.valid_until <= edit.at;
  const writer = memoryWriter(store, same.id, edit);
  writeProperties(writer, {
    done: done ?? false,
    valid_until: valid_until ?? (hasExpired ? null : undefined),
  });
  const key = keyOf(store.db, same.id);
  const [head, ...others] = fromRevisionToken(same.revision);
  const revisions =
    isDoubted && head && others.length === 0 && !same.conflicted
      ? [revisionRecord(key, readRevision(store.db, key, head), [head], edit)]
      : [];
  if (revisions.length) sealRevisions(store.db, [key]);
  return saveMemory(store, same.id, edit, writer, revisions) ? requireMemory(call, same.id) : same;
}

/** What comes with a known text is added to its memory. Some clients send every default, so a default changes nothing. */
function additions(
  held: Memory,
  { tags, entities, ...others }: Partial<MemoryProperties>,
  summary: string | null,
): Partial<ParsedInput<'update_memory'>> {
  const defaults: Record<string, unknown> = MEMORY_DEFAULTS;
  return {
    ...Object.fromEntries(Object.entries(others).filter(([name, value]) => value !== defaults[name])),
    add_tags: tags,
    entities: entities && [...held.entities, ...entities],
    ...(summary && summary !== held.summary && { summary }),
  };
}

/** Storing a text again as private takes it back, unless it is a colleague's. It publishes only when it says so. */
function asWanted(
  call: Call,
  same: Memory,
  wantsPrivate: boolean | undefined,
  scope: ScopeId,
): Memory | undefined {
  // A preference that a colleague shares is not thereby the person's.
  if (same.author && isPrivateScope(scope)) return undefined;
  if (wantsPrivate === undefined || wantsPrivate === same.private) return same;
  if (same.author) return undefined;
  return updateMemory(call, { memory_id: same.id, private: wantsPrivate, typing: false }).memory;
}

function findOrCreate(
  call: Call,
  input: ParsedInput<'store_memory'>,
  isDoubted: (same: Memory) => boolean,
): Stored {
  const { store } = call;
  const {
    content,
    title: givenTitle,
    summary = null,
    scope,
    workspace: _named,
    replaces: _replaces,
    private: wantsPrivate,
    without_project: _fallback,
    ...properties
  } = input;
  const cleaned = withoutTerminalCodes(givenTitle ?? '');
  const title = cleaned.trim() ? cleaned : null;
  const project = projectFor(call, input);
  const workspace = scopeIn(project.workspace, input);

  const listedIn = scopeIn(currentScope(store.db, workspace), input);
  const held = findSameText(store.db, listedIn, title ?? titleFromContent(content), content);
  const same = held && asWanted(call, withAuthors(store.db, held), wantsPrivate, workspace);
  if (same) {
    const restated = restate(call, same, properties, isDoubted(same));
    const added = Object.entries(additions(restated, properties, summary)).filter(
      ([, value]) => value !== undefined,
    );
    const change = { memory_id: same.id, base_revision: restated.revision, typing: false };
    return {
      memory: added.length
        ? updateMemory(call, { ...Object.fromEntries(added), ...change }).memory
        : restated,
      created: false,
    };
  }
  // An entity is one memory per name, so storing it again adds to what is known of it.
  const entity = properties.type === 'entity' && title !== null && findEntity(store.db, listedIn, title);
  if (entity) {
    const { memory } = updateMemory(call, {
      ...additions(entity, properties, summary),
      memory_id: entity.id,
      base_revision: entity.revision,
      content: addObservations(entity.content, parseObservations(content)),

      typing: false,
    });
    return { memory, created: false };
  }

  const text = { title, content, summary };
  const edit = beginEdit(call);
  if (project.clone) edit.by.clone = project.clone;
  const memory = createMemory(store, { text, properties, workspace }, edit);
  return { memory, created: true };
}
