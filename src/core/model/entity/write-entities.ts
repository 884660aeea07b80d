import { LociError } from '../../../shared/errors';
import { contentLimitOf, MAX_CONTENT_LENGTH } from '../../../shared/limits';
import type { Memory } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Entity } from '../../../shared/operations/entity';
import { shorten } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { updateMemory } from '../memory/update-memory';
import { createMemory, memoryWriter, saveMemory, writeTrashed } from '../memory/write';
import { beginEdit } from '../../kernel/edit';
import { addObservations, formatObservations, parseObservations, splitBlocks } from '../text/observations';
import { entityFinder, entityNamed, graphScope, requireEntity } from './entities';
import { isPlaceholder } from '../memory/placeholders';

function checked(name: string, content: string, held = ''): string {
  if (content.length <= contentLimitOf(held.length)) return content;
  throw new LociError({
    code: 'LIMIT_EXCEEDED',
    message: `The observations of ${shorten(name, 200)} would be over the limit of ${MAX_CONTENT_LENGTH.toLocaleString('en')} characters.`,
    remediation: 'Put some in another entity, and relate the two. Nothing was changed.',
  });
}

function rewrite(
  call: Call,
  entity: Memory,
  content: string,
  more: Partial<Pick<Memory, 'entity_type' | 'meta'>> = {},
): void {
  const change = {
    content: checked(entity.title, content, entity.content),
    base_revision: entity.revision,
    typing: false,
  };
  updateMemory(call, { memory_id: entity.id, ...change, ...more });
}

/** The official server would keep a name that a call repeats twice, and then find only the first. */
function joinRepeats(entities: readonly Entity[]): Entity[] {
  const byName = new Map<string, Entity>();
  for (const entity of entities) {
    const first = byName.get(entity.name);
    const observations = first
      ? [...new Set([...first.observations, ...entity.observations])]
      : entity.observations;
    byName.set(entity.name, { ...(first ?? entity), observations });
  }
  return [...byName.values()];
}

export function createEntities(call: Call, input: ParsedInput<'create_entities'>): Output<'create_entities'> {
  const { store } = call;
  return store.db.write(() => {
    const created: Output<'create_entities'> = { entities: [], memory_ids: [] };
    for (const entity of joinRepeats(input.entities)) {
      const { name, entityType: entity_type } = entity;
      let memory = entityNamed(call, name);
      if (memory && !isPlaceholder(memory)) continue;
      const content = checked(name, formatObservations(entity.observations));
      if (memory) rewrite(call, memory, content, { entity_type, meta: { placeholder: null } });
      memory ??= createMemory(
        store,
        {
          text: { title: name, content, summary: null },
          properties: { type: 'entity', entity_type },
          workspace: graphScope(call),
        },
        beginEdit(call),
      );
      created.entities.push(entity);
      created.memory_ids.push(memory.id);
    }
    return created;
  });
}

export function addToEntities(
  call: Call,
  input: ParsedInput<'add_observations'>,
): Output<'add_observations'> {
  return call.store.db.write(() => {
    const changed = new Set<string>();
    const results = input.observations.map(({ entityName, contents }) => {
      const entity = requireEntity(call, entityName);
      const held = new Set(parseObservations(entity.content));
      const addedObservations = contents.filter((text) => !held.has(text));
      rewrite(call, entity, addObservations(entity.content, addedObservations));
      if (addedObservations.length) changed.add(entity.id);
      return { entityName, addedObservations };
    });
    return { results, memory_ids: [...changed] };
  });
}

/** Their relations stay in the trash with them, and come back if the person restores one. */
export function deleteEntities(call: Call, input: ParsedInput<'delete_entities'>): Output<'delete_entities'> {
  const { store } = call;
  return store.db.write(() => {
    const edit = beginEdit(call);
    const names = [...new Set(input.entityNames)];
    const not_found = names.filter((name) => !entityNamed(call, name));
    const memory_ids: string[] = [];
    for (const name of names) {
      // A rename or a restore can leave two of one name.
      for (let entity = entityNamed(call, name); entity; entity = entityNamed(call, name)) {
        if (memory_ids.at(-1) === entity.id) break;
        const writer = memoryWriter(store, entity.id, edit);
        writeTrashed(store, entity, edit, writer, true);
        saveMemory(store, entity.id, edit, writer);
        memory_ids.push(entity.id);
      }
    }
    return { deleted: names.length - not_found.length, not_found, memory_ids };
  });
}

export function deleteObservations(
  call: Call,
  input: ParsedInput<'delete_observations'>,
): Output<'delete_observations'> {
  return call.store.db.write(() => {
    const result: Output<'delete_observations'> = { deleted: 0, not_found: [], memory_ids: [] };
    const find = entityFinder(call);
    for (const { entityName, observations } of input.deletions) {
      const entity = find(entityName);
      if (!entity) {
        result.not_found.push(entityName);
        continue;
      }
      const held = new Set(parseObservations(entity.content));
      const unwanted = new Set(observations);
      const missing = [...unwanted].filter((text) => !held.has(text));
      for (const text of missing) result.not_found.push(`${entityName}: ${text}`);
      if (missing.length === unwanted.size) continue;
      const kept = splitBlocks(entity.content).filter(
        (block) => !parseObservations(block).some((text) => unwanted.has(text)),
      );
      rewrite(call, entity, kept.join('\n'));
      result.deleted += unwanted.size - missing.length;
      result.memory_ids.push(entity.id);
    }
    return result;
  });
}
