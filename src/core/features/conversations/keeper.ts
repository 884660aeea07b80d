/** Writes drafts as records, for capture and import alike. Doing it again changes nothing. */
import { DAY_MS, MINUTE_MS } from '../../../shared/time';
import { shorten, titleFromContent } from '../../../shared/title';
import { isErased, type Cell, type Cells, type StoredRecord } from '../../kernel/cells';
import { msOf, nextStamp, stampOver } from '../../kernel/clock';
import { isUniversalId, shortHash } from '../../kernel/ids';
import { makeKey } from '../../kernel/keys';
import { putRecords } from '../../kernel/put';
import { freeGeneration, keysWithId, readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import type { Gap } from '../../model/conversation/capture-settings';
import { aboutIn, idOfSession, STORED, type About, type Said } from '../../model/conversation/records';
import { masksCredentials } from '../masking/feature';
import { maskCredentials } from '../masking/mask';
import type { ConversationDraft, TurnDraft } from './draft';
import { Projects } from './projects';
import { Withheld } from './withheld';

const MAX_PART_LENGTH = 20_000;
const MAX_TITLE_LENGTH = 200;

interface Options {
  /** Where new ones go. By default the workspace of their folder. */
  workspace?: string | null;
  includesErased?: boolean;
  isDryRun?: boolean;
  /** Brings back one whose import was undone. */
  isImport?: boolean;
}

/** Cuts after a line or a word, and loses no character. */
function partsOf(text: string): string[] {
  const parts: string[] = [];
  for (let rest = text; rest; rest = rest.slice(parts.at(-1)?.length)) {
    const head = rest.slice(0, MAX_PART_LENGTH).replace(/[\uD800-\uDBFF]$/, '');
    const cut = [head.lastIndexOf('\n'), head.lastIndexOf(' ')].find((at) => at > MAX_PART_LENGTH / 2);
    parts.push(rest.length <= MAX_PART_LENGTH ? rest : head.slice(0, cut && cut + 1));
  }
  return parts;
}

export class Keeper {
  readonly passages = { added: 0, erased: 0, withheld: 0 };
  /** By key. */
  readonly outcomes = new Map<
    string,
    { change: 'added' | 'updated' | 'unchanged'; title: string; workspace: string | null }
  >();
  private readonly projects: Projects;
  private readonly withheld: Withheld;
  /** A dry run writes none, and must still count each once. */
  private readonly counted = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly options: Options = {},
  ) {
    this.projects = new Projects(store.environment.variables);
    this.withheld = new Withheld(store, this.projects, options.isDryRun);
  }

  /** Call inside a transaction. Returns the key of a conversation that it brought into sight. */
  keep(draft: ConversationDraft): string | undefined {
    const { store, options } = this;
    const { db } = store;
    const id = idOfSession(draft.session, draft.folder);
    // Asked even where it is overridden: only the draft says whose a folder was that is gone.
    const own = this.projects.workspaceOf(draft);
    const workspace = options.workspace ?? own;
    const born = keysWithId(db, 'conversation', id).map((key) => ({
      key,
      cells: readCells(db, 'conversation', key) ?? {},
    }));
    const live = born.find(({ cells }) => !isErased(cells));
    const key = live?.key ?? freeGeneration(db, 'conversation', makeKey(id, workspace));
    const erasedAtMs = Math.max(
      ...born.map(({ cells }) => (cells.erased ? msOf(cells.erased[0]) : -Infinity)),
    );
    const held = live?.cells ?? {};

    const exclusions = this.withheld.exclusionsOf(draft.folder, aboutIn(held)?.workspace ?? workspace);
    const isExcluded = exclusions.some(({ to }) => to === null);
    const erasedBefore = this.passages.erased;
    const turns = draft.turns.flatMap((turn) => this.newParts(turn, { id, erasedAtMs, exclusions }));
    // A fork of an erased conversation inherits its title, and repeats that later on.
    const isUntitled = !options.includesErased && (erasedAtMs > 0 || this.passages.erased > erasedBefore);
    if (!live && turns.length === 0 && !this.outcomes.has(key)) return undefined;
    const isRevived = !!options.isImport && !!held.trashed?.[1] && !isExcluded;
    const values: Record<string, unknown> = {
      ...(!live && {
        about: { client: draft.client, workspace, folder: draft.folder ?? null } satisfies About,
      }),
      ...(held.trashed?.[1] && (isRevived || turns.length > 0) ? { trashed: null } : {}),
      ...(isUntitled && !live && { untitled: true }),
      ...(!isExcluded && !isUntitled && this.titleCells(draft, held, exclusions)),
      ...Object.fromEntries(
        draft.mentioned
          .filter((mention) => !held[STORED + mention.id] && this.wasJustStored(mention))
          .map((mention) => [STORED + mention.id, mention.at]),
      ),
    };

    const earlier = this.outcomes.get(key);
    const change = !live || isRevived ? 'added' : turns.length > 0 ? 'updated' : 'unchanged';
    const title = this.masked(
      (isUntitled ? undefined : draft.title?.text) ?? titleFromContent(turns[0]?.said.text ?? ''),
    );
    if (!earlier || earlier.change === 'unchanged')
      this.outcomes.set(key, { change, title, workspace: aboutIn(held)?.workspace ?? workspace });
    if (options.isDryRun || turns.length + Object.keys(values).length === 0) return undefined;
    const stamp = nextStamp(store);
    const cells = Object.entries(values).map(([name, value]): [string, Cell] => [
      name,
      [stampOver(stamp, held[name]?.[0]), value],
    ]);
    putRecords(store, [
      { kind: 'conversation', id: key, cells: Object.fromEntries(cells) },
      ...turns.map((turn): StoredRecord => ({
        kind: 'turn',
        id: `${key}@${turn.id}`,
        cells: { said: [stamp, turn.said] },
      })),
    ]);
    return change === 'added' ? key : undefined;
  }

  private masked(text: string): string {
    return masksCredentials(this.store) ? maskCredentials(text) : text;
  }

  /** A turn's id is the same in every fork of its conversation, so a fork brings only what is its own. */
  private newParts(
    turn: TurnDraft,
    within: { id: string; erasedAtMs: number; exclusions: readonly Gap[] },
  ): { id: string; said: Said }[] {
    const { db } = this.store;
    const { role, at } = turn;
    const source = isUniversalId(turn.id.replace(/^msg_/, '')) ? turn.id : [within.id, turn.id, at];
    const idOf = (part: number): string => shortHash([source, role, turn.text, part], 16);
    const id = idOf(0);
    const known = db.value<string>(
      "SELECT 'held' FROM turns WHERE id = ?1 UNION ALL SELECT 'erased' FROM erased_turns WHERE id = ?1",
      [id],
    );
    if (known === 'held' || this.counted.has(id)) return [];
    const ofFolders = (turn.folders ?? []).flatMap((folder) => this.withheld.exclusionsOf(folder));
    if (this.withheld.covers(at, [...within.exclusions, ...ofFolders])) {
      this.passages.withheld++;
      return [];
    }
    if (known || Date.parse(at) <= within.erasedAtMs) {
      this.passages.erased++;
      if (!this.options.includesErased) return [];
    }
    if (this.options.isDryRun) this.counted.add(id);
    const parts = partsOf(this.masked(turn.text));
    this.passages.added += parts.length;
    return parts.map((text, part) => ({ id: part ? idOf(part) : id, said: { role, at, text } }));
  }

  /** A title that the client made up may tell of what was said during a pause. */
  private titleCells(
    { title, turns }: ConversationDraft,
    held: Cells,
    exclusions: readonly Gap[],
  ): Record<string, unknown> {
    if (held.untitled && !this.options.includesErased) return {};
    const dayBefore = new Date(
      (turns[0] ? Date.parse(turns[0].at) : this.store.nowMs()) - DAY_MS,
    ).toISOString();
    const isNearPause = this.withheld.endedSince(dayBefore, exclusions);
    if (!title || (!title.isChosen && (isNearPause || held.title_chosen?.[1]))) return {};
    const text = shorten(this.masked(title.text), MAX_TITLE_LENGTH);
    return text === held.title?.[1] ? {} : { title: text, title_chosen: title.isChosen };
  }

  private wasJustStored({ id, at }: ConversationDraft['mentioned'][number]): boolean {
    const storedAt = this.store.db.value<string>('SELECT created_at FROM memories WHERE id = ?', [id]);
    return Math.abs(Date.parse(at) - Date.parse(storedAt ?? '')) < MINUTE_MS;
  }
}
