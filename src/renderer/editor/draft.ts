/**
 * The text of one memory while the person edits it. No text is lost, because:
 * - every save names the revision that the text on screen grew from, so the store merges and never overwrites;
 * - the store's text replaces the text on screen only when nothing is unsaved;
 * - reads and saves take turns, so an old answer never follows a newer one;
 * - what is unsaved is in the journal until the store has confirmed it.
 */
import { createStore } from 'zustand/vanilla';
import { toFailure, type Failure } from '../../shared/errors';
import type { Memory } from '../../shared/memory';
import type { Input, Output, Run } from '../../shared/operations';
import type { Link } from '../../shared/relationship';
import { titleFromContent } from '../../shared/title';

const PAUSE_MS = 400;
const MAX_WAIT_MS = 2_000;
const RETRY_MS = 3_000;

export type Text = Record<'title' | 'content' | 'summary', string>;
type Edits = Partial<Text>;
export type PropertyChange = Omit<Input<'update_memory'>, 'memory_id' | keyof Text>;

export interface Unsaved {
  memoryId: string;
  /** What the edits started from. Null for a memory that is not in the store yet. */
  revision: string | null;
  edits: Edits;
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
}

const NO_TEXT: Text = { title: '', content: '', summary: '' };
const textOf = ({ title, content, summary }: Memory): Text => ({ title, content, summary: summary ?? '' });
const fieldsOf = (edits: Edits): (keyof Text)[] => Object.keys(edits) as (keyof Text)[];

export class Draft {
  readonly memoryId: string;
  readonly state;
  private revision: string | null;
  private edits: Edits;
  private unconfirmed: Edits | undefined;
  private written: string | undefined;
  private chosenLinks = new Map<string, string>();
  private isFocused = false;
  private isReadWaiting = false;
  private changesWaiting = 0;
  private turn: Promise<unknown> = Promise.resolve();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private dueMs = Infinity;

  /** `start` is an id to open, or edits to go on with. */
  constructor(
    private readonly run: Run,
    private readonly journal: (unsaved: Unsaved | null) => void,
    start: string | Unsaved,
  ) {
    const unsaved = typeof start === 'string' ? undefined : start;
    this.memoryId = typeof start === 'string' ? start : start.memoryId;
    this.revision = unsaved?.revision ?? null;
    this.edits = unsaved?.edits ?? {};
    this.unconfirmed = unsaved?.unconfirmed;
    this.state = createStore<DraftState>(() => ({
      text: unsaved && { ...NO_TEXT, ...unsaved.edits },
      memory: undefined,
      links: [],
      totalLinks: 0,
      isSaved: !this.isDirty,
      failure: undefined,
    }));
  }

  edit(edits: Edits): void {
    this.edits = { ...this.edits, ...edits };
    this.state.setState(({ text = NO_TEXT }) => ({ text: { ...text, ...edits }, isSaved: false }));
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
    if (!isFocused && this.state.getState().memory?.conflicted) void this.refresh();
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
      if (this.revision === null && this.state.getState().text) return;
      try {
        const { memory, links, total_links: totalLinks } = await this.read();
        this.state.setState({ links, totalLinks, ...(!this.isDirty && { failure: undefined }) });
        this.show(memory);
      } catch (error) {
        this.state.setState({ failure: toFailure(error) });
      }
    });
  }

  /** Changes fields other than the text. `expected` shows at once, until the store has answered. */
  async change(change: PropertyChange, expected: Partial<Memory>): Promise<void> {
    this.state.setState(({ memory }) => ({ memory: memory && { ...memory, ...expected } }));
    this.changesWaiting++;
    try {
      await this.inTurn(() => this.run('update_memory', { memory_id: this.memoryId, ...change }));
    } finally {
      this.changesWaiting--;
      await this.refresh();
    }
  }

  discard(): void {
    clearTimeout(this.timer);
    this.edits = {};
    this.writeJournal();
    this.state.setState({ isSaved: true });
  }

  private get isDirty(): boolean {
    return fieldsOf(this.edits).length > 0;
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private saveAfter(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.save(), delayMs);
  }

  private writeJournal(): void {
    const { memoryId, revision, edits, unconfirmed } = this;
    this.journal(this.isDirty ? { memoryId, revision, edits, unconfirmed } : null);
  }

  private read(): Promise<Output<'get_memory'>> {
    return this.run('get_memory', { memory_id: this.memoryId, count_use: false, include_trashed: true });
  }

  /** Building on a save that did arrive keeps the text from conflicting with its own earlier self. */
  private async confirm(sent: Edits): Promise<void> {
    const { memory } = await this.read();
    const held = textOf(memory);
    if (fieldsOf(this.edits).every((field) => held[field] === sent[field])) this.revision = memory.revision;
  }

  private async write(): Promise<void> {
    if (!this.isDirty) return;
    try {
      if (this.unconfirmed && this.revision !== null) await this.confirm(this.unconfirmed);
      const sent = (this.unconfirmed = this.edits);
      const links = [...this.chosenLinks];
      this.writeJournal();
      const { memory, written_revision } = await this.run('save_draft', {
        memory_id: this.memoryId,
        base_revision: this.revision,
        ...sent,
        ...(sent.summary === '' && { summary: null }),
        wiki_links: links.map(([text, memory_id]) => ({ text, memory_id })),
      });
      this.revision = this.written = written_revision;
      this.unconfirmed = undefined;
      for (const [text] of links) this.chosenLinks.delete(text);
      this.edits = Object.fromEntries(
        Object.entries(this.edits).filter(([field, value]) => value !== sent[field as keyof Text]),
      );
      this.writeJournal();
      this.show(memory);
      this.state.setState({ isSaved: !this.isDirty, failure: undefined });
    } catch (error) {
      const failure = toFailure(error);
      this.state.setState({ failure });
      if (failure.code !== 'MEMORY_NOT_FOUND') this.saveAfter(RETRY_MS);
    }
  }

  private show(memory: Memory): void {
    if (this.changesWaiting === 0) this.state.setState({ memory });
    // Words that lost to an overlapping edit stay under the cursor for as long as it is there.
    const isOverruled =
      memory.conflicted && this.revision === this.written && !memory.revision.includes(this.written);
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
