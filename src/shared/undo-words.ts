/** What an undo, a rewind or a restore did, in words, alike in the window and the terminal. */
import type { MemoryChange, Reversal } from './operations/undo';
import { plural } from './plural';

const MEMORY_WORDS: Record<MemoryChange['action'], string> = {
  added: 'brought back',
  reverted: 'changed back',
  untrashed: 'taken out of the trash',
  trashed: 'moved to the trash',
  kept: 'left as changed since',
};
const LINK_WORDS = {
  linked: 'brought back',
  unlinked: 'removed',
  reverted: 'changed back',
  kept: MEMORY_WORDS.kept,
};
const PLACE_WORDS = { reverted: 'changed back', kept: MEMORY_WORDS.kept };

const countsOf = ({ memories, relationships, others }: Reversal): { kept: number }[] => [
  memories,
  relationships,
  others,
];

export const hasAnythingToUndo = (reversal: Reversal): boolean =>
  reversal.workspaces > 0 ||
  countsOf(reversal).some((counts) => Object.values({ ...counts, kept: 0 }).some(Boolean));

export const changesAnything = (reversal: Reversal): boolean =>
  reversal.passages > 0 || hasAnythingToUndo(reversal);

/** A phrase for each kind of change that there is. */
export function describeReversal({
  memories,
  relationships,
  others,
  passages,
  workspaces,
}: Reversal): string[] {
  const phrases = (counts: Record<string, number>, noun: string, words: Record<string, string>): string[] =>
    Object.entries(words).flatMap(([kind, said]) =>
      counts[kind] ? `${plural(counts[kind], noun)} ${said}` : [],
    );
  return [
    ...phrases(memories, 'memory', MEMORY_WORDS),
    ...phrases(relationships, 'link', LINK_WORDS),
    ...phrases(others, 'position', PLACE_WORDS),
    ...phrases({ reverted: workspaces }, 'workspace', PLACE_WORDS),
    ...phrases({ added: passages }, 'passage', { added: 'of conversations brought back' }),
  ];
}
