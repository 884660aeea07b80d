import { sep } from 'node:path';
import type { Conversation, Passage, SaidIn } from '../../../shared/conversation';
import { LociError } from '../../../shared/errors';
import type { Scope } from '../../../shared/memory';
import { PERSONAL } from '../../../shared/scopes';
import { titleFromContent } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import type { Database } from '../../platform/db/database';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { daysAgo } from '../../platform/runtime';
import { aliasesOf, currentScope, withFollowed } from '../workspace/aliases';
import { clonesApartFrom, foldersOfClones } from '../workspace/clones';
import { allowedScopes } from '../workspace/confinement';
import { projectReadBy } from '../workspace/scope';
import { captureSettings } from './capture-settings';

/** The conversations of a workspace, and of those that it follows. */
export const heldIn = (db: Database, workspace: string): Clause =>
  oneOf(
    'workspace',
    withFollowed(db, workspace).flatMap((id) => [id, ...aliasesOf(db, id)]),
  );

/**
 * The condition on `conversations` for what a request sees. One held outside any project is no project's
 * business, and a key's holder may be anywhere.
 */
export function visibleTo(call: Call, request: Scope = {}): Clause {
  const { db } = call.store;
  const { scope } = request;
  if (call.caller.hasKey) return clause('FALSE');
  const allowed = allowedScopes(call);
  const workspace = currentScope(db, projectReadBy(call, request, allowed).workspace);
  const isOutside = workspace === PERSONAL || (workspace === null && scope !== undefined && scope !== 'all');
  const inProject = scope !== 'all' && !isOutside && workspace;
  const { keep_days } = captureSettings.read(call.store);
  return allOf(
    clause('trashed_at IS NULL'),
    // A briefing comes before the job that deletes them has run. The person sees what is still there.
    call.caller.kind === 'client' &&
      !!keep_days &&
      clause(`${LAST_SAID_AT} >= ?`, daysAgo(call.store, keep_days)),
    isOutside && clause('workspace IS NULL'),
    inProject && heldIn(db, inProject),
    inProject && outsideOtherClones(db, inProject),
    allowed &&
      oneOf(
        `coalesce(workspace, '${PERSONAL}')`,
        allowed.flatMap((id) => (id === null ? [] : [id, ...aliasesOf(db, id)])),
      ),
  );
}

function outsideOtherClones(db: Database, workspace: string): Clause | false {
  const folders = foldersOfClones(db, clonesApartFrom(db, workspace)).map((folder) => folder + sep);
  return (
    folders.length > 0 &&
    clause(
      'workspace = ? OR NOT EXISTS (SELECT 1 FROM json_each(?) WHERE instr(folder || ?, value) = 1)',
      workspace,
      JSON.stringify(folders),
      sep,
    )
  );
}

/** The same as a condition on `turns`. The plus keeps SQLite from walking all of them to find a few. */
export const turnsOf = ({ sql, params }: Clause): Clause =>
  clause(`+turns.session IN (SELECT id FROM conversations WHERE ${sql})`, ...params);

const ofTurns = (what: string, order = ''): string =>
  `(SELECT ${what} FROM turns WHERE session = conversations.id ${order})`;
export const LAST_SAID_AT = ofTurns('max(created_at)');

/** The latest first. */
export function selectConversations(
  db: Database,
  { sql, params }: Clause,
  limit = -1,
  offset = 0,
): Conversation[] {
  return db
    .all<Conversation & { content: string }>(
      `SELECT id, title, client, workspace, updated_at, ${ofTurns('min(created_at)')} AS started_at, ${ofTurns('count(*)')} AS passages,
         ${ofTurns('substr(content, 1, 300)', 'ORDER BY created_at, row LIMIT 1')} AS content
       FROM (SELECT *, ${LAST_SAID_AT} AS updated_at FROM conversations WHERE ${sql} AND updated_at NOT NULL
             ORDER BY updated_at DESC, id LIMIT ? OFFSET ?) AS conversations ORDER BY updated_at DESC, id`,
      [...params, limit, offset],
    )
    .map(({ content, title, workspace, ...rest }) => ({
      ...rest,
      title: title || titleFromContent(content),
      workspace: currentScope(db, workspace),
    }));
}

export interface Turn extends Passage {
  row: number;
  conversation_id: string;
}

export const selectTurns = (db: Database, { sql, params }: Clause, rest = ''): Turn[] =>
  db
    .all<Omit<Turn, 'text'> & { content: string }>(
      `SELECT row, id, session AS conversation_id, role, created_at AS at, content FROM turns WHERE ${sql} ${rest}`,
      params,
    )
    .map(({ content, ...turn }) => ({ ...turn, text: content }));

/** Up to `count` turns of a conversation on one side of a place in it, the nearest first. */
export function turnsBeside(
  db: Database,
  { conversation_id, at, row }: Pick<Turn, 'conversation_id' | 'at' | 'row'>,
  side: 'before' | 'after',
  count: number,
): Turn[] {
  const [comparison, order] = side === 'before' ? ['<', 'DESC'] : ['>', 'ASC'];
  return selectTurns(
    db,
    clause(`session = ? AND (created_at, row) ${comparison} (?, ?)`, conversation_id, at, row),
    `ORDER BY created_at ${order}, row ${order} LIMIT ${count}`,
  );
}

export const lastTurns = (db: Database, conversation_id: string, count: number, at = '9'): Turn[] =>
  turnsBeside(db, { conversation_id, at, row: Number.MAX_SAFE_INTEGER }, 'before', count).reverse();

export const noSuchConversation = (): LociError =>
  new LociError({
    code: 'INVALID_INPUT',
    message: 'No conversation or passage has that id. It may have been deleted.',
    remediation: 'Take the id from a recall, or from `loci conversations`.',
    context: { parameter: 'id' },
  });

/** An id names a passage, or a conversation by its first. It reaches any workspace, as a memory's does. */
export function requireTurn(call: Call, id: string): Turn {
  const named = clause('turns.id = ? OR session = ?', id, id);
  const [turn] = selectTurns(
    call.store.db,
    allOf(named, turnsOf(visibleTo(call, { scope: 'all' }))),
    'ORDER BY created_at, row LIMIT 1',
  );
  if (!turn) throw noSuchConversation();
  return turn;
}

export interface MemoryPlace {
  conversation: string;
  at: string;
  turn: string | null;
}

/** The turn that a memory was made of, or else the last before it was stored. */
export function turnAt(db: Database, { conversation, at, turn }: MemoryPlace): Turn | undefined {
  return turn
    ? selectTurns(db, clause('id = ? AND session = ?', turn, conversation))[0]
    : lastTurns(db, conversation, 1, at)[0];
}

export function placeOfMemory(call: Call, memoryId: string): SaidIn | undefined {
  const { db } = call.store;
  const link = db.get<MemoryPlace>('SELECT * FROM conversation_memories WHERE memory_id = ? ORDER BY at', [
    memoryId,
  ]);
  if (!link) return undefined;
  const [conversation] = selectConversations(
    db,
    allOf(clause('id = ?', link.conversation), visibleTo(call, { scope: 'all' })),
  );
  const turn = turnAt(db, link);
  return (
    conversation &&
    turn && { passage_id: turn.id, at: turn.at, title: conversation.title, client: conversation.client }
  );
}
