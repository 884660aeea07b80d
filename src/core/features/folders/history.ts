/**
 * A file is one more author of its memory's text, whose edits build on the revision that it holds. Two devices
 * may both read one save, and one may read what the other wrote. None of that may count as a second edit.
 */
import type { Memory, MemoryText } from '../../../shared/memory';
import type { StoredRecord } from '../../kernel/cells';
import { stampedOver, type Edit } from '../../kernel/edit';
import { shortHash } from '../../kernel/ids';
import type { RevisionGraph, RevisionNode } from '../../model/text/revision-graph';
import {
  fromRevisionToken,
  idOfRevision,
  loadRevisionGraph,
  readRevision,
  revisionRecord,
  type RevisionBody,
} from '../../model/text/revisions';
import type { Database } from '../../platform/db/database';
import { shownTitle } from '../transfer/import/identity';
import { likeness, wordsOf } from './likeness';

/** The name that history shows. */
export const FOLDER_AUTHOR = 'folder';
const MAX_COMPARED = 200;

export const textHash = (text: string | null): string => shortHash([text], 16);

export const plainContent = (content: string): string =>
  content
    .replace(/\r{0,2}\n|\r/g, '\n')
    .replace(/^\s*\n/, '')
    .trimEnd();

export const saysTheSame = (a: MemoryText, b: MemoryText): boolean =>
  plainContent(a.content) === plainContent(b.content) &&
  shownTitle(a) === shownTitle(b) &&
  (a.summary || null) === (b.summary || null);

export class History {
  readonly graph: RevisionGraph;
  readonly isEntity: boolean;

  constructor(
    private readonly db: Database,
    private readonly key: string,
    { type }: Pick<Memory, 'type'>,
  ) {
    this.graph = loadRevisionGraph(db, key);
    this.isEntity = type === 'entity';
  }

  /** Undefined for a base that is not here, as after a repair. */
  textAt(base: string | undefined): MemoryText | undefined {
    const tips = base ? this.graph.findAll(fromRevisionToken(base)) : undefined;
    return tips && this.graph.derive(this.isEntity, tips)?.text;
  }

  bodyOf(id: string): RevisionBody {
    return readRevision(this.db, this.key, id);
  }

  isFromFile(id: string): boolean {
    const by = this.graph.find(id) && this.bodyOf(id).by;
    return !!by && !by.role && [FOLDER_AUTHOR, 'import'].includes(by.client);
  }

  /** The given revisions and all that they build on. */
  pastOf(ids: readonly string[]): Set<string> {
    const past = new Set(ids);
    for (const id of past) for (const parent of this.graph.find(id)?.parents ?? []) past.add(parent);
    return past;
  }

  /** The newest revision with this text, among those that the base has not seen. */
  findLater(base: readonly string[], text: MemoryText): string | undefined {
    if (this.graph.heads().every(({ id }) => base.includes(id))) return undefined;
    const past = this.pastOf(base);
    return this.graph.nodes
      .filter(({ id }) => !past.has(id))
      .slice(0, MAX_COMPARED)
      .find(({ id }) => saysTheSame(this.graph.textOf(id), text))?.id;
  }

  findWithHash(contentHash: string): string | undefined {
    return this.graph.nodes
      .slice(0, MAX_COMPARED)
      .find(({ id }) => textHash(this.graph.textOf(id).content) === contentHash)?.id;
  }

  /** Of equals the older, since building on too late a text would take back what came between. */
  findNearest({ content }: MemoryText): string | undefined {
    const words = wordsOf(content);
    const scored = this.graph.nodes
      .slice(0, MAX_COMPARED)
      .map(({ id }) => ({ id, score: likeness(words, wordsOf(this.graph.textOf(id).content)) }));
    return scored.reverse().sort((a, b) => b.score - a.score)[0]?.id;
  }

  /** A revision that follows all the tips, and has the text of those that count. */
  join(
    counting: readonly RevisionNode[],
    others: readonly RevisionNode[],
    edit: Edit,
  ): StoredRecord | undefined {
    const derived = this.graph.derive(this.isEntity, counting);
    if (!derived) return undefined;
    const { parents, clashes } = this.graph.toBuildOn(this.isEntity, derived.conflicting, counting);
    const authors = counting.map(({ id }) => id);
    const { at, by } = this.bodyOf(authors.find((id) => !this.isFromFile(id)) ?? authors[0] ?? '');
    const stamped = { ...stampedOver(edit, [...counting, ...others]), at, by };
    return revisionRecord(this.key, derived.text, [...parents, ...others.map(({ id }) => id)], stamped, [
      ...new Set([
        ...clashes,
        ...others.flatMap(({ id }) => (this.graph.find(id) && this.bodyOf(id).clashes) || []),
      ]),
    ]);
  }

  /** Adds a text to the history as one that the present text follows. */
  putBehind(text: MemoryText, edit: Edit): { base: string; revisions: StoredRecord[] } {
    const earlier = revisionRecord(this.key, text, [], edit);
    const base = idOfRevision(earlier.id);
    const joined = this.join(this.graph.heads(), [{ id: base, parents: [], stamp: edit.stamp }], edit);
    return { base, revisions: joined ? [earlier, joined] : [earlier] };
  }
}
