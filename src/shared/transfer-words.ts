/** How the command line and the window tell of imports. */
import type { Output } from './operations';
import type { ImportProblem, ImportReport, PastImport } from './operations/transfer';
import { plural } from './plural';
import { describeAudience, PERSONAL } from './scopes';

const listed = (parts: (string | 0)[]): string => parts.filter(Boolean).join(', ');

export const placeInWords = ({ file, line }: Pick<ImportProblem, 'file' | 'line'>): string =>
  file ? [file, line].filter(Boolean).join(':') : line ? `Line ${line}` : 'File';

/** The first few of `total`. */
export const someOf = (names: readonly string[], total: number, most: number): string =>
  names.slice(0, most).join(', ') + (total > most ? ` and ${(total - most).toLocaleString('en')} more` : '');

export function describeScope({
  workspace,
  name,
  private: isPrivate,
  teams,
}: Omit<ImportReport['scopes'][number], 'count'>): string {
  const place = workspace === null ? 'Global' : workspace === PERSONAL ? 'Personal' : `Workspace ${name}`;
  return `${place}${isPrivate && workspace !== PERSONAL ? ', private' : ''}. ${describeAudience(teams)}`;
}

export function describeCredentials({ found, masked }: ImportReport['credentials']): string {
  const fate = masked === 0 ? 'kept as written' : masked === found ? 'masked' : `${masked} of them masked`;
  return `${plural(found, 'credential')}, ${fate}`;
}

export const describeResembled = (name: string | null): string => name ?? 'an import from another device';

export function describeChanges({
  added,
  updated,
  linked,
  conversations,
}: Pick<PastImport, 'added' | 'updated' | 'linked' | 'conversations'>): string {
  return listed([
    added && `${plural(added, 'memory')} added`,
    updated && `${plural(updated, 'memory')} updated`,
    linked && plural(linked, 'relationship'),
    conversations && plural(conversations, 'conversation'),
  ]);
}

export function describeUndo({
  trashed,
  reverted,
  unlinked,
  conversations,
  kept,
}: Output<'undo_import'>): string {
  const parts = listed([
    trashed && `${plural(trashed, 'memory')} moved to the trash`,
    reverted && `${plural(reverted, 'update')} reverted`,
    unlinked && `${plural(unlinked, 'relationship')} removed`,
    conversations && `${plural(conversations, 'conversation')} taken out`,
    kept && `${plural(kept, 'memory')} that changed since kept`,
  ]);
  return `${parts || 'Nothing was left to undo'}.`;
}
