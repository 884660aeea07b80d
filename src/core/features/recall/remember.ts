/** Storing and correcting, with what recall knows: where in the code it happens, and what is there already. */
import { isDeepStrictEqual } from 'node:util';
import type { Memory } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import { PERSONAL } from '../../../shared/scopes';
import { ownTitle, shorten, titleFromContent } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { beginEdit } from '../../kernel/edit';
import type { Store } from '../../kernel/store';
import { writeProperties } from '../../model/memory/fields';
import { filterClause } from '../../model/memory/filter';
import { findMemory, requireMemory, withAuthors } from '../../model/memory/read';
import { textHash } from '../../model/memory/rows';
import { storeMemory } from '../../model/memory/store-memory';
import { updateMemory } from '../../model/memory/update-memory';
import { memoryWriter, saveMemory } from '../../model/memory/write';
import { holdingAmong } from '../../model/relationship/standing';
import { currentScope } from '../../model/workspace/aliases';
import { knownProjects, projectNamedIn } from '../../model/workspace/mentions';
import { callerWorkspace, projectFor } from '../../model/workspace/scope';
import { jsonRows } from '../../platform/db/json-rows';
import { allOf, clause, oneOf } from '../../platform/db/sql';
import { rowsNearInWords } from '../../search/near-in-words';
import { keywordsOf, spellOut, wordsOf } from '../../search/words';
import { codeContext, contextAfterEdit } from '../code/code-context';
import { SNIPPET_LENGTH } from '../../model/memory/rows';
import { repositoryOf, type Repository } from '../code/repository';
import { catchUp } from './catch-up';
import { doubtsAbout } from './doubts/doubts';
import { standingsFor } from './hits';

const REACH = { words: 4, perWord: 12, count: 6 };
const READ_LENGTH = 400;
const MAX_SIMILAR = 3;
const LEAST_LIKENESS = 0.3;

/** Without stemming, whose code every helper would have to load. */
const roughStems = (text: string): Set<string> =>
  new Set(keywordsOf(text).map((word) => word.replace(/(?<=...)(?:ing|ed|e?s|e)$/, '')));

function similarTo(call: Call, memory: Memory, except: readonly string[]): Output<'store_memory'>['similar'] {
  const { db } = call.store;
  const text = `${ownTitle(memory)} ${memory.content.slice(0, READ_LENGTH)}`;
  const rows = rowsNearInWords(db, keywordsOf(text), REACH);
  if (rows.length < 2) return [];
  const scope = memory.workspace ? { workspace: memory.workspace } : ({ scope: 'global' } as const);
  const { sql, params } = allOf(oneOf('row', rows), filterClause(call, call.caller.confined ? {} : scope));
  const near = jsonRows<Pick<Memory, 'id' | 'title' | 'content'>>(
    db,
    `SELECT json_object('id', id, 'title', title, 'content', substr(content, 1, ${READ_LENGTH})) AS json FROM memories WHERE ${sql}`,
    params,
  );
  const own = roughStems(text);
  const alike = near
    .filter(({ id }) => id !== memory.id && !except.includes(id))
    .map((other) => {
      const theirs = roughStems(`${ownTitle(other)} ${other.content}`);
      const shared = [...theirs].filter((word) => own.has(word)).length;
      return { id: other.id, title: other.title, likeness: (2 * shared) / (own.size + theirs.size) };
    })
    .filter(({ likeness }) => likeness >= LEAST_LIKENESS)
    .sort((a, b) => b.likeness - a.likeness);
  const open = alike.length
    ? holdingAmong(
        call.store,
        alike.map(({ id }) => id),
      )
    : undefined;
  return alike
    .filter(({ id }) => open?.has(id))
    .slice(0, MAX_SIMILAR)
    .map(({ id, title }) => ({ id, title, author: withAuthors(db, requireMemory(call, id)).author }));
}

const namesOnlyPastDays = ({ db, nowMs }: Store, id: string): boolean =>
  db.value('SELECT max(to_ms) <= ? FROM memory_dates JOIN memories USING (row) WHERE id = ?', [
    nowMs(),
    id,
  ]) === 1;

