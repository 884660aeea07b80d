export const LINK_SCHEME = 'loci';
export const HIDDEN_FLAG = '--hidden';
export const SELF_TEST_FLAG = '--self-test';

/** What a start of the app, or a second one, asks for. */
export type Launch = { type: 'window' | 'hidden' | 'capture' } | { type: 'open_memory'; id: string };

const MEMORY_LINK = /^loci:\/\/memory\/([^/?#]{1,2000})\/?(?:[?#].*)?$/i;

function linkedMemory(argument: string): string | undefined {
  const encoded = MEMORY_LINK.exec(argument)?.[1];
  try {
    return encoded && decodeURIComponent(encoded);
  } catch {
    return undefined;
  }
}

/** Any web page can send a link, so a link can only show a memory. Chromium may add and reorder arguments. */
export function readLaunch(args: readonly string[]): Launch {
  const id = args.map(linkedMemory).find(Boolean);
  if (id) return { type: 'open_memory', id };
  if (args.includes('--capture')) return { type: 'capture' };
  return { type: args.includes(HIDDEN_FLAG) ? 'hidden' : 'window' };
}
