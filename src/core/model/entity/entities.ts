/** Entities as the official memory server sees them: found by exact name, in one graph. */
import { LociError } from '../../../shared/errors';
import type { Memory } from '../../../shared/memory';
import type { Entity } from '../../../shared/operations/entity';
import { shorten } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { findEntity } from '../memory/read';
import { parseObservations } from '../text/observations';
import { callerWorkspace, projectFor } from '../workspace/scope';

import { lookalikeFinder } from './lookalike-names';

/** The graph is global, except for a key that is limited to a workspace. */
export const graphScope = (call: Call): string | null =>
  call.caller.confined ? callerWorkspace(call) : projectFor(call, { scope: 'global' }).workspace;

export const entityNamed = (call: Call, name: string): Memory | undefined =>
  findEntity(call.store.db, graphScope(call), name);

/** For a name that refers to an entity: failing the exact name, one that looks the same. */
export function entityFinder(call: Call): (name: string) => Memory | undefined {
  const lookalike = lookalikeFinder(call.store.db, graphScope(call));
  return (name) => {
    const exact = entityNamed(call, name);
    const other = exact ? undefined : lookalike(name);
    // Plain spaces around a name can be seen in a call, and make another name for the official server too.
    const isSpaced = /^[ -~]*$/.test(`${other}${name}`);
    return other === undefined || isSpaced ? exact : entityNamed(call, other);
  };
}

export const toEntity = ({
  title,
  entity_type,
  content,
}: Pick<Memory, 'title' | 'entity_type' | 'content'>): Entity => ({
  name: title,
  entityType: entity_type ?? '',
  observations: parseObservations(content),
});

export function requireEntity(call: Call, name: string): Memory {
  const entity = entityFinder(call)(name);
  if (entity) return entity;
  throw new LociError({
    code: 'MEMORY_NOT_FOUND',
    message: `Entity with name ${shorten(name, 200)} not found.`,
    remediation: 'Names match exactly, with case. Create it with create_entities first. Nothing was changed.',
  });
}
