import { markdownLanguage } from '@codemirror/lang-markdown';
import { syntaxHighlighting } from '@codemirror/language';
import { Compartment, EditorState, type Extension } from '@codemirror/state';
import { Decoration, MatchDecorator } from '@codemirror/view';
import { tagHighlighter, tags } from '@lezer/highlight';
import { decorateMatches } from './decorate-matches';
import { isSafeToParse, MAX_MARKDOWN_LENGTH } from './markdown-limits';

const MARKDOWN_CLASSES = tagHighlighter([
  { tag: tags.heading, class: 'md-heading' },
  { tag: tags.strong, class: 'md-strong' },
  { tag: tags.emphasis, class: 'md-emphasis' },
  { tag: tags.strikethrough, class: 'md-struck' },
  { tag: tags.monospace, class: 'md-code' },
  { tag: tags.url, class: 'md-link' },
  { tag: [tags.processingInstruction, tags.quote, tags.labelName], class: 'md-quiet' },
]);

const LIST_ITEMS = new MatchDecorator({
  regexp: /^[-*+] /g,
  decorate: (add, from) => add(from, from, Decoration.line({ class: 'md-item' })),
});

const STYLED = [markdownLanguage, syntaxHighlighting(MARKDOWN_CLASSES), decorateMatches(LIST_ITEMS)];
const PLAIN: Extension = [];

/** Styles the text for as long as parsing it is quick. */
export function markdownStyling(content: string): Extension {
  const styling = new Compartment();
  return [
    styling.of(isSafeToParse(content) ? STYLED : PLAIN),
    EditorState.transactionExtender.of(({ docChanged, newDoc, startState }) => {
      if (!docChanged) return null;
      const wanted =
        newDoc.length <= MAX_MARKDOWN_LENGTH && isSafeToParse(newDoc.toString()) ? STYLED : PLAIN;
      return wanted === styling.get(startState) ? null : { effects: styling.reconfigure(wanted) };
    }),
  ];
}
