/**
 * Words can reach a device twice: through the folder, which Dropbox or git carries, and through Loci's own sync.
 * The two ways share no revision, so a merge would take them for two edits and double the lines. This finds a
 * revision whose changes another head has had from a file, so that the head can be made to follow it.
 */
import type { MemoryText } from '../../../shared/memory';
import { commonAncestors, type RevisionNode } from '../../model/text/ancestry';
import { plainContent, saysTheSame, type History } from './history';

/** Of each side's revisions since they parted. */
const MAX_COMPARED = 40;

/** The heads have all that the heard revisions say. */
export interface Echo {
  heads: RevisionNode[];
  heard: RevisionNode[];
}

interface Version {
  node: RevisionNode;
  text: MemoryText;
  isFromFile: boolean;
  /** How many more of each line it has than the text from which the sides parted. */
  changes: Map<string, number>;
}

function changesBetween(base: MemoryText, text: MemoryText): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [{ title, summary, content }, step] of [
    [text, 1],
    [base, -1],
  ] as const)
    for (const line of [`\ntitle ${title}\n`, `\nsummary ${summary}\n`, ...plainContent(content).split('\n')])
      counts.set(line, (counts.get(line) ?? 0) + step);
  return new Map([...counts].filter(([, count]) => count !== 0));
}

/** A line may have been saved while it was being typed. */
function includes({ changes: all }: Version, { changes: some }: Version): boolean {
  let unfinished = 1;
  const hasGoneOn = (line: string): boolean =>
    unfinished-- > 0 &&
    !!line.trim() &&
    [...all].some(([longer, count]) => count > 0 && longer.startsWith(line));
  return (
    some.size > 0 &&
    [...some].every(([line, count]) => {
      const theirs = all.get(line) ?? 0;
      return count > 0 ? theirs >= count || hasGoneOn(line) : theirs <= count;
    })
  );
}

function sidesOf(history: History, heads: readonly [RevisionNode, RevisionNode]): Version[][] {
  const { graph } = history;
  const base = graph.derive(history.isEntity, commonAncestors(graph, [heads[0].id], heads[1].id))?.text;
  const pasts = heads.map(({ id }) => history.pastOf([id]));
  return pasts.map((past, side) =>
    graph.nodes
      .filter(({ id }) => past.has(id) && !pasts[1 - side]?.has(id))
      .sort((a, b) => graph.depthOf(b.id) - graph.depthOf(a.id))
      .slice(0, MAX_COMPARED)
      .map((node) => {
        const text = graph.textOf(node.id);
        return {
          node,
          text,
          isFromFile: history.isFromFile(node.id),
          changes: base ? changesBetween(base, text) : new Map(),
        };
      }),
  );
}

/** The very same text is the surer sign, and once it is followed, the rest is measured from there. */
const SIGNS: ((own: Version, other: Version) => boolean)[] = [
  (own, other) => (own.isFromFile || other.isFromFile) && saysTheSame(own.text, other.text),
  (own, other) => own.isFromFile && includes(own, other),
];

export function findEcho(history: History): Echo | undefined {
  const { graph } = history;
  const heads = graph.heads();
  if (heads.length < 2) return undefined;
  const pairs = heads
    .flatMap((first, at) => heads.slice(at + 1).map((second) => [first, second] as const))
    .filter(([first, second]) => !saysTheSame(graph.textOf(first.id), graph.textOf(second.id)))
    .map((pair) => ({ pair, sides: sidesOf(history, pair) }));
  for (const isSign of SIGNS) {
    for (const { pair, sides } of pairs) {
      const echoes = pair.flatMap((head, side) => {
        const at =
          sides[1 - side]?.findIndex((other) => sides[side]?.some((own) => isSign(own, other))) ?? -1;
        const heard = sides[1 - side]?.[at]?.node;
        return heard ? { heads: [head], heard: [heard], at } : [];
      });
      const [nearest] = echoes.sort((a, b) => a.at - b.at);
      if (nearest) return nearest;
    }
  }
  // Two heads of one text merge well, but not with a third. One revision follows them all, so that two devices that both write it are done.
  const distinct = heads.filter(
    (head, at) => !heads.slice(0, at).some(({ id }) => saysTheSame(graph.textOf(id), graph.textOf(head.id))),
  );
  const heard = heads.filter((head) => !distinct.includes(head));
  return distinct.length > 1 && heard.length > 0 ? { heads: distinct, heard } : undefined;
}
