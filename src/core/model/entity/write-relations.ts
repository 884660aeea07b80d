import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { beginEdit } from '../../kernel/edit';
import { link, setUnlinked } from '../relationship/write';
import { entityFinder, requireEntity } from './entities';

/** Types match exactly, as they do in the official server. */
const findRelation = ({ store }: Call, fromId: string, toId: string, type: string): string | undefined =>
  store.db.value<string>(
    'SELECT id FROM relationships WHERE from_memory_id = ? AND +to_memory_id = ? AND type = ? AND NOT unlinked',
    [fromId, toId, type],
  );

export function createRelations(
  call: Call,
  input: ParsedInput<'create_relations'>,
): Output<'create_relations'> {
  const { store } = call;
  return store.db.write(() => {
    const edit = beginEdit(call);
    const ends = new Set<string>();
    const relations = input.relations.filter(({ from, to, relationType: type }) => {
      const from_memory_id = requireEntity(call, from).id;
      const to_memory_id = requireEntity(call, to).id;
      if (findRelation(call, from_memory_id, to_memory_id, type)) return false;
      link(store, { from_memory_id, to_memory_id, type }, {}, edit);
      ends.add(from_memory_id).add(to_memory_id);
      return true;
    });
    return { relations, memory_ids: [...ends] };
  });
}

export function deleteRelations(
  call: Call,
  input: ParsedInput<'delete_relations'>,
): Output<'delete_relations'> {
  const { store } = call;
  return store.db.write(() => {
    const edit = beginEdit(call);
    const ends = new Set<string>();
    const not_found: string[] = [];
    const find = entityFinder(call);
    for (const { from, to, relationType } of input.relations) {
      const source = find(from);
      const target = find(to);
      const id = source && target && findRelation(call, source.id, target.id, relationType);
      if (id) {
        setUnlinked(store, id, true, edit);
        ends.add(source.id).add(target.id);
      } else {
        not_found.push(`${from} ${relationType} ${to}`);
      }
    }
    return { deleted: input.relations.length - not_found.length, not_found, memory_ids: [...ends] };
  });
}
