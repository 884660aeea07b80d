import { autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { markdownKeymap } from '@codemirror/lang-markdown';
import {
  Annotation,
  EditorSelection,
  EditorState,
  Transaction,
  type ChangeSpec,
  type Extension,
} from '@codemirror/state';
import { Decoration, EditorView, keymap, MatchDecorator, placeholder, type Command } from '@codemirror/view';
import { diffWordsWithSpace } from 'diff';
import { contentLimitOf, MAX_CONTENT_LENGTH } from '../../shared/limits';
import { WIKI_LINK, wikiLinkText } from '../../shared/wiki-links';
import { run } from '../api/client';
import { hasMod } from '../app/keys';
import { attempt, toast } from '../app/toasts';
import { inWords } from '../kit';
import { decorateMatches } from './decorate-matches';
import type { Draft } from './draft';
import { markdownStyling } from './markdown-styling';
import { openWikiLink } from './open-wiki-link';

const MAX_COMPLETIONS = 8;
const DIFF_TIMEOUT_MS = 100;

const fromStore = Annotation.define<true>();

/** Text with Windows line ends is edited with plain ones and gets its own back. Mixed ones stay as they are. */
const usesCrlf = (content: string): boolean => content.includes('\r\n') && !/(?<!\r)\n/.test(content);
const toDocument = (content: string): string =>
  usesCrlf(content) ? content.replaceAll('\r\n', '\n') : content;

/** Small changes, so that the cursor and the undo history stay with their words. */
function changesBetween(before: string, after: string): ChangeSpec {
  const parts = diffWordsWithSpace(before, after, { timeout: DIFF_TIMEOUT_MS });
  if (!parts) return { from: 0, to: before.length, insert: after };
  let position = 0;
  return parts.flatMap(({ added, removed, value }): ChangeSpec => {
    if (added) return { from: position, insert: value };
    position += value.length;
    return removed ? { from: position - value.length, to: position } : [];
  });
}

function completeLinks(draft: Draft): CompletionSource {
  return async (context) => {
    const typed = context.matchBefore(/\[\[(?:[^\s[\]|][^[\]|]{0,100})?/);
    if (!typed) return null;
    const workspace = draft.state.getState().memory?.workspace ?? undefined;
    const found = await run('search_memories', {
      query: typed.text.slice(2),
      workspace,
      limit: MAX_COMPLETIONS + 1,
    }).catch(() => undefined);
    const others = found?.memories.filter(({ id }) => id !== draft.memoryId) ?? [];
    return {
      from: typed.from + 2,
      filter: false,
      options: others.slice(0, MAX_COMPLETIONS).map(({ id, title, type, private: isPrivate }) => ({
        label: title,
        // Its title becomes words of this memory, which others may read.
        detail: isPrivate ? 'Private' : inWords(type),
        apply(view, _completion, from, to) {
          const text = wikiLinkText(title);
          const rest = /^[^[\]]*\]\]/.exec(view.state.sliceDoc(to, view.state.doc.lineAt(to).to))?.[0] ?? '';
          draft.chooseLink(text, id);
          view.dispatch({
            changes: { from, to: to + rest.length, insert: `${text}]]` },
            selection: { anchor: from + text.length + 2 },
            userEvent: 'input.complete',
          });
        },
      })),
    };
  };
}

const LINK_MARKS = new MatchDecorator({
  regexp: new RegExp(WIKI_LINK),
  decoration: ([, text = '']) =>
    Decoration.mark({ class: 'md-link', attributes: { 'data-wiki-link': text.trim() } }),
});

const wikiLinks = (draft: Draft): Extension => [
  decorateMatches(LINK_MARKS),
  EditorView.domEventHandlers({
    mousedown(event) {
      const text = (event.target as Element).closest<HTMLElement>('[data-wiki-link]')?.dataset.wikiLink;
      if (!text || !hasMod(event)) return false;
      attempt(() => openWikiLink(draft, text));
      return true;
    },
  }),
];

const toggleMark =
  (mark: string): Command =>
  (view) => {
    const { state } = view;
    const size = mark.length;
    view.dispatch(
      state.changeByRange(({ from, to }) =>
        state.sliceDoc(from - size, from) === mark && state.sliceDoc(to, to + size) === mark
          ? {
              changes: [
                { from: from - size, to: from },
                { from: to, to: to + size },
              ],
              range: EditorSelection.range(from - size, to - size),
            }
          : {
              changes: [
                { from, insert: mark },
                { from: to, insert: mark },
              ],
              range: EditorSelection.range(from + size, to + size),
            },
      ),
    );
    return true;
  };

const withinLimit = EditorState.changeFilter.of((change) => {
  const { length } = change.newDoc;
  if (length <= contentLimitOf(change.startState.doc.length) || change.annotation(fromStore)) return true;
  toast(`A memory holds up to ${MAX_CONTENT_LENGTH.toLocaleString('en')} characters.`, {
    detail: 'Nothing was added. Put the rest in a memory of its own, and link the two.',
    tone: 'danger',
  });
  return false;
});

/** An editor of the draft's content. `destroy` ends it. */
export function createEditor(
  parent: HTMLElement,
  draft: Draft,
): { focus: (at?: 'end') => void; destroy: () => void } {
  let content = draft.state.getState().text?.content ?? '';
  const view = new EditorView({
    parent,
    doc: toDocument(content),
    extensions: [
      EditorState.lineSeparator.of('\n'),
      EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, '\n')),
      EditorView.lineWrapping,
      EditorView.perLineTextDirection.of(true),
      EditorView.contentAttributes.of({ 'aria-label': 'Content', spellcheck: 'true', tabindex: '0' }),
      placeholder('Write in Markdown. Type [[ to link to another memory.'),
      history(),
      markdownStyling(content),
      autocompletion({ override: [completeLinks(draft)], icons: false, interactionDelay: 0 }),
      wikiLinks(draft),
      withinLimit,
      keymap.of([
        { key: 'Mod-b', run: toggleMark('**') },
        { key: 'Mod-i', run: toggleMark('_') },
        ...markdownKeymap,
        ...historyKeymap,
        // These belong to the window: the sidebar, the list of shortcuts and leaving the field.
        ...defaultKeymap.filter(({ key }) => key !== 'Mod-/' && key !== 'Escape'),
      ]),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (!docChanged || transactions.some((change) => change.annotation(fromStore))) return;
        content = state.doc.sliceString(0, undefined, usesCrlf(content) ? '\r\n' : '\n');
        draft.edit({ content });
      }),
    ],
  });

  // Not through React: a key pressed before the next render would be saved without the store's change.
  const stop = draft.state.subscribe(({ text }) => {
    if (!text || text.content === content) return;
    content = text.content;
    view.dispatch({
      changes: changesBetween(view.state.doc.toString(), toDocument(content)),
      annotations: [fromStore.of(true), Transaction.addToHistory.of(false)],
    });
  });
  return {
    focus(at) {
      if (at) view.dispatch({ selection: { anchor: view.state.doc.length } });
      view.focus();
    },
    destroy() {
      stop();
      view.destroy();
    },
  };
}
