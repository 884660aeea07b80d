import type { Extension } from '@codemirror/state';
import { ViewPlugin, type MatchDecorator, type ViewUpdate } from '@codemirror/view';

export const decorateMatches = (matcher: MatchDecorator): Extension =>
  ViewPlugin.define(
    (view) => ({
      marks: matcher.createDeco(view),
      update(update: ViewUpdate) {
        this.marks = matcher.updateDeco(update, this.marks);
      },
    }),
    { decorations: ({ marks }) => marks },
  );
