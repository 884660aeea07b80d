import type { Memory, MemoryCard, MemoryFilter } from '../../../shared/memory';
import type { Output } from '../../../shared/operations';
import type { Hit } from '../../../shared/operations/recall';
import { PERSONAL } from '../../../shared/scopes';
import { localDay } from '../../../shared/time';
import { titleOf } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { filterClause } from '../../model/memory/filter';
import { keyOf } from '../../model/memory/names';
import { cardsByRow, cardsOf } from '../../model/memory/read';
import { SNIPPET_LENGTH } from '../../model/memory/rows';
import { loadRevisionGraph, readRevision } from '../../model/text/revisions';
import { workspaceName } from '../../model/workspace/identity';
import { callerWorkspace } from '../../model/workspace/scope';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import { excerptOf, opensWith } from '../../search/excerpt';
import type { WordMatch, WordSearch } from '../../search/full-text';
import { spellOut } from '../../search/words';
import type { Found } from './found';
import { findOutdated } from './outdated';
import { Standings } from './standings';

const FIRST_SNIPPET_LENGTH = 600;
const MENTIONED = ['superseded_by', 'solved_by', 'tried', 'contradicts'] as const;
const LOW = 0.5;
const SUNK_FACTOR = 0.7;
const MAX_MENTIONS = 3;
const MAX_WORDS_NAMED = 8;

/** For matches that went through no further ranking. */
export function toFound(db: Database, matches: readonly WordMatch[], search?: WordSearch): Found[] {
  const cards = cardsByRow(
    db,
    matches.map(({ row }) => row),
  );
  return matches.flatMap(({ row, score }) => {
    const card = cards.get(row);
    return card
      ? { row, id: card.id, title: card.title, card, score, words: search?.wordsIn(row) ?? [], why: [] }
      : [];
  });
}

const wholeContent = (db: Database, row: number): string =>
  db.value<string>('SELECT content FROM memories WHERE row = ?', [row]) ?? '';

/** The memory's text on that day, if it was changed since. */
export function textAsOf(
  db: Database,
  { id, updated_at }: Pick<MemoryCard, 'id' | 'updated_at'>,
  at: string,
): Pick<Memory, 'title' | 'content' | 'revision'> | undefined {
  if (updated_at <= at) return undefined;
  const key = keyOf(db, id);
  const { nodes } = loadRevisionGraph(db, key);
  const then = nodes.find((node) => readRevision(db, key, node.id).at <= at) ?? nodes.at(-1);
  const text = then && readRevision(db, key, then.id);
  return text && { title: titleOf(text), content: text.content, revision: then.id };
}

function toHit(db: Database, card: MemoryCard, found: Found, asOf: string | undefined, length: number): Hit {
  const words = found.words.slice(0, MAX_WORDS_NAMED).map(spellOut).join(', ');
  const hit: Hit = Object.assign(card, {
    score: Math.round(found.score * 1000) / 1000,
    why: words ? [`words: ${words}`, ...found.why] : found.why,
  });
  const then = asOf ? textAsOf(db, card, asOf) : undefined;
  if (then) Object.assign(hit, { title: then.title, revision: then.revision });
  else if (!card.truncated || !(words || found.passageStart)) return hit;
  else if (length === SNIPPET_LENGTH && !found.passageStart && opensWith(card.snippet, found.words, length))
    return hit;
  const content = then?.content ?? wholeContent(db, found.row);
  const { text, sectionStart } = excerptOf(content, found, length);
  return Object.assign(
    hit,
    { snippet: text, truncated: text !== content },
    sectionStart && !then ? { content_offset: sectionStart } : {},
  );
}

/** A solution is named by its latest version, so that one that was replaced is never given as the answer. */
function addMentions(db: Database, hit: Hit, standings: Standings): void {
  for (const standing of MENTIONED) {
    const all = standings.of(hit.id, standing);
    if (all.length === 0) continue;
    const links = new Map(
      all
        .slice(0, MAX_MENTIONS)
        .map((link) => [standing === 'solved_by' ? standings.latestOf(link).id : link.id, link]),
    );
    hit[standing] = cardsOf(db, [...links.keys()]).map(({ id, title, snippet, revision }) => {
      const condition = links.get(id)?.id === id && links.get(id)?.condition;
      return { id, title, snippet, revision, ...(condition && { condition }) };
    });
  }
  const condition = standings.of(hit.id, 'solves', 'failed_for').find((link) => link.condition)?.condition;
  if (condition) hit.condition = condition;
}

