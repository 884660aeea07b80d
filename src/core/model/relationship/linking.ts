import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import { checkPeriod } from '../../../shared/periods';
import { normalizeRelationshipType } from '../../../shared/relationship-types';
import type { Call } from '../../kernel/call';
import { beginEdit } from '../../kernel/edit';
import { requireMemory } from '../memory/read';
import { mayLinkByHand } from '../workspace/scope';
import { contextSource } from './context';
import { requireKnownType } from './known-type';
import { writeRelationshipProperties, type Ends } from './projection';
import { requireRelationship } from './read';
import { isOverruled } from './standing';
import { findPath } from './traversal';
import { editRelationship, link, setUnlinked } from './write';

/** The share of the way to certainty, or to none, that one verdict moves the confidence. */
const VERDICT_WEIGHT = 0.2;

function checkEnds(call: Call, { from_memory_id, to_memory_id }: Ends): void {
  const from = requireMemory(call, from_memory_id);
  const to = requireMemory(call, to_memory_id);
  if (from.id === to.id) {
    throw new LociError({
      code: 'VALIDATION_FAILED',
      message: 'A memory cannot be linked to itself.',
      remediation: 'Name two different memories.',
      context: { memory_id: from.id },
    });
  }
  if (!mayLinkByHand(call, from.workspace, to.workspace)) {
    throw new LociError({
      code: 'VALIDATION_FAILED',
      message: `These memories are in different workspaces, ${from.workspace} and ${to.workspace}.`,
      remediation:
        'Make one of them global first (update_memory with scope "global", or Move in the app), then link.',
      context: { memory_id: to.id },
    });
  }
}

/** An imported `depends on` is the same link as DEPENDS_ON. */
function findLink({ store }: Call, { from_memory_id, to_memory_id, type }: Ends): string | undefined {
  return store.db.value<string>(
    'SELECT id FROM relationships WHERE from_memory_id = ? AND +to_memory_id = ? AND known_type = ? AND NOT unlinked',
    [from_memory_id, to_memory_id, type],
  );
}

function checkNoCycle(call: Call, { from_memory_id, to_memory_id, type }: Ends): void {
  const { found } = findPath(call, {
    from_memory_id: to_memory_id,
    to_memory_id: from_memory_id,
    relationship_types: [type],
    direction: 'outgoing',
    include_ended: false,
    scope: 'all',
  });
  if (!found) return;
  throw new LociError({
    code: 'VALIDATION_FAILED',
    message: `This would close a cycle of ${type} relationships.`,
    remediation: 'Check its direction, or use another type. Nothing was changed.',
    context: { memory_id: to_memory_id },
  });
}

export function createRelationship(
  call: Call,
  input: ParsedInput<'create_relationship'>,
): Output<'create_relationship'> {
  const { store } = call;
  const ends = { ...input, type: requireKnownType(input.relationship_type) };
  return store.db.write(() => {
    checkEnds(call, ends);
    checkPeriod(['valid_from', input.valid_from], ['valid_until', input.valid_until]);
    const existing = findLink(call, ends);
    if (!existing && input.refuse_cycle) checkNoCycle(call, ends);
    const id = existing ?? link(store, ends, input, beginEdit(call));
    // A verdict that is given again after its opposite is the later one.
    const isRenewed = !!existing && isOverruled(store, id);
    if (isRenewed) {
      const edit = beginEdit(call);
      editRelationship(store, id, edit, (writer) => {
        writer.set('created_at', edit.at);
        writeRelationshipProperties(writer, input);
      });
    }
    return { relationship: requireRelationship(call, id), created: !existing || isRenewed };
  });
}

export function updateRelationship(
  call: Call,
  input: ParsedInput<'update_relationship'>,
): Output<'update_relationship'> {
  const { store } = call;
  return store.db.write(() => {
    const held = requireRelationship(call, input.relationship_id);
    const { valid_from = held.valid_from, valid_until = held.valid_until } = input;
    if (input.valid_from || input.valid_until)
      checkPeriod(['valid_from', valid_from], ['valid_until', valid_until]);
    const type = input.relationship_type ?? held.type;
    let { id } = held;
    if (normalizeRelationshipType(type) !== normalizeRelationshipType(held.type)) {
      const ends = { ...held, type: requireKnownType(type) };
      if (findLink(call, ends)) {
        throw new LociError({
          code: 'DUPLICATE_RELATION',
          message: `These memories already have a ${ends.type} relationship.`,
          remediation: 'Edit that one, or unlink it first.',
        });
      }
      const retype = beginEdit(call);
      setUnlinked(store, held.id, true, retype);
      id = link(store, ends, { ...held, context: contextSource(held.context) }, retype);
    }
    editRelationship(store, id, beginEdit(call), (writer) => writeRelationshipProperties(writer, input));
    return { relationship: requireRelationship(call, id) };
  });
}

export function changeLinked(call: Call, id: string, linked: boolean): Output<'delete_relationship'> {
  const { store } = call;
  return store.db.write(() => {
    const relationship = requireRelationship(call, id, { includeUnlinked: linked });
    setUnlinked(store, id, !linked, beginEdit(call));
    return { relationship };
  });
}

export function validateRelationship(
  call: Call,
  { relationship_id: id, verdict }: ParsedInput<'validate_relationship'>,
): Output<'validate_relationship'> {
  const { store } = call;
  return store.db.write(() => {
    const { confidence, validation_count, counter_evidence_count } = requireRelationship(call, id);
    const agreement = verdict === 'confirm' ? 1 : 0;
    const edit = beginEdit(call);
    editRelationship(store, id, edit, (writer) => {
      writer.increment('evidence_count');
      writer.increment(agreement ? 'validation_count' : 'counter_evidence_count');
      writer.set('last_validated', edit.at);
      writeRelationshipProperties(writer, {
        confidence: Number((confidence + (agreement - confidence) * VERDICT_WEIGHT).toFixed(4)),
        success_rate: (validation_count + agreement) / (validation_count + counter_evidence_count + 1),
      });
    });
    return { relationship: requireRelationship(call, id) };
  });
}
