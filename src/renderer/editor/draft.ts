/**
 * One memory while the person edits it. No text is lost, because:
 * - every save names the revision that the text on screen grew from, so the store merges and never overwrites;
 * - the store's text replaces the text on screen only when nothing is unsaved;
 * - reads and saves take turns, so an old answer never follows a newer one;
 * - what is unsaved is in the journal until the store has confirmed it.
 */
import { createStore } from 'zustand/vanilla';
import { toFailure, type ErrorCode, type Failure } from '../../shared/errors';
import type { Memory } from '../../shared/memory';
import type { Input, Output, Run } from '../../shared/operations';
import type { Link } from '../../shared/relationship';
import { titleFromContent } from '../../shared/title';

const PAUSE_MS = 400;
const MAX_WAIT_MS = 2_000;
const RETRY_MS = 3_000;
const REFUSALS = new Set<ErrorCode>(['VALIDATION_FAILED', 'INVALID_INPUT', 'LIMIT_EXCEEDED']);

export type Text = Record<'title' | 'content' | 'summary', string>;
type Fields = Omit<
  Input<'save_draft'>,
  'memory_id' | 'base_revision' | 'place' | 'new_version' | 'wiki_links' | keyof Text
>;
/** `meta` and `context` name only the keys that change, so that those of others stay. */
type Edits = Partial<Text> & Fields;
type Maps = Pick<Fields, 'meta' | 'context'>;
export type Place = Pick<Memory, 'workspace' | 'private'>;

export interface Unsaved {
  memoryId: string;
  /** What the edits started from. Null for a memory that is not in the store yet. */
  revision: string | null;
  /** Where the memory is, or is to be made. */
  place?: Place | undefined;
  edits: Edits;
  /** The rest of the text, to show beside the edits until they are saved. */
  unedited?: Partial<Text>;
  /** Sent with no answer, so the store may or may not have it. */
  unconfirmed?: Edits | undefined;
}

export interface DraftState {
  /** Undefined until the memory has been read. */
  text: Text | undefined;
  memory: Memory | undefined;
  links: Link[];
  totalLinks: number;
  isSaved: boolean;
  failure: Failure | undefined;
  /** Why the latest change of a field was turned down. */
  refusal?: Failure;
}

const NO_TEXT: Text = { title: '', content: '', summary: '' };
const textOf = ({ title, content, summary }: Memory): Text => ({ title, content, summary: summary ?? '' });
const TEXT_FIELDS = ['title', 'content', 'summary'] as const;
const isText = (field: string): boolean => field in NO_TEXT;
const only = (edits: Edits, keep: (field: string, value: unknown) => boolean): Edits =>
  Object.fromEntries(Object.entries(edits).filter(([field, value]) => keep(field, value)));

const isBlank = (text: Text = NO_TEXT): boolean => TEXT_FIELDS.every((field) => !text[field].trim());

const withMaps = (held: Maps, { meta, context }: Maps): Maps => ({
  ...(meta && { meta: { ...held.meta, ...meta } }),
  ...(context && { context: { ...held.context, ...context } }),
});

/** The memory as it will be, apart from its text. */
function withFields(memory: Memory, edits: Edits): Memory {
  const { add_tags = [], remove_tags = [], ...fields } = only(edits, (field) => !isText(field));
  const tags = [...new Set([...memory.tags, ...add_tags])].filter((tag) => !remove_tags.includes(tag));
  const { meta = memory.meta, context = memory.context } = withMaps(memory, edits);
  const kept = Object.entries(meta).filter(([key]) => edits.meta?.[key] !== null);
  return { ...memory, ...fields, tags, meta: Object.fromEntries(kept), context };
}

export class Draft {
  readonly memoryId: string;
  readonly state;
  place: Place | undefined;
  private revision: string | null;
  private edits: Edits;
  private unconfirmed: Edits | undefined;
  private written: string | undefined;
  private chosenLinks = new Map<string, string>();
  /** The person has turned away since the last edit, so the next one starts a version. */
  private hasLeft = true;
  private startsVersion = true;
  private isFocused = false;
  private isReadWaiting = false;
  private turn = Promise.resolve();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private dueMs = Infinity;

