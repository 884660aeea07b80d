/** Links that nobody has made. They are derived, and stay on the device until the person makes one real. */
import type { Output, ParsedInput } from '../../../../shared/operations';
import type { InferredLink } from '../../../../shared/operations/explorer';
import type { Call } from '../../../kernel/call';
import { requireMemory } from '../../../model/memory/read';
import { mayLink } from '../../../model/workspace/scope';
import { clause, oneOf } from '../../../platform/db/sql';
import { WordSearch } from '../../../search/full-text';
import { pairKey, settledPairs, solves } from '../../recall/suggestions/suggest';
import { selectTuples } from '../rows';
import type { Neighbour } from './neighbours';
import { phrasesIn } from './phrases';
import { loadVocabulary, readTexts, sharedLabels, type MemoryText } from './texts';

const NAMED = 3;

export function listInferredLinks(
  { store: { db } }: Call,
  { memory_ids }: ParsedInput<'list_inferred_links'>,
): Output<'list_inferred_links'> {
  const { sql, params } = oneOf('id', memory_ids);
  return db.read(() => {
    const memories = selectTuples<[row: number, id: string, workspace: string | null, near: Neighbour[]]>(
      db,
      'row, id, workspace, json(near)',
      clause(`memories CROSS JOIN map_memories USING (row) WHERE trashed_at IS NULL AND ${sql}`, ...params),
    );
    const byRow = new Map(memories.map((memory) => [memory[0], memory]));
    const settled = settledPairs(db, 'link', memory_ids);
    const links = new Map<string, InferredLink>();
    for (const [row, id, workspace, near] of memories) {
      for (const [rank, [otherRow, , basis]] of near.entries()) {
        const [, otherId, otherWorkspace = null, theirs = []] = byRow.get(otherRow) ?? [];
        // Beyond its nearest, a memory is linked only to those that have it among theirs.
        if (rank > 0 && !theirs.some(([held, , linked]) => held === row && linked)) continue;
        if (
          !basis ||
          otherId === undefined ||
          settled.has(pairKey(id, otherId)) ||
          !mayLink(db, workspace, otherWorkspace)
        )
          continue;
        const [from_memory_id, to_memory_id] = row > otherRow ? [id, otherId] : [otherId, id];
        links.set(pairKey(id, otherId), { from_memory_id, to_memory_id, basis });
      }
    }
    return { links: [...links.values()] };
  });
}

/** The rarest first, as the first memory writes them. */
async function sharedWords({ store: { db } }: Call, one: MemoryText, other: MemoryText): Promise<string[]> {
  const vocabulary = await loadVocabulary(db);
  const theirs = new Set(phrasesIn({ ...other, workspace: null }, vocabulary).map(({ key }) => key));
  const shared = phrasesIn({ ...one, workspace: null }, vocabulary).filter(
    ({ key }) => theirs.has(key) && !key.includes(' '),
  );
  const words = [...new Map(shared.map(({ key, written }) => [key, written])).values()];
  const search = new WordSearch(db, words.join(' '));
  const rarityOf = (word: string): number => search.weightOf([word.toLowerCase()]);
  return words.sort((a, b) => rarityOf(b) - rarityOf(a));
}

export async function explainInferredLink(
  call: Call,
  input: ParsedInput<'explain_inferred_link'>,
): Promise<Output<'explain_inferred_link'>> {
  const { db } = call.store;
  const ends = [requireMemory(call, input.from_memory_id), requireMemory(call, input.to_memory_id)] as const;
  const [one, other] = ends.flatMap(({ id }) =>
    readTexts(db, db.column('SELECT row FROM memories WHERE id = ?', [id])),
  ) as [MemoryText, MemoryText];
  const listed = (words: readonly string[]): string => words.slice(0, NAMED).join(', ');
  const files = sharedLabels(one.files, other.files);
  const names = sharedLabels(one.entities, other.entities);
  const words = listed(await sharedWords(call, one, other));
  const reasons = [
    files.length > 0 && `Both are about ${listed(files)}`,
    names.length > 0 && `Both name ${listed(names)}`,
    input.basis === 'meaning' && `Similar meaning${words && `; both mention ${words}`}`,
    words && `Both mention ${words}`,
  ];
  const [from, to] = solves(ends[1], ends[0]) ? [ends[1], ends[0]] : ends;
  return {
    reason: reasons.find(Boolean) || 'Similar words',
    from_memory_id: from.id,
    to_memory_id: to.id,
    relationship_type: solves(from, to) ? 'SOLVES' : 'RELATED_TO',
  };
}
