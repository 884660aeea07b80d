/** Memories that may be in the wrong scope. Loci offers to move them, and moves none by itself. */
import { MAX_SELECTION_SIZE } from '../../../shared/limits';
import type { Output, ParsedInput } from '../../../shared/operations';
import { CLIENT_IDS, clientIdOf } from '../../../shared/operations/clients';
import { PERSONAL } from '../../../shared/scopes';
import type { Author } from '../../../shared/values';
import type { Call } from '../../kernel/call';
import { colleagueOf, readPeople } from '../../kernel/people';
import { cardsOf, selectCards } from '../../model/memory/read';
import { knownProjects, projectNamedIn } from '../../model/workspace/mentions';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { allOf, clause, type Clause } from '../../platform/db/sql';

const DISMISSED_KEY = 'scope offers dismissed';
const LATEST_SHOWN = 5;
const MAX_READ = 2_000;
const MAX_OFFERED = 50;
const OWN_CLIENTS = ['app', 'cli', 'import', 'loci', 'sample', 'restore', 'rewind', 'repair', 'unknown'];

const isChatClient = (name: string): boolean =>
  !OWN_CLIENTS.includes(name) && !CLIENT_IDS.some((id) => id !== 'claude-desktop' && id === clientIdOf(name));

const dismissedIds = (db: Database): string[] => readLocalState<string[]>(db, DISMISSED_KEY) ?? [];

const isOpenOffer = (db: Database): Clause =>
  clause(
    'trashed_at IS NULL AND NOT conflicted AND id NOT IN (SELECT value FROM json_each(?))',
    JSON.stringify(dismissedIds(db)),
  );

/** Format 1 named no author, and made global whatever had no project. An entity is part of the `official` profile's graph. */
function globalFromChat(db: Database): string[] {
  const { sql, params } = isOpenOffer(db);
  const people = readPeople(db);
  return jsonRows<[id: string, by: Author]>(
    db,
    `SELECT json_array(id, json(fields -> '$.created_by')) AS json FROM memories
     WHERE workspace IS NULL AND type != 'entity' AND fields ->> '$.created_by.author' IS NULL AND ${sql} ORDER BY updated_at DESC`,
    params,
  )
    .flatMap(([id, by]) => (isChatClient(by.client) && !colleagueOf(people, by) ? id : []))
    .slice(0, MAX_SELECTION_SIZE);
}

export function listOffers(call: Call): Output<'list_scope_offers'> {
  const { db } = call.store;
  const memory_ids = globalFromChat(db);
  const projects = knownProjects(call);
  const personal = allOf(clause('workspace = ?', PERSONAL), isOpenOffer(db));
  const for_projects = (projects.length ? selectCards(db, personal, 'row DESC', MAX_READ) : []).flatMap(
    (memory) => {
      const workspace = projectNamedIn(projects, `${memory.title} ${memory.snippet}`);
      return workspace ? { memory, workspace } : [];
    },
  );
  return {
    from_chat: { memory_ids, latest: cardsOf(db, memory_ids.slice(0, LATEST_SHOWN)) },
    for_projects: for_projects.slice(0, MAX_OFFERED),
  };
}

export function dismissOffers(
  { store: { db } }: Call,
  { memory_ids, undo }: ParsedInput<'dismiss_scope_offers'>,
): Output<'dismiss_scope_offers'> {
  const given = new Set(memory_ids);
  db.write(() => {
    const others = dismissedIds(db).filter((id) => !given.has(id));
    writeLocalState(db, DISMISSED_KEY, undo ? others : [...others, ...given]);
  });
  return {};
}
