/** How the fields of a memory or a relationship show. Lengths are in pixels, before dense graphs scale down. */
import { clamp } from '../../../shared/clamp';
import { FADING_SCORE } from '../../../shared/decay';
import type { MemoryStatus } from '../../../shared/memory';
import {
  normalizeRelationshipType,
  relationshipCategory,
  type RelationshipCategory,
} from '../../../shared/relationship-types';

const between = (least: number, most: number, share: number): number =>
  least + (most - least) * clamp(share, 0, 1);

export const HUB_RELATIONSHIPS = 5;

export const nodeOpacity = (decayScore: number): number =>
  between(0.3, 1, (decayScore - FADING_SCORE) / (1 - FADING_SCORE));
export const nodeRadius = (useCount: number): number => between(8, 20, Math.log10(Math.max(1, useCount)));
export const nodeBorder = (relationships: number): number => between(0, 3, relationships / HUB_RELATIONSHIPS);
export const edgeWidth = (strength: number): number => between(1, 4, strength);

export type Shape = 'circle' | 'diamond' | 'square';

/** Status shows by shape as well, whatever the colours stand for. */
export const STATUS_SHAPES: Record<MemoryStatus, Shape> = {
  active: 'circle',
  promoted: 'diamond',
  archived: 'square',
};

const OWN_COLOURS = { related: '#666666', causes: '#ff9800', supports: '#4caf50', contradicts: '#f44336' };
const OWN_KINDS = new Map<string, EdgeKind>([
  ['RELATED_TO', 'related'],
  ['CAUSES', 'causes'],
  ['SUPPORTS', 'supports'],
  ['CONTRADICTS', 'contradicts'],
]);

/** Four types have a colour of their own, and the others that of their category. */
export type EdgeKind = keyof typeof OWN_COLOURS | RelationshipCategory;

export const EDGE_COLOURS: Record<EdgeKind, string> = {
  ...OWN_COLOURS,
  causal: '#d98a5f',
  solution: '#26a69a',
  context: '#6c9bd2',
  learning: '#b07cd8',
  similarity: '#a1887f',
  workflow: '#7c7fe0',
  quality: '#dd79a8',
  structure: '#78909c',
  custom: '#8f93a3',
};

const kinds = new Map<string, EdgeKind>();

export function edgeKind(type: string): EdgeKind {
  let kind = kinds.get(type);
  if (!kind)
    kinds.set(type, (kind = OWN_KINDS.get(normalizeRelationshipType(type)) ?? relationshipCategory(type)));
  return kind;
}
