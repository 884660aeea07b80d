import { isDeepStrictEqual } from 'node:util';
import { LociError } from '../../../shared/errors';
import { contentLimitOf, MAX_CONTENT_LENGTH } from '../../../shared/limits';
import type { Memory, MemoryText } from '../../../shared/memory';
import { titleFromContent, titleOf } from '../../../shared/title';
import type { StoredRecord } from '../../kernel/cells';
import { continueChangeset } from '../../kernel/changesets';
import { stampedOver, type Edit } from '../../kernel/edit';
import { putRecords } from '../../kernel/put';
import type { Store } from '../../kernel/store';
import { addObservations, parseObservations } from '../text/observations';
import { continuedBurst, keepRevisionOpen, sealRevisions } from '../text/open-revisions';
import {
  deleteRevision,
  fromRevisionToken,
  idOfRevision,
  loadRevisionGraph,
  revisionKey,
  revisionRecord,
} from '../text/revisions';
import { keyOf } from './names';
import type { Read } from './reads';
import { pinLinksTo } from './wiki-links';

interface TextEdit extends Partial<MemoryText> {
  append?: string | undefined;
}

export interface TextChange extends TextEdit {
  /** The `revision` that the change started from. */
  base: string;
  typing?: boolean;
}

/** `heldLength` is the length of all that the new content takes the place of. */
export function changedText(
  from: MemoryText,
  change: TextEdit,
  { isEntity = false, heldLength = from.content.length } = {},
): MemoryText {
  let content = change.content ?? from.content;
  if (change.append && isEntity) content = addObservations(content, parseObservations(change.append));
  else if (change.append) content += (content === '' || content.endsWith('\n') ? '' : '\n') + change.append;
  const limit = change.append ? Math.max(MAX_CONTENT_LENGTH, heldLength) : contentLimitOf(heldLength);
  if (content.length > limit) {
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `The content would be over the limit of ${MAX_CONTENT_LENGTH.toLocaleString('en')} characters.`,
      remediation: 'Store a part of it as a memory of its own, and link the two. Nothing was changed.',
      context: { parameter: change.append ? 'append' : 'content' },
    });
  }
  // Sending back the title that was made from the first line does not fix it in place.
  const keepsTitle =
    change.title === undefined || change.title === (from.title ?? titleFromContent(from.content));
  const ownTitle = change.title?.trim() ? change.title : null;
  return {
    title: keepsTitle ? from.title : ownTitle,
    content,
    summary: change.summary === undefined ? from.summary : change.summary,
  };
}

/**
 * The revision that a change makes on top of its base, or null if it changes nothing there. A base that
 * this store does not know gives a revision with no parent, which shows as a conflict and loses nothing.
 */
export function reviseText(
  store: Store,
  memory: Memory,
  change: TextChange,
  edit: Edit,
): StoredRecord | null {
  const { db } = store;
  const key = keyOf(db, memory.id);
  const graph = loadRevisionGraph(db, key, { keepsMerges: true });
  const isEntity = memory.type === 'entity';
  const base = graph.findAll(fromRevisionToken(change.base));
  const derived = graph.derive(isEntity, base);
  const before = derived?.text ?? memory;
  const after = changedText(before, change, { isEntity });
  if (isDeepStrictEqual(after, before)) return null;

  const head = change.typing ? graph.heads().find(({ id }) => id === change.base) : undefined;
  const burst = head && continuedBurst(db, key, head.id, { before, after }, store.nowMs());
  if (burst) {
    deleteRevision(db, key, head.id);
    continueChangeset(db, edit, { kind: 'revision', id: revisionKey(key, head.id) });
  } else if (titleOf(after) !== titleOf(before)) pinLinksTo(store, memory.id, edit);
  const parents = burst ? [...head.parents] : (base?.map(({ id }) => id) ?? []);
  const revision = revisionRecord(
    key,
    after,
    parents,
    stampedOver(edit, base ?? []),
    base && derived?.conflicting,
  );
  if (change.typing) {
    const sinceMs = burst?.openedAtMs ?? store.nowMs();
    keepRevisionOpen(db, key, idOfRevision(revision.id), sinceMs, burst?.deletedLength);
  } else sealRevisions(db, [key]);
  return revision;
}

/**
 * A client that appended to a text which others had changed knows a text that no revision holds: what it read,
 * with its own lines. This writes that one, and the present text as following from it. Returns the new base.
 */
export function recordAppended(
  store: Store,
  memory: Memory,
  { revision, appended }: Read,
  edit: Edit,
): string {
  const key = keyOf(store.db, memory.id);
  const isEntity = memory.type === 'entity';
  const graph = loadRevisionGraph(store.db, key, { keepsMerges: true });
  const tips = graph.findAll(fromRevisionToken(revision));
  const read = tips && graph.derive(isEntity, tips);
  const present = graph.derive(isEntity);
  if (!tips || !read || !present) return revision;
  const text = changedText(read.text, { append: appended }, { isEntity, heldLength: Infinity });
  const known = revisionRecord(
    key,
    text,
    tips.map(({ id }) => id),
    stampedOver(edit, tips),
    read.conflicting,
  );
  const { parents, clashes } = graph.toBuildOn(isEntity, present.conflicting);
  const base = idOfRevision(known.id);
  const joined = revisionRecord(
    key,
    present.text,
    [...parents, base],
    stampedOver(edit, graph.heads()),
    clashes,
  );
  sealRevisions(store.db, [key]);
  putRecords(store, [known, joined], edit);
  return base;
}
