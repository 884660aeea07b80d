/** Which memory a draft is, and which source brought a memory. */
import * as z from 'zod';
import type { MemoryText } from '../../../../shared/memory';
import { titleFromContent } from '../../../../shared/title';
import { linkName } from '../../../../shared/wiki-links';
import type { Cells } from '../../../kernel/cells';
import { derivedId, entityId, isUniversalId, shortHash } from '../../../kernel/ids';
import type { MemoryDraft } from '../draft';

const LINEAGE = 'imported/';

export const shownTitle = ({ title, content }: MemoryText): string => title ?? titleFromContent(content);

export const isSameText = (a: MemoryText, b: MemoryText): boolean =>
  a.content === b.content && shownTitle(a) === shownTitle(b) && (a.summary || null) === (b.summary || null);

export const isEntity = ({ properties, text }: MemoryDraft): boolean =>
  properties.type === 'entity' && text.title !== null;

export const noteId = (path: string): string => derivedId('note', path);

/** The id that a draft asks for: its own, else one that every device derives alike. */
export function wantedId(draft: MemoryDraft, workspace = draft.facts.workspace ?? null): string {
  const { id, note, text } = draft;
  if (id !== undefined) return id;
  if (note !== undefined) return noteId(note);
  return isEntity(draft)
    ? entityId(workspace, shownTitle(text))
    : derivedId('text', workspace, text.title, text.content);
}

/** An id such as `1`, or a path such as `README.md`, means something only within its own source. */
export const hasLocalId = ({ id, key, note }: MemoryDraft): boolean =>
  id === undefined ? note !== undefined : key === undefined && !isUniversalId(id);

/** Format 1 left a placeholder for a link to a missing note. */
export const placeholderId = (workspace: string | null, name: string): string =>
  derivedId('placeholder', workspace, linkName(name));

export const draftHash = ({ text, properties, facts }: MemoryDraft): string =>
  shortHash([text, properties, facts], 12);

/** Tells another device whether a path is the same one, and is too short to tell it the path. */
export const pathMark = (path: string): string => shortHash(['path', path], 6);

const lineageSchema = z.object({
  /** Of the draft that the source last brought. Null once that was undone. */
  hash: z.string().nullable(),
  /** The revisions that hold the source's text, and that its next change builds on. */
  revision: z.string(),
  /** The id that the draft asked for, where it got another. */
  wanted: z.string().optional(),
  updated_at: z.string().optional(),
  /** The `pathMark` of where the source lay. */
  from: z.string().optional(),
});
/** What a source brought to a memory. It lies in the memory's record, so it syncs and is erased with it. */
export type Lineage = z.infer<typeof lineageSchema>;

export const lineageKey = (source: string): string => LINEAGE + source;
const isLineageKey = (key: string): boolean => key.startsWith(LINEAGE);

export function lineagesOf(cells: Cells | undefined): Map<string, Lineage> {
  const lineages = new Map<string, Lineage>();
  for (const key in cells) {
    const lineage = isLineageKey(key) ? lineageSchema.safeParse(cells[key]?.[1]).data : undefined;
    if (lineage) lineages.set(key.slice(LINEAGE.length), lineage);
  }
  return lineages;
}