  /** `start` is an id to open, or edits to go on with. An id that `mayBeNew` opens empty if the store lacks it. */
  constructor(
    private readonly run: Run,
    private readonly journal: (unsaved: Unsaved | null) => void,
    start: string | Unsaved,
    private readonly mayBeNew = false,
  ) {
    const unsaved = typeof start === 'string' ? undefined : start;
    this.memoryId = typeof start === 'string' ? start : start.memoryId;
    this.revision = unsaved?.revision ?? null;
    this.place = unsaved?.place;
    this.edits = unsaved?.edits ?? {};
    this.unconfirmed = unsaved?.unconfirmed;
    this.state = createStore<DraftState>(() => ({
      text: unsaved && { ...NO_TEXT, ...unsaved.unedited, ...only(unsaved.edits, isText) },
      memory: undefined,
      links: [],
      totalLinks: 0,
      isSaved: !this.isDirty,
      failure: undefined,
    }));
  }

  edit(edits: Edits): void {
    this.startsVersion ||= this.hasLeft;
    this.hasLeft = false;
    this.edits = { ...this.edits, ...edits, ...withMaps(this.edits, edits) };
    this.state.setState(({ text = NO_TEXT, memory }) => ({
      text: { ...text, ...only(edits, isText) },
      memory: memory && !Object.keys(edits).every(isText) ? withFields(memory, edits) : memory,
      isSaved: false,
    }));
    this.writeJournal();
    this.dueMs = Math.min(this.dueMs, performance.now() + MAX_WAIT_MS);
    this.saveAfter(Math.min(PAUSE_MS, this.dueMs - performance.now()));
  }

  /** Says which memory a `[[link]]` means, since titles repeat. */
  chooseLink(text: string, memoryId: string): void {
    this.chosenLinks.set(text, memoryId);
  }

  setFocused(isFocused: boolean): void {
    this.isFocused = isFocused;
    if (isFocused) return;
    void this.endBurst();
    if (this.state.getState().memory?.conflicted) void this.refresh();
  }

  /** Saves, and keeps that text as a version whatever is typed next. */
  endBurst(): Promise<void> {
    this.hasLeft = true;
    return this.save();
  }

  /** Never rejects: a failure is in the state, and the save is tried again. */
  save(): Promise<void> {
    clearTimeout(this.timer);
    this.dueMs = Infinity;
    return this.inTurn(() => this.write());
  }

  async refresh(): Promise<void> {
    if (this.isReadWaiting) return;
    this.isReadWaiting = true;
    await this.inTurn(async () => {
      this.isReadWaiting = false;
      const isNew = this.revision === null && !!this.state.getState().text;
      // What was typed before a reload may still be on its way to the store.
      if (isNew && (this.isDirty || !this.mayBeNew)) return;
      try {
        const { memory, links, total_links: totalLinks } = await this.read();
        this.state.setState({ links, totalLinks, ...(!this.isDirty && { failure: undefined }) });
        this.show(memory);
      } catch (error) {
        const failure = toFailure(error);
        if (failure.code === 'MEMORY_NOT_FOUND' && this.mayBeNew && this.revision === null)
          this.state.setState(({ text = NO_TEXT }) => ({ text }));
        else this.state.setState({ failure });
      }
    });
  }

  /** Only the difference is saved, so a tag that a client adds meanwhile stays. */
  editTags(tags: readonly string[]): void {
    const shown = this.state.getState().memory?.tags ?? [];
    const { add_tags = [], remove_tags = [] } = this.edits;
    this.edit({
      add_tags: tags.filter((tag) => add_tags.includes(tag) || !shown.includes(tag)),
      remove_tags: [...remove_tags, ...shown].filter((tag) => !tags.includes(tag)),
    });
  }

  discard(): void {
    clearTimeout(this.timer);
    this.edits = {};
    this.writeJournal();
    this.state.setState({ isSaved: true });
  }

