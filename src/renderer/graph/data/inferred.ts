import type { Basis, GraphEdge, InferredLink } from '../../../shared/operations/explorer';

/** The kind by which the legend hides them. */
export const INFERRED = 'inferred';

/** An inferred link, in the shape of an edge. Its `type` says what it rests on. */
export type InferredEdge = GraphEdge & InferredLink;

const BASIS_WORDS: Record<Basis, string> = {
  file: 'same file',
  name: 'same name',
  meaning: 'similar meaning',
  words: 'similar words',
};

/** No relationship has such an id, since ids hold no control characters. */
export const toInferredEdge = (link: InferredLink): InferredEdge => ({
  ...link,
  id: `${link.from_memory_id}\n${link.to_memory_id}`,
  type: BASIS_WORDS[link.basis],
  strength: 0,
});
