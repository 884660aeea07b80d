import { readableStart } from './encoded-data';

const MAX_MADE_TITLE_LENGTH = 100;

/** Cuts at a word where one is near, and never inside a surrogate pair. */
export function shorten(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const cut = text.slice(0, maxLength - 1).replace(/[\uD800-\uDBFF]$/, '');
  const lastSpace = cut.lastIndexOf(' ');
  return `${(lastSpace > maxLength * 0.7 ? cut.slice(0, lastSpace) : cut).trimEnd()}…`;
}

/** A terminal's colours, cursor moves and links. */
// oxlint-disable-next-line no-control-regex
const TERMINAL_CODE =
  /\u001B(?:\[[0-?]{0,50}[ -/]?[@-~]|\][^\u0007\u001B]{0,1000}(?:\u0007|\u001B\\)|\([A-Z])/g;

export const withoutTerminalCodes = (text: string): string => text.replace(TERMINAL_CODE, '');

/** Without what was copied along unseen. */
export const cleanTitle = (title: string): string =>
  withoutTerminalCodes(title)
    .replace(/(?![\t\n])[\p{Cc}\u200B\uFEFF]/gu, '')
    .trim();

/** The title of a memory that has none of its own: the first line, without its Markdown marker. */
export function titleFromContent(content: string): string {
  const text = readableStart(content, 2 * MAX_MADE_TITLE_LENGTH) ?? content.trimStart().slice(0, 2_000);
  const firstLine = /^(?!\s*(?:```|~~~|---\s*$))[^\S\r\n]*(\S.{0,300})/m.exec(text);
  const title = cleanTitle(firstLine?.[1] ?? '').replace(/^(?:#{1,6}|[-*>])\s+/, '');
  return shorten(title || 'Untitled', MAX_MADE_TITLE_LENGTH);
}

export const titleOf = ({ title, content }: { title: string | null; content: string }): string =>
  title ?? titleFromContent(content);

/** Empty for a title that was made from the first line, whose words would count twice. */
export const ownTitle = ({ title, content }: { title: string; content: string }): string =>
  title === titleFromContent(content) ? '' : title;
