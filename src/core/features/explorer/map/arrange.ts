/**
 * Where memories stand. One that has a place keeps it, until the person moves it. The one exception is a
 * place that this device chose minutes ago, before the memory's text, links or meaning were known.
 */
import type { Output, ParsedInput } from '../../../../shared/operations';
import { MAX_COORDINATE } from '../../../../shared/operations/explorer';
import type { Point } from '../../../../shared/spiral';
import { MINUTE_MS } from '../../../../shared/time';
import type { Call } from '../../../kernel/call';
import { checkpoint, inBatches, NOTHING_CHANGED } from '../../../platform/batches';
import { defineService } from '../../../platform/services';
import { indexStatus } from '../../recall/index-status';
import { savePositions } from '../positions';
import { groupMemories, type Grouped } from './group';
import { layOut } from './layout';
import { isSettling, readMembers, readNeighbours, savePlacings, type Member } from './members';
import { placeSingly, type Plan } from './placement';
import { tieTogether } from './ties';
import { readTopics } from './topics';

const ADRIFT_MS = 2 * MINUTE_MS;
/** More than this are laid out together, unless the map that stands is several times their number. */
const FEW = 12;
const PAUSE_EVERY_MS = 50;
const LABEL = 'Arranging the map';

const onMap = (value: number): number =>
  Math.round(Math.min(MAX_COORDINATE, Math.max(-MAX_COORDINATE, value))) || 0;

async function findPlaces(
  call: Call,
  { members, links }: Grouped,
  moving: ReadonlySet<Member>,
): Promise<Point[]> {
  const stored = readTopics(call.store.db);
  readNeighbours(call.store.db, members);
  const plan: Plan = {
    places: members.map((member) => (moving.has(member) ? undefined : (member.position ?? undefined))),
    ties: tieTogether(members, links),
    topics: members.map(({ topic }) => ({ leaf: topic, root: stored.get(topic)?.parent ?? topic })),
  };
  const standing = members.length - moving.size;
  const isFew =
    moving.size <= FEW ? standing >= moving.size || members.length === 1 : standing > moving.size * 4;
  if (isFew) return placeSingly(plan);
  const steps = layOut(plan);
  for (let dueMs = 0; ;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (performance.now() < dueMs) continue;
    await checkpoint(call, NOTHING_CHANGED, { label: LABEL, done: Math.round(value * 100), total: 100 });
    dueMs = performance.now() + PAUSE_EVERY_MS;
  }
}

function countLinks({ links }: Grouped): Map<number, number> {
  const counts = new Map<number, number>();
  for (const row of links.flat()) counts.set(row, (counts.get(row) ?? 0) + 1);
  return counts;
}

/** Those that are to be placed again, of the memories that stand where this device put them a short while ago. */
function misplaced(recent: readonly Member[], linksOf: (member: Member) => number, nowMs: number): Member[] {
  const relinked = recent.filter((member) => linksOf(member) !== member.placing?.links);
  // The links of an import come after its memories.
  if (relinked.length > FEW) {
    const sinceMs = relinked.reduce(
      (least, { placing }) => Math.min(least, placing?.atMs ?? least),
      Infinity,
    );
    return recent.filter(({ placing }) => placing && placing.atMs >= sinceMs);
  }
  const understood = recent.filter(({ embedded, placing }) => embedded && !placing?.embedded);
  // A client links what it has stored with its next call. One that came with many has a place among them.
  const adrift = relinked.filter(
    ({ placing }) => placing?.links === 0 && placing.isAlone && nowMs - placing.atMs < ADRIFT_MS,
  );
  // One that is written in the window has its place before it has its text.
  const rewritten = recent.filter(
    ({ placing, version, topic }) =>
      placing?.isAlone && version !== placing.version && topic !== placing.topic,
  );
  return [...understood, ...adrift, ...rewritten];
}

/** Two windows may ask at once, and the second then finds the work done. */
const lastTurn = defineService(() => ({ ended: Promise.resolve() as Promise<unknown> }));

function inTurn<Result>(call: Call, work: () => Promise<Result>): Promise<Result> {
  const turn = lastTurn(call.store);
  const result = turn.ended.then(work);
  turn.ended = result.catch(() => {});
  return result;
}

export const updateMap = (
  call: Call,
  { memory_ids }: ParsedInput<'update_map'>,
): Promise<Output<'update_map'>> =>
  inTurn(call, async () => {
    const { store } = call;
    const grouped = await groupMemories(call, memory_ids);
    const { members } = grouped;
    const counts = countLinks(grouped);
    const linksOf = ({ row }: Member): number => counts.get(row) ?? 0;
    const recent = members.filter((member) => isSettling(member, store.nowMs()));
    const moving = new Set([
      ...members.filter(({ position }) => !position),
      ...misplaced(recent, linksOf, store.nowMs()),
    ]);
    const places = moving.size > 0 ? await findPlaces(call, grouped, moving) : [];

    const nowMs = store.nowMs();
    const touched = members.flatMap((member, index) => {
      const place = places[index];
      if (!place || !moving.has(member)) return [];
      const x = onMap(place.x);
      const y = onMap(place.y);
      const { embedded, version, topic } = member;
      member.position = { x, y, pinned: false };
      member.placing = {
        atMs: member.placing?.atMs ?? nowMs,
        x,
        y,
        links: linksOf(member),
        isAlone: moving.size <= FEW,
        version,
        topic,
        embedded,
      };
      return member;
    });
    for (const member of recent) {
      if (!member.placing || member.placing.links === linksOf(member)) continue;
      member.placing.links = linksOf(member);
      touched.push(member);
    }
    // Half of a layout would be worse than none, so saving is not cancelled.
    await inBatches(
      { ...call, store, signal: new AbortController().signal },
      { items: touched, pageSize: 1_000 },
      (page) => {
        const positions = page.flatMap((member) =>
          moving.has(member) && member.position ? { id: member.id, ...member.position } : [],
        );
        savePositions(call, { positions, automatic: true });
        savePlacings(store.db, page);
      },
    );

    const hasUnread = [...recent, ...moving].some(({ embedded }) => !embedded);
    return {
      placed: moving.size,
      awaits_model: hasUnread && !['off', 'failed'].includes(indexStatus(call).state),
    };
  });

export const rearrangeMap = (call: Call): Promise<Output<'rearrange_map'>> =>
  inTurn(call, async () => {
    const grouped = await groupMemories(call, [], { afresh: true });
    const moving = new Set(grouped.members.filter(({ position }) => !position?.pinned));
    const places = await findPlaces(call, grouped, moving);
    return call.store.db.write(() => {
      // The person may have pinned one meanwhile.
      const isPinned = new Set(
        readMembers(call.store.db, []).flatMap(({ id, position }) => (position?.pinned ? id : [])),
      );
      const positions = grouped.members.flatMap(({ id }, index) => {
        const place = places[index];
        return place && !isPinned.has(id) ? { id, x: onMap(place.x), y: onMap(place.y), pinned: false } : [];
      });
      return { placed: savePositions(call, { positions, automatic: false }).saved };
    });
  });
