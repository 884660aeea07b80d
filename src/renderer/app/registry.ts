import type { Feature } from './feature';

type Parts = Required<Omit<Feature, 'start'>>;

let features: Feature[] = [];

export function registerFeatures(all: Feature[]): void {
  features = all;
  for (const { start } of all) start?.();
}

const orderOf = (part: object): number => ('order' in part ? Number(part.order) : Number.MAX_SAFE_INTEGER);

/** One kind of part from every feature, in order. */
export function registered<Kind extends keyof Parts>(kind: Kind): Parts[Kind] {
  const parts = features.flatMap((feature): object[] => feature[kind] ?? []);
  return parts.sort((a, b) => orderOf(a) - orderOf(b)) as Parts[Kind];
}
