/** Each line with whether it is prose, and at the end the fence that was left open, if any. */
export function* markdownLines(
  text: string,
): Generator<[line: string, isProse: boolean], string | undefined> {
  let open: string | undefined;
  let isInOrgBlock = false;
  for (const line of text.split('\n')) {
    // Org and Logseq fence code in this way.
    const edge = open ? undefined : /^[\s-]*#\+(begin|end)_(?:src|example|query)/i.exec(line)?.[1];
    if (edge || isInOrgBlock) {
      isInOrgBlock = edge?.toLowerCase() !== 'end';
      yield [line, false];
      continue;
    }
    const [, fence, rest = ''] = /^[\s>]*(`{3,}|~{3,})(.*)/.exec(line) ?? [];
    yield [line, !open && !fence];
    if (!open && !rest.includes('`')) open = fence;
    else if (open && fence?.startsWith(open) && !rest.trim()) open = undefined;
  }
  return open;
}

export const withoutCodeSpans = (line: string): string =>
  line.replace(/(?<!`)(`{1,5})(?!`).{0,2000}?(?<!`)\1(?!`)/g, ' ');
