/**
 * Brings neighbours and topics up to date. A newcomer joins the topic of its neighbours, and only once a
 * good part of the store is new are all memories grouped afresh, so that topics do not change by the day.
 */
import type { Call } from '../../../kernel/call';
import { checkpoint, PARTLY_DONE } from '../../../platform/batches';
import type { Database } from '../../../platform/db/database';
import { readLocalState, writeLocalState } from '../../../platform/db/local-state';
import { clause } from '../../../platform/db/sql';
import { isEmbeddedWith, isNearlyDone, workOffBacklog } from '../../../search/backlog';
import type { Embedder } from '../../../search/models/catalog';
import { installedModels } from '../../../search/models/local-models';
import { tryModel } from '../../recall/meaning';
import { findCommunities, type Community } from './communities';
import { forgetOnMap } from './forget';
import { isSettling, readLinks, readMembers, readNeighbours, saveMembers, type Member } from './members';
import { nameTopics } from './name-topics';
import { findNeighbours } from './neighbours';
import { tieTogether } from './ties';
import { readTopics, storeTopics, topicByTies } from './topics';

const GROUPING_KEY = 'map/grouping';
/** The share of the store that must have come, gone or been linked since the last grouping. */
const REGROUP_SHARE = 0.1;
/** A newcomer that fits no topic may begin a new one, so it counts as this many. */
const MISFIT_WEIGHT = 5;
const MAX_DRIFT = 500;

/** What has changed since the last grouping, and how many links there were then. */
interface Grouping {
  drift: number;
  links: number;
}

export interface Grouped {
  members: Member[];
  links: [number, number][];
}

/** A few new memories are read by the model first, so that they go to their place at once. */
async function readyEmbedder({ store, signal }: Call): Promise<Embedder | undefined> {
  const { embedder } = installedModels(store);
  if (embedder && isNearlyDone(store.db, embedder))
    await tryModel(store, () => workOffBacklog(store, embedder, { signal, maxBatches: 1 }));
  return embedder && isEmbeddedWith(store.db, embedder) ? embedder : undefined;
}

function forgetTrashed(db: Database): number {
  const isTrashed = clause('row IN (SELECT row FROM memories WHERE trashed_at NOT NULL)');
  const count = db.value<number>(`SELECT count(*) FROM map_memories WHERE ${isTrashed.sql}`) ?? 0;
  if (count > 0) db.write(() => forgetOnMap(db, isTrashed));
  return count;
}

/** The rows of those that are compared by meaning. */
function rowsByMeaning(db: Database, members: readonly Member[]): Set<number> {
  // While the model works through many, they go by words: half of a subject by meaning would split it in two.
  const isReading = db.value('SELECT 1 FROM embedding_backlog LIMIT 1') !== undefined;
  return new Set(
    members.flatMap(({ row, hasVector, embedded }) => (hasVector && (embedded || !isReading) ? row : [])),
  );
}

/** Groups all memories afresh. Returns the topics whose names may no longer fit. */
async function regroup(call: Call, { members, links }: Grouped): Promise<number[]> {
  const { db } = call.store;
  const ties = tieTogether(members, links);
  const communities: Community[] = [];
  for (const community of findCommunities(ties)) {
    communities.push(community);
    await checkpoint(call, PARTLY_DONE);
  }
  return db.write(() => {
    const topicOf = storeTopics(
      db,
      communities,
      ties,
      members.map(({ topic }) => topic),
    );
    for (const [index, member] of members.entries()) member.topic = topicOf[index] ?? 0;
    saveMembers(db, members);
    writeLocalState(db, GROUPING_KEY, { drift: 0, links: links.length } satisfies Grouping);
    return [...readTopics(db).keys()];
  });
}

/** Gives each of `joining` the topic of its neighbours. Returns how much those that fit badly add to the drift. */
function joinTopics(db: Database, { members, links }: Grouped, joining: ReadonlySet<Member>): number {
  if (joining.size === 0) return 0;
  const ties = tieTogether(members, links);
  const topics = readTopics(db);
  const topicOf = members.map(({ topic }) => topic);
  let drift = 0;
  for (const [index, member] of members.entries()) {
    if (!joining.has(member)) continue;
    member.topic = topicOf[index] = topicByTies(ties[index] ?? [], topicOf, topics);
    const isClose = member.near[0]?.[2] !== undefined;
    if (!member.placing && !isClose) drift += member.topic ? 1 : MISFIT_WEIGHT;
  }
  return drift;
}

export async function groupMemories(
  call: Call,
  alsoIds: readonly string[],
  { afresh = false } = {},
): Promise<Grouped> {
  const { store } = call;
  const { db } = store;
  const embedder = await readyEmbedder(call);
  const trashed = forgetTrashed(db);
  const grouped = db.read(() => ({ members: readMembers(db, alsoIds), links: readLinks(call) }));
  const { members, links } = grouped;

  const embedded = embedder ? rowsByMeaning(db, members) : new Set<number>();
  const isFirstRead = (member: Member): boolean =>
    member.mappedVersion === null || (embedded.has(member.row) && !member.embedded);
  // An edited memory keeps its neighbours until the model has read it again.
  const isEdited = (member: Member): boolean =>
    member.version !== member.mappedVersion && !(embedder && member.embedded && !member.hasVector);
  const newcomers = members.filter(isFirstRead);
  const edited = members.filter((member) => !isFirstRead(member) && isEdited(member));
  const held = readLocalState<Grouping>(db, GROUPING_KEY) ?? { drift: 0, links: 0 };
  const drift = held.drift + trashed + newcomers.length;
  const regroups =
    afresh ||
    drift + Math.abs(links.length - held.links) >=
      Math.min(MAX_DRIFT, Math.max(1, members.length * REGROUP_SHARE));

  const changed = regroups ? members : [...newcomers, ...edited];
  if (changed.length > 0) {
    const rowsOf = (some: readonly Member[]): number[] => some.map(({ row }) => row);
    const found = await findNeighbours(call, {
      rows: rowsOf(changed),
      members: rowsOf(members),
      embedder,
      embedded,
    });
    for (const member of changed)
      Object.assign(member, {
        near: found.get(member.row) ?? [],
        mappedVersion: member.version,
        embedded: embedded.has(member.row),
      });
    readNeighbours(db, members);
  }

  const doubted = regroups ? await regroup(call, grouped) : edited.map(({ topic }) => topic);
  if (!regroups && changed.length + trashed > 0) {
    // A memory that has stood for a while keeps its topic, as it keeps its place.
    const joining = changed.filter((member) => !member.topic || isSettling(member, store.nowMs()));
    db.write(() => {
      const misfits = joinTopics(db, grouped, new Set(joining));
      saveMembers(db, changed);
      writeLocalState(db, GROUPING_KEY, { ...held, drift: drift + misfits });
    });
  }
  await nameTopics(call, members, new Set(doubted), embedder);
  return grouped;
}
