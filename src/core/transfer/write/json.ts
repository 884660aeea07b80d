import type { Selection } from './selection';

export const FORMAT_VERSION = 1;

function* listed<Item>(items: Iterable<Item>, shape: (item: Item) => object): Generator<string> {
  let separator = '';
  for (const item of items) {
    yield `${separator}\n${JSON.stringify(shape(item))}`;
    separator = ',';
  }
}

/** One record to a line, so that two exports can be compared with `diff`. */
export function* lociJson(selection: Selection): Generator<string> {
  yield `{"format_version":${FORMAT_VERSION},"generator":"loci","memories":[`;
  yield* listed(
    selection.memories(),
    ({ revision: _revision, conflicted: _conflicted, trashed_at: _trashed, ...memory }) => memory,
  );
  yield '\n],"relationships":[';
  yield* listed(selection.relationships(), (relationship) => relationship);
  yield '\n]}\n';
}