  /** It is in the store, and nothing is left in it. */
  get isEmptied(): boolean {
    const { text, memory, totalLinks, isSaved } = this.state.getState();
    return (
      isSaved && !!memory && !memory.trashed_at && isBlank(text) && memory.tags.length + totalLinks === 0
    );
  }

  private get isDirty(): boolean {
    return Object.keys(this.edits).length > 0;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    return (this.turn = this.turn.then(work));
  }

  private saveAfter(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.save(), delayMs);
  }

  private writeJournal(): void {
    const { memoryId, revision, place, edits, unconfirmed } = this;
    const unedited = only(this.state.getState().text ?? {}, (field) => !(field in edits));
    this.journal(this.isDirty ? { memoryId, revision, place, edits, unedited, unconfirmed } : null);
  }

  private read(): Promise<Output<'get_memory'>> {
    return this.run('get_memory', { memory_id: this.memoryId, count_use: false, include_trashed: true });
  }

  /** Building on a save that did arrive keeps the text from conflicting with its own earlier self. */
  private async confirm(sent: Edits): Promise<void> {
    const { memory } = await this.read();
    const held = textOf(memory);
    const edited = TEXT_FIELDS.filter((field) => field in this.edits);
    if (edited.length > 0 && edited.every((field) => held[field] === sent[field]))
      this.revision = memory.revision;
  }

  private async write(): Promise<void> {
    if (!this.isDirty) return;
    if (this.revision === null && !this.unconfirmed && isBlank(this.state.getState().text))
      return this.discard();
    try {
      if (this.unconfirmed && this.revision !== null) await this.confirm(this.unconfirmed);
      const sent = (this.unconfirmed = this.edits);
      const links = [...this.chosenLinks];
      const new_version = this.startsVersion && this.revision !== null;
      this.startsVersion = false;
      this.writeJournal();
      const { memory, written_revision } = await this.run('save_draft', {
        memory_id: this.memoryId,
        base_revision: this.revision,
        place: this.place,
        new_version,
        ...sent,
        ...(sent.summary === '' && { summary: null }),
        wiki_links: links.map(([text, memory_id]) => ({ text, memory_id })),
      });
      this.revision = this.written = written_revision;
      this.unconfirmed = undefined;
      for (const [text] of links) this.chosenLinks.delete(text);
      this.edits = only(this.edits, (field, value) => value !== sent[field as keyof Edits]);
      this.writeJournal();
      this.show(memory);
      this.state.setState({ isSaved: !this.isDirty, failure: undefined });
    } catch (error) {
      this.startsVersion = true;
      const failure = toFailure(error);
      if (REFUSALS.has(failure.code) && !Object.keys(this.edits).every(isText))
        return this.dropFields(failure);
      this.state.setState({ failure });
      if (failure.code !== 'MEMORY_NOT_FOUND') this.saveAfter(RETRY_MS);
    }
  }

  /** A value that the store will never take must not hold up the text. */
  private async dropFields(refusal: Failure): Promise<void> {
    this.edits = only(this.edits, isText);
    this.writeJournal();
    this.state.setState({ refusal, isSaved: !this.isDirty });
    void this.refresh();
    await this.write();
  }

  private show(memory: Memory): void {
    this.place = { workspace: memory.workspace, private: memory.private };
    this.state.setState({ memory: withFields(memory, this.edits) });
    // Words that may have lost to a newer edit stay under the cursor for as long as it is there.
    const isOverruled =
      memory.conflicted && this.revision === this.written && !memory.revision.startsWith(this.written);
    if (this.isDirty || (this.isFocused && isOverruled)) return;
    this.revision = memory.revision;
    const text = textOf(memory);
    const shownTitle = this.state.getState().text?.title;
    // An empty title field stays empty: the title that the first line gives is its placeholder.
    if (shownTitle?.trim() === '' && memory.title === titleFromContent(memory.content))
      text.title = shownTitle;
    this.state.setState({ text });
  }
}
