/** A client chooses its own name, so only its role tells it from the person, or from Loci's own work. */
import type { EditorRole } from './operations/undo';

export interface Named {
  client: string;
  role?: EditorRole | undefined;
  colleague?: string | undefined;
}

const OWN_WORDS = new Map([
  ['app', 'You'],
  ['cli', 'You (terminal)'],
  ['import', 'Import'],
  ['folder', 'Linked folder'],
  ['loci', 'Loci'],
]);
const OWN_NAMES = new Set(
  [...OWN_WORDS, 'restore', 'rewind', 'repair', 'sample'].flat().map((name) => name.toLowerCase()),
);

/** The name as it was recorded. A client that has taken one of Loci's own is marked. */
export const authorName = ({ client, role }: Named): string =>
  role === 'client' && OWN_NAMES.has(client.trim().toLowerCase()) ? `${client} (AI client)` : client;

/** The name as a person would say it. */
export function spokenName(author: Named): string {
  const own = author.role !== 'client' && OWN_WORDS.get(author.client);
  if (!author.colleague) return own || authorName(author);
  return own ? author.colleague : `${author.colleague}’s ${authorName(author)}`;
}
