/** Cuts the knowledge graph to what a model's context can take, and says how to read on. */
import * as z from 'zod';
import type { Input, Run } from '../../../shared/operations';
import type { Entity, Relation } from '../../../shared/operations/entity';
import { plural } from '../../../shared/plural';
import { sizeOf, textWithinBudget, withinBudget } from '../../budget';

/** An answer holds its data twice, as text and as a value. Together they stay under 25,000 tokens. */
export const GRAPH_BUDGET_BYTES = 33_000;

/** How many entities lie before it, a dot, and how many pieces of the next one. */
export const cursorSchema = z
  .string()
  .regex(/^\d{1,9}(\.\d{1,9})?$/, 'must be the cursor that an answer gave');

export interface GraphPage {
  entities: Entity[];
  relations: Relation[];
  /** Present when the answer was cut. */
  left_out?: string;
  next_cursor?: string;
}

/** An entity's pieces are its observations, then its relations. */
type Piece = string | Relation;

function piecesByName(relations: readonly Relation[]): Map<string, Relation[]> {
  const byName = new Map<string, Relation[]>();
  for (const relation of relations) {
    for (const name of new Set([relation.from, relation.to])) {
      if (!byName.has(name)) byName.set(name, []);
      byName.get(name)?.push(relation);
    }
  }
  return byName;
}

/** What indenting adds to an item, halved because only the text is indented. */
const INDENT_BYTES = { observation: 5, item: 22 };

export async function readGraphPage(
  run: Run,
  wanted: Input<'read_entities'>,
  cursor = '0',
): Promise<GraphPage> {
  const [offset = 0, firstPiece = 0] = cursor.split('.').map(Number);
  const found = await run('read_entities', { ...wanted, offset });
  const relationsOf = piecesByName(found.relations);
  const entities: Entity[] = [];
  const shown = new Set<Piece>();
  let spent = 0;
  let isShortened = false;
  let next = offset + found.entities.length < found.total ? `${offset + found.entities.length}` : undefined;

  const costOf = (piece: Piece): number => {
    if (typeof piece === 'string') return sizeOf(piece) + INDENT_BYTES.observation;
    return shown.has(piece) ? 0 : sizeOf(piece) + INDENT_BYTES.item;
  };
  for (const [index, entity] of found.entities.entries()) {
    const skipped = index === 0 ? firstPiece : 0;
    const pieces = [...entity.observations, ...(relationsOf.get(entity.name) ?? [])].slice(skipped);
    spent += sizeOf({ ...entity, observations: [] }) + INDENT_BYTES.item;
    const room = GRAPH_BUDGET_BYTES - spent;
    spent += pieces.reduce((sum, piece) => sum + costOf(piece), 0);
    if (spent > GRAPH_BUDGET_BYTES && index > 0) {
      next = `${offset + index}`;
      break;
    }
    const taken = withinBudget(pieces, room, costOf);
    const whole = taken.filter((piece) => typeof piece === 'string');
    const observations = whole.map((text) => textWithinBudget(text, GRAPH_BUDGET_BYTES));
    isShortened ||= observations[0] !== whole[0];
    entities.push({ ...entity, observations });
    for (const piece of taken) shown.add(piece);
    if (taken.length < pieces.length) {
      next = `${offset + index}.${skipped + taken.length}`;
      break;
    }
  }

  const notes = [
    isShortened && 'One observation was too long and was cut; the Loci app and `loci show` have all of it.',
    next &&
      `This answer was cut to fit: ${plural(found.total - parseInt(next), 'entity')} of ${found.total.toLocaleString('en')} left out, in whole or in part. Call again with the extra argument cursor "${next}", or narrow it with search_nodes or open_nodes.`,
  ].filter(Boolean);
  return {
    entities,
    relations: found.relations.filter((relation) => shown.has(relation)),
    ...(notes.length > 0 && { left_out: notes.join(' ') }),
    ...(next && { next_cursor: next }),
  };
}