/** Only what is written in the checkout's own workspace learns of the checkout. */
const repositoryFor = (call: Call, workspace: string | null): Repository | undefined =>
  call.caller.folder !== undefined && workspace !== null && workspace === callerWorkspace(call)
    ? repositoryOf(call)
    : undefined;

export async function remember(
  call: Call,
  input: ParsedInput<'store_memory'>,
): Promise<Output<'store_memory'>> {
  const { store } = call;
  const { db } = store;
  const workspace = currentScope(db, projectFor(call, input).workspace);
  const repository = repositoryFor(call, workspace);
  const context = repository
    ? await codeContext(repository, `${input.title ?? ''}\n${input.content}`, input.context)
    : input.context;
  // Whether a text that is here already still holds may be waiting to be found out.
  const hash = textHash(input.title?.trim() ? input.title : titleFromContent(input.content), input.content);
  if (db.value('SELECT 1 FROM memories WHERE text_hash = ?', [hash])) await catchUp(store);
  const stored = storeMemory(
    call,
    { ...input, context },
    ({ id }) => doubtsAbout(db, [id], clause('TRUE')).length > 0 || namesOnlyPastDays(store, id),
  );
  const [successor] = stored.created ? [] : standingsFor(call, {}).of(stored.memory.id, 'superseded_by');
  if (successor)
    call.emit({
      type: 'notice',
      text: `It was replaced by ${successor.id}. If it holds again, store it once more with that id in \`replaces\`.`,
    });
  const isUnplaced = workspace === PERSONAL && input.scope === undefined;
  const offered_to = isUnplaced
    ? projectNamedIn(knownProjects(call), `${input.title ?? ''} ${input.content}`)
    : undefined;
  return {
    ...stored,
    offered_to,
    similar: stored.created ? similarTo(call, stored.memory, input.replaces ?? []) : [],
  };
}

function noteStaleTitle(call: Call, before: Memory, after: Memory): void {
  if (!ownTitle(after) || after.title !== before.title) return;
  const [said, says] = [before, after].map(({ content }) => new Set(wordsOf(content))) as [
    Set<string>,
    Set<string>,
  ];
  const stale = keywordsOf(after.title).filter((word) => said.has(word) && !says.has(word));
  if (stale.length === 0) return;
  const text = `The title still has “${shorten(stale.map(spellOut).join(', '), 80)}”, which the content no longer has. If it is wrong now, send a new \`title\`.`;
  call.emit({ type: 'notice', text });
}

/** A client that saw a snippet may take it for the text. */
function noteMuchRemoved(call: Call, before: Memory, after: Memory): void {
  const [had, has] = [before.content.length, after.content.length];
  if (call.caller.kind !== 'client' || had - has < Math.max(has, SNIPPET_LENGTH)) return;
  const text = `\`content\` replaced the whole text, of ${had} characters, with ${has}. If you meant to change only a part, tell the user: the memory's history has the rest.`;
  call.emit({ type: 'notice', text });
}

export async function correct(
  call: Call,
  input: ParsedInput<'update_memory'>,
): Promise<Output<'update_memory'>> {
  const { memory_id, content, append, edits, typing } = input;
  const before =
    (content ?? append ?? edits) === undefined || typing ? undefined : findMemory(call.store.db, memory_id);
  const output = updateMemory(call, input);
  const after = output.memory;
  if (!before || before.content === after.content) return output;
  if (append === undefined) noteStaleTitle(call, before, after);
  if (content !== undefined) noteMuchRemoved(call, before, after);
  const repository = input.context ? undefined : repositoryFor(call, after.workspace);
  const context = repository && (await contextAfterEdit(repository, before, after));
  if (!context || isDeepStrictEqual(context, after.context)) return output;
  const { store } = call;
  store.db.write(() => {
    if (findMemory(store.db, memory_id)?.workspace !== after.workspace) return;
    const edit = beginEdit(call);
    const writer = memoryWriter(store, memory_id, edit);
    writeProperties(writer, { context });
    saveMemory(store, memory_id, edit, writer);
  });
  return { ...output, memory: { ...after, context } };
}
