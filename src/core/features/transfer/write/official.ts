import { colleagueOf } from '../../../kernel/people';
import { isPlaceholder } from '../../../model/memory/placeholders';
import { parseObservations } from '../../../model/text/observations';
import type { Selection } from './selection';
import { uniqueNamer } from './unique-names';

/** The official server's file. It knows a memory only by its name, so entities choose theirs first. */
export function* officialLines(selection: Selection): Generator<string> {
  const claim = uniqueNamer();
  const names = new Map<string, string>();
  for (const entities of [true, false])
    for (const { id, title, type } of selection.headings())
      if ((type === 'entity') === entities) names.set(id, claim(title));

  for (const memory of selection.memories()) {
    const { id, type, entity_type, content, created_by, updated_by } = memory;
    // There a relation may name an entity that does not exist, which is how this one came.
    if (type === 'entity' && isPlaceholder(memory)) continue;
    const observations = type === 'entity' ? parseObservations(content) : [content].filter(Boolean);
    // That server passes over other keys.
    const authors = [created_by, updated_by].some((by) => colleagueOf(selection.people, by)) && {
      created_by,
      updated_by,
    };
    yield `${JSON.stringify({ type: 'entity', name: names.get(id), entityType: entity_type ?? type, observations, ...authors, ...(memory.private && { private: true }) })}\n`;
  }
  for (const { from_memory_id, to_memory_id, type } of selection.relationships())
    yield `${JSON.stringify({ type: 'relation', from: names.get(from_memory_id), to: names.get(to_memory_id), relationType: type })}\n`;
}
