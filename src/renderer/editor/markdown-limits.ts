/** Markdown parsers take time that grows with the square of these, or run out of stack, and the window with them. */
export const MAX_MARKDOWN_LENGTH = 50_000;
const MAX_MARKS_IN_BLOCK = 1_000;
const DEEP_NESTING = /^(?:[ \t]*(?:>|[-*+] |\d+[.)] )){40}|^(?:[^|\n]*\|){40}/m;

const BLOCK_START = /\n(?=[ \t]*(?:\r?\n|[-*+] +\S|1[.)] +\S))/;
const MARK = /[*~[\n]|\b_|_\b/g;

export const isSafeToParse = (content: string): boolean =>
  content.length <= MAX_MARKDOWN_LENGTH &&
  !DEEP_NESTING.test(content) &&
  content.split(BLOCK_START).every((block) => (block.match(MARK)?.length ?? 0) <= MAX_MARKS_IN_BLOCK);