/** What only some memories have: a coming date, or a low confidence or effectiveness. */
function addRareFacts({ db, nowMs }: Store, hits: readonly Hit[]): void {
  const { sql, params } = oneOf(
    'id',
    hits.map(({ id }) => id),
  );
  const facts = jsonRows<
    [id: string, dueMs: number | null, confidence: number | null, effectiveness: number | null]
  >(
    db,
    `SELECT json_array(id, due, confidence, effectiveness) AS json FROM (
       SELECT id, (SELECT min(from_ms) FROM memory_dates WHERE memory_dates.row = memories.row AND to_ms > ?) AS due,
         fields ->> '$.confidence' AS confidence, fields ->> '$.effectiveness' AS effectiveness FROM memories WHERE ${sql})
     WHERE due NOT NULL OR confidence < ${LOW} OR effectiveness < ${LOW}`,
    [nowMs(), ...params],
  );
  for (const [id, dueMs, confidence, effectiveness] of facts) {
    const hit = hits.find((each) => each.id === id) as Hit;
    if (dueMs !== null) hit.due = localDay(dueMs);
    if (confidence !== null && confidence < LOW) hit.confidence = confidence;
    if (effectiveness !== null && effectiveness < LOW) hit.effectiveness = effectiveness;
  }
}

/** Hits from several workspaces name theirs, and so does one from another project than the caller's. */
export function nameWorkspaces(call: Call, hits: readonly Pick<Hit, 'workspace' | 'workspace_name'>[]): void {
  const ids = [...new Set(hits.flatMap(({ workspace }) => workspace ?? []))];
  if (ids.length < 2 && ids.every((id) => id === PERSONAL || id === callerWorkspace(call))) return;
  const names = ids.map((id) => workspaceName(call.store.db, id));
  for (const hit of hits) {
    const name = names[ids.indexOf(hit.workspace ?? '')];
    if (name)
      hit.workspace_name = names.indexOf(name) === names.lastIndexOf(name) ? name : (hit.workspace as string);
  }
}

export type Asking = MemoryFilter & { as_of?: string | undefined };

const knownAt = (asOf: string | undefined): Clause | undefined =>
  asOf ? clause('memories.created_at <= ?', asOf) : undefined;

/** The memories that a request can find. */
export const findable = (call: Call, request: Asking): Clause =>
  allOf(filterClause(call, request), knownAt(request.as_of));

/** What replaces, solves or contradicts a hit is named whatever the filter. */
export function standingsFor(call: Call, { scope, workspace, project_path, as_of }: Asking): Standings {
  const inScope = (): Clause =>
    findable(call, { scope: scope ?? (project_path ? 'all' : undefined), workspace, as_of });
  return new Standings(call.store.db, inScope, as_of ?? now(call.store));
}

export interface Page {
  found: readonly Found[];
  hasMore: boolean;
  standings: Standings;
  asOf?: string | undefined;
  /** An answer of few hits has room for more of the first. */
  isFew?: boolean;
}

export async function toAnswer(
  call: Call,
  { found: page, hasMore, standings, asOf, isFew }: Page,
): Promise<Output<'recall_memories'>> {
  const { db } = call.store;
  const unread = page.filter(({ card }) => !card).map(({ row }) => row);
  const cards = unread.length ? cardsByRow(db, unread) : undefined;
  const memories = page.flatMap((found, at) => {
    const card = found.card ?? cards?.get(found.row);
    return card
      ? toHit(db, card, found, asOf, isFew && at === 0 ? FIRST_SNIPPET_LENGTH : SNIPPET_LENGTH)
      : [];
  });
  const failures = new Map(page.map(({ id, failedFor }) => [id, failedFor]));
  const judged = memories.map(({ id, valid_until, workspace }) => ({
    id,
    valid_until,
    workspace,
    failedFor: failures.get(id),
  }));
  const outdated = await findOutdated(call, judged, standings, { isToday: !asOf });
  for (const hit of standings.isEmpty && outdated.size === 0 ? [] : memories) {
    addMentions(db, hit, standings);
    if (outdated.has(hit.id)) hit.outdated = outdated.get(hit.id);
  }
  nameWorkspaces(call, memories);
  return { memories, has_more: hasMore };
}

/** For a recall, which may take its time. What the code no longer bears out goes below its equals. */
export async function toRecalled(call: Call, page: Page): Promise<Output<'recall_memories'>> {
  const answer = await toAnswer(call, page);
  addRareFacts(call.store, answer.memories);
  const isSunk = ({ outdated }: Hit): boolean =>
    outdated?.reason === 'other_branch' || outdated?.reason === 'file_gone';
  const worth = (hit: Hit): number => hit.score * (isSunk(hit) ? SUNK_FACTOR : 1);
  if (answer.memories.some(isSunk)) answer.memories.sort((a, b) => worth(b) - worth(a));
  return answer;
}
