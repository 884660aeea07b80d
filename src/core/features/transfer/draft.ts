/** What the readers of every format make of a file, before it meets the store. */
import type { Memory, MemoryText } from '../../../shared/memory';
import type { Relationship } from '../../../shared/relationship';
import type { MemoryProperties } from '../../model/memory/fields';
import type { RelationshipProperties } from '../../model/relationship/projection';
import type { RevisionBody } from '../../model/text/revisions';
import type { ConversationDraft } from '../conversations/draft';

/** Of Loci's own JSON export. It rises only with a change that an older release would misread. */
export const LOCI_FORMAT_VERSION = 1;

/** One memory of that export, with its history, is one line. This is near the longest text that JavaScript holds. */
export const MAX_EXPORTED_RECORD_LENGTH = 500_000_000;

export interface Place {
  file?: string | undefined;
  line?: number | undefined;
}

export type MemoryFacts = Pick<
  Memory,
  | 'workspace'
  | 'private'
  | 'created_at'
  | 'created_by'
  | 'updated_at'
  | 'updated_by'
  | 'last_used'
  | 'last_review_at'
  | 'use_count'
  | 'review_count'
  | 'cross_domain_count'
>;

export interface MemoryDraft {
  id?: string | undefined;
  /** Of the record that a Loci export was made from, where its id alone does not name that. */
  key?: string | undefined;

  /** A note's path within its folder, which stands in for an id. */
  note?: string;
  /** What a `[[link]]` may call it besides its path, best first. */
  names?: string[];
  /** Of the source that brings it. */
  pathMark?: string | undefined;
  /** Its id is the one that its app gave it, so it is the same note whichever export brings it. */
  hasAppId?: boolean;
  /** For a note with no dates of its own. They differ between copies of a file, so they are no part of what it says. */
  fileDates?: { created: string; updated: string; changed: string | undefined } | undefined;
  text: MemoryText;
  properties: Partial<MemoryProperties>;
  facts: Partial<MemoryFacts>;
  /** The project that it belongs to, where its file knows that by a folder. */
  project?: Pick<ConversationDraft, 'folder' | 'repository'> & { isPrivate: boolean };
  /** Loci wrote it, perhaps from the very memory that it now meets. */
  isExported?: boolean;
  /** Oldest first. */
  history?: (RevisionBody & { id: string })[];
}

/** A link's end: a record's id, an entity's name, a note's path, what a `[[link]]` says, or the address in a `[link](…)`. */
export interface End {
  by: 'id' | 'entity' | 'note' | 'name' | 'address';
  value: string;
  /** The folder of the note that has the link. */
  near?: string;
  /** The path within the source that it means, if a note lies there. */
  path?: string | undefined;
}

export type LinkFacts = Pick<
  Relationship,
  'created_at' | 'last_validated' | 'evidence_count' | 'validation_count' | 'counter_evidence_count'
>;

export interface LinkDraft {
  from: End;
  to: End;
  type: string;
  properties: Partial<RelationshipProperties>;
  facts: Partial<LinkFacts>;
}

/** In a log, an entry replaces the earlier one with its `logId`, and a removal takes it away. */
export type Item = { place: Place; logId?: string } & (
  | { kind: 'memory'; draft: MemoryDraft }
  | { kind: 'link'; draft: LinkDraft }
  | { kind: 'removal'; logId: string }
  | { kind: 'conversation'; draft: ConversationDraft }
);
