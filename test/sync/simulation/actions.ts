/** What people and their clients do, each told to the oracle as far as Loci acknowledged it. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromRevisionToken } from '../../../src/core/model/text/revisions';
import { LociError } from '../../../src/shared/errors';
import type { Run } from '../../../src/shared/operations';
import { CLIENT, type Actor } from './device';
import type { Dice } from './dice';
import { Files } from './files';
import { choiceOf, isPrivate, wordsIn, wordsOf, type Oracle, type Scope } from './oracle';
import { historyOf, Promises } from './promises';
import { scopeOf, workspaceOf, type Device, type Memory, type World } from './world';

const REFUSALS = ['MEMORY_NOT_FOUND', 'RELATION_NOT_FOUND', 'VALIDATION_FAILED', 'INVALID_INPUT'];
const WORKSPACES = ['diary', 'mill', 'weir'] as const;

function placement(scope: Scope) {
  const choice = choiceOf(scope);
  const place =
    choice === 'global' || choice === 'personal' ? { scope: choice } : { workspace: workspaceOf(scope) };
  return { ...place, private: isPrivate(scope) };
}
const without = (words: Iterable<string>, others: readonly string[]) =>
  [...words].filter((word) => !others.includes(word));

/** What the people remember from one step to the next. */
export class People {
  readonly promises: Promises;
  readonly files: Files;
  readonly linked = new Set<string>();
  private readonly desks = new Map<Device, Desk>();

  constructor(
    readonly world: World,
    /** The few scopes of this run, so that things meet. */
    readonly scopes: Scope[],
  ) {
    this.promises = new Promises(world);
    this.files = new Files(world);
  }

  deskOf(device: Device): Desk {
    if (!this.desks.has(device)) this.desks.set(device, new Desk());
    return this.desks.get(device)!;
  }
}

class Desk {
  /** What the editor last showed of each memory. */
  readonly editors = new Map<string, { revision: string; content: string; scope: Scope; isDraft: boolean }>();
  /** The memories that an import made here, and how many requests had left by then. */
  readonly importedAt = new Map<string, number>();
  readonly imports: { id: string; brought: string[] }[] = [];
  readonly broughtByClient: string[] = [];
  backup: string | undefined;
}

/** One step of one person on one device. */
export class Act {
  private readonly oracle: Oracle;
  private readonly promises: Promises;
  private readonly desk: Desk;
  private readonly actor: Actor;
  /** As the person, or at times as their client. */
  private readonly run: Run;
  private readonly person: Run;

  constructor(
    private readonly people: People,
    private readonly device: Device,
    private readonly dice: Dice,
  ) {
    this.oracle = people.world.oracle;
    this.promises = people.promises;
    this.desk = people.deskOf(device);
    this.actor = dice.chance(0.3) ? 'client' : 'person';
    this.run = device.runAs(this.actor);
    this.person = device.runAs('person');
  }

  async perform(kind: ActKind): Promise<void> {
    const { device } = this;
    const known = device.view.memories.filter((memory) => this.oracle.birthOf(memory));
    const live = known.filter(({ isTrashed }) => !isTrashed);
    const memory = this.dice.pick(live.length && this.dice.chance(0.85) ? live : known);
    const before = device.view;
    this.oracle.actingOn = device.name;
    try {
      if (isOnMemory(kind) && memory) {
        const birth = this.oracle.birthOf(memory)!;
        this.promises.touched(birth, memory);
        await this[kind](memory, birth);
      } else await this[isOnMemory(kind) ? 'store' : kind]();
    } catch (error) {
      // Such as editing what is in the trash: refused, and so never acknowledged.
      if (!(error instanceof LociError) || !REFUSALS.includes(error.code)) throw error;
      device.note(() => `  refused: ${error.message}`);
    }
    await device.check();
    if (this.actor === 'client') this.desk.broughtByClient.push(...this.gained(before));
  }

  async store(): Promise<void> {
    const scope = this.dice.pick(this.people.scopes);
    const birth = `the note of step ${this.people.world.step}`;
    const words = [this.coin(scope, birth), this.coin(scope, birth), this.coin(scope, birth)];
    const content = words.join('\n');
    await this.run('store_memory', { content, ...placement(scope) });
    this.promises.born(birth, scope, this.device);
    this.wrote(birth, words, content);
  }

  async storeEntity(): Promise<void> {
    const scope = this.dice.pick(this.people.scopes);
    const namesakes = this.device.view.memories.filter(
      (memory) => memory.title === 'Ada' && choiceOf(memory.scope) === choiceOf(scope),
    );
    // One that was moved here keeps its birth, and storing the name again adds to it.
    if (
      namesakes.some((memory) => memory.scope !== scope || this.oracle.birthOf(memory) !== `Ada of ${scope}`)
    )
      return;
    const birth = `Ada of ${scope}`;
    const word = this.coin(scope, birth);
    const { memory } = await this.run('store_memory', {
      type: 'entity',
      title: 'Ada',
      content: `- ${word}`,
      ...placement(scope),
    });
    // A name that is in the trash, or was given up, is born again.
    this.promises.reversed(birth);
    // It may have met a namesake's text that was on its way, and then shows a merge.
    this.wrote(birth, [word], fromRevisionToken(memory.revision).length === 1 ? memory.content : undefined);
  }

  async editText(memory: Memory, birth: string): Promise<void> {
    const { chance, below } = this.dice;
    const { editors } = this.desk;
    const stale = editors.get(memory.id);
    const base =
      stale && this.oracle.birthOf({ words: wordsIn(stale.content) }) === birth && chance(0.3)
        ? stale
        : memory;
    const word = this.coin(memory.scope, birth);
    const lines = base.content.split('\n');
    // The first line stays, and tells which memory this is.
    const removed = lines.splice(
      1 + below(lines.length),
      below(2),
      (memory.type === 'entity' ? '- ' : '') + word,
    );
    const content = lines.join('\n');
    const typing = this.actor === 'person' && chance(0.25);
    // What it was begun from is erased, so all of it is new to the memory.
    if (!this.device.core.holdsText(base.revision)) this.oracle.send(wordsIn(content), memory.scope);
    const input = { memory_id: memory.id, content, typing, base_revision: base.revision };
    const { written_revision: revision, memory: saved } = await this.run('update_memory', input);
    this.oracle.takeOut(wordsIn(removed.join()));
    if (typing && stale?.isDraft) this.promises.of(birth).texts.delete(stale.content);
    // An edit that began before a move is carried over, and so is not the text that was sent.
    const isAsSent = base === memory || this.promises.of(birth).isPlain;
    this.wrote(birth, [word], isAsSent ? content : undefined);
    const shown = isAsSent ? { revision, content } : saved;
    editors.set(memory.id, { ...shown, scope: memory.scope, isDraft: typing });
  }

  async editField(memory: Memory, birth: string): Promise<void> {
    const { tags = [], meta = {}, summary = '' } = memory.fields;
    const word = this.coin(memory.scope, birth);
    const [oldTag = 'common'] = tags;
    const [oldKey = '', ...keptKeys] = Object.keys(meta).filter((key) => wordsIn(key).length);
    const hasTitle = !memory.content.includes(memory.title);
    const [change, replaced] = this.dice.pick<[object, string]>([
      [{ append: (memory.type === 'entity' ? '- ' : '') + word }, ''],
      [{ add_tags: [word, 'common'] }, ''],
      [{ add_tags: [word], remove_tags: [oldTag] }, oldTag],
      [{ meta: { ...meta, [word]: true } }, ''],
      [{ meta: Object.fromEntries([...keptKeys, word].map((key) => [key, true])) }, oldKey],
      [{ summary: word }, summary],
      ...(memory.type === 'entity'
        ? []
        : [[{ title: word }, hasTitle ? memory.title : ''] as [object, string]]),
    ]);
    // The person has it on screen, and a client has just read it.
    if (this.actor === 'client') await this.run('get_memory', { memory_id: memory.id, count_use: false });
    await this.run('update_memory', { memory_id: memory.id, base_revision: memory.revision, ...change });
    this.oracle.takeOut(wordsIn(replaced));
    this.wrote(birth, [word]);
  }

  async adjust({ id: memory_id }: Memory): Promise<void> {
    const { chance, next, below } = this.dice;
    if (chance(0.5)) await this.run('update_memory', { memory_id, importance: next() });
    else
      await this.person('save_positions', {
        positions: [{ id: memory_id, x: below(100), y: 0, pinned: false }],
      });
  }

  async use(memory: Memory, birth: string): Promise<void> {
    await this.run('touch_memory', { memory_id: memory.id });
    this.promises.used(birth, memory);
  }

  async trash({ id: memory_id, isTrashed, scope }: Memory, birth: string): Promise<void> {
    await this.run(isTrashed ? 'restore_memory' : 'delete_memory', { memory_id });
    // Restoring what a move left behind calls the move off.
    const life = this.promises.of(birth);
    if (isTrashed && life.uses.get(scope) === null) life.takenBackBy = false;
  }

  async link(memory: Memory, birth: string): Promise<void> {
    const { links, memories } = this.device.view;
    const held = links.find(({ from }) => from === memory.id);
    const other = held ? memories.find(({ id }) => id === held.to) : this.dice.pick(memories);
    if (!other || other === memory) return;
    const pair = [birth, this.oracle.birthOf(other)].sort().join();
    if (held && this.dice.chance(0.4)) {
      await this.run(held.isUnlinked ? 'restore_relationship' : 'delete_relationship', {
        relationship_id: held.id,
      });
      // Bringing a link back is making it anew, between its ends as they are now.
      if (held.isUnlinked) this.oracle.send(held.words, memory.scope, other.scope);
      return this.oracle.takeOut(held.words);
    }
    if (!held && this.people.linked.has(pair)) return;
    const context = this.oracle.coin(this.device.name, memory.scope);
    this.oracle.send([context], memory.scope, other.scope);
    if (held) {
      // A context is one field, and of two changes to it the later wins.
      await this.run('update_relationship', { relationship_id: held.id, context });
      return this.oracle.takeOut(held.words);
    }
    await this.run('create_relationship', {
      from_memory_id: memory.id,
      to_memory_id: other.id,
      relationship_type: 'CAUSES',
      context,
    });
    this.people.linked.add(pair);
    this.oracle.owe([context], this.device.name);
  }

  async move(memory: Memory, birth: string): Promise<void> {
    const to = this.dice.pick(without(this.people.scopes, [memory.scope])) as Scope;
    const { links, memories } = this.device.view;
    if (this.dice.chance(0.5)) await this.run('update_memory', { memory_id: memory.id, ...placement(to) });
    else await this.run('change_memories', { memory_ids: [memory.id], ...placement(to) });
    this.oracle.send(memory.words, to);
    this.oracle.handOver(memory.words, this.device.name);
    for (const { from, to: end, words, isUnlinked } of links) {
      const other = memories.find(({ id }) => id === (from === memory.id ? end : from));
      if (other && !isUnlinked && [from, end].includes(memory.id)) this.oracle.send(words, to, other.scope);
    }
    this.promises.moved(birth, memory, to, this.device);
  }

  async erase(memory: Memory): Promise<void> {
    if (this.dice.chance(0.5)) return this.eraseAll([memory], { memory_ids: [memory.id] });
    if (!memory.isTrashed) await this.person('delete_memory', { memory_id: memory.id });
    await this.emptyTrash();
  }

  async resolve(): Promise<void> {
    const { device, oracle } = this;
    const { conflicts = [] } = device.view.conflicts.length ? await device.read('list_conflicts', {}) : {};
    if (conflicts.length === 0) return;
    const { memory_id, current, other } = this.dice.pick(conflicts);
    const keep = this.dice.pick(['current', 'other', 'merge'] as const);
    const lines = [...(current?.content.split('\n') ?? []), ...other.content.split('\n')];
    const content = keep === 'merge' ? [...new Set(lines)].join('\n') : undefined;
    const compared = { current_revision: current?.revision, other_revision: other.revision };
    const { memory } = await this.person('resolve_conflict', { memory_id, keep, content, ...compared });
    const kept = wordsIn(
      JSON.stringify(keep === 'merge' ? [current ?? other, content] : keep === 'other' ? other : current),
    );
    oracle.takeOut(without(wordsIn(JSON.stringify([current, other])), kept));
    // What was saved from an erasure is stored where its writer is told that it will be.
    if (memory && !current)
      oracle.send(
        kept.filter((word) => !oracle.birthOf({ words: [word] })),
        scopeOf(memory.workspace, memory.private),
      );
    const birth = oracle.birthOf({ words: wordsIn(other.content) });
    if (birth) this.promises.resolved(birth, !current);
  }

  async importFile(): Promise<string | null> {
    const { device, oracle, promises, desk } = this;
    const scope = choiceOf(this.dice.pick(this.people.scopes));
    const { path, rows } = this.people.files.pick(this.dice, device.name);
    for (const { words } of rows) oracle.send(words, scope);
    const before = device.view;
    const { import_id } = await this.person('import_memories', { path, workspace: workspaceOf(scope) });
    await device.look();
    const brought = this.gained(before);
    oracle.owe(without(brought, [...wordsOf(before)]), device.name);
    for (const { id } of device.view.memories)
      if (!before.memories.some((memory) => memory.id === id)) desk.importedAt.set(id, device.line.requests);
    for (const { birth, isRewritten } of rows) {
      promises.born(birth, scope, device);
      promises.of(birth).isPlain = false;
      // A file that has changed is another source to a device that never saw the first.
      if (isRewritten) promises.reversed(birth);
    }
    if (import_id) desk.imports.push({ id: import_id, brought });
    return import_id;
  }

  async undoImport(): Promise<void> {
    const [last] = this.desk.imports.splice(-1);
    if (last) await this.reverse(() => this.person('undo_import', { import_id: last.id }), last.brought);
  }

  /** Tries a file out, and gets rid of it. */
  async importAndErase(): Promise<void> {
    if (!(await this.importFile())) return;
    await this.undoImport();
    await this.emptyTrash();
  }

  /** Takes back the person's own last step, or else the latest of a colleague's. */
  async undo(): Promise<void> {
    const { changes } = await this.device.read('list_colleague_changes', { limit: 5 });
    const theirs = this.dice.chance(0.5) && changes.find(({ undo }) => undo === 'possible');
    await this.reverse(() => this.person('undo', theirs ? { changeset_id: theirs.changeset_id } : {}));
  }

  async rewind(): Promise<void> {
    const rewind = () => this.person('rewind', { client: CLIENT, since: '2000-01-01' });
    await this.reverse(rewind, this.desk.broughtByClient);
  }

  async backUpOrRestore(): Promise<void> {
    const { desk, device } = this;
    const file = desk.backup;
    if (file) await this.reverse(() => this.person('restore_backup', { file }));
    else
      desk.backup = (await this.person('create_backup', { file: join(device.core.home, 'saved.db') })).file;
  }

  /** `git remote set-url` in a checkout that Loci knows. */
  async changeOrigin(): Promise<void> {
    const checkout = join(this.device.core.home, 'checkout');
    mkdirSync(join(checkout, '.git'), { recursive: true });
    for (const scope of [this.dice.pick(WORKSPACES), this.dice.pick(WORKSPACES)]) {
      this.device.note(() => `points its checkout at ${scope}`);
      writeFileSync(
        join(checkout, '.git', 'config'),
        `[remote "origin"]\nurl = https://${workspaceOf(scope)}.git\n`,
      );
      await this.device.read('list_memory_ids', { workspace: checkout });
    }
  }

  private coin(scope: Scope, birth: string): string {
    const word = this.oracle.coin(this.device.name, scope, birth);
    this.oracle.send([word], scope);
    return word;
  }

  private wrote(birth: string, words: string[], text?: string): void {
    this.oracle.owe(words, this.device.name);
    if (text) this.promises.of(birth).texts.set(text, this.device);
  }

  /** The words that some memory or link has now, and did not have then. */
  private gained = (before: Device['view']): string[] => added(before, this.device.view);

  /** A reversal may take out only what the reversed steps brought. A restore may take out anything. */
  private async reverse(work: () => Promise<unknown>, brought?: readonly string[]): Promise<void> {
    const { device, oracle } = this;
    const before = device.view;
    await work();
    await device.look();
    oracle.takeOut(added(device.view, before).filter((word) => brought?.includes(word) ?? true));
    // Taking an edit back is an edit too, which keeps a record in sight if a move did not see it.
    const signature = ({ id, scope, isTrashed, revision }: Memory) =>
      `${id} ${scope} ${isTrashed} ${revision}`;
    const unchanged = new Set(before.memories.map(signature));
    for (const memory of device.view.memories) {
      const birth = oracle.birthOf(memory);
      if (birth) this.promises.of(birth).isPlain = false;
      if (birth && !unchanged.has(signature(memory))) this.promises.reversed(birth);
      if (birth) this.promises.of(birth).takenBackBy = false;
    }
  }

  private async emptyTrash(): Promise<void> {
    await this.device.look();
    const trashed = this.device.view.memories.filter(({ isTrashed }) => isTrashed);
    await this.eraseAll(trashed, { empty_trash: true });
  }

  private async eraseAll(memories: Memory[], input: object): Promise<void> {
    const { device, oracle } = this;
    const { conflicts, links } = device.view;
    for (const { id, words } of memories) {
      const attached = [
        ...conflicts.filter((each) => each.id === id),
        ...links.filter(({ from, to }) => [from, to].includes(id)),
      ];
      const past = wordsIn(JSON.stringify(await historyOf(device, id)));
      const seen = new Set([...words, ...past, ...attached.flatMap((each) => each.words)]);
      if (this.desk.importedAt.get(id) === device.line.requests) oracle.takeOutOwnCopy(seen, device.name);
      else oracle.takeOut(seen);
      const birth = oracle.birthOf({ words: [...seen] });
      if (birth) this.promises.erased(birth, seen);
    }
    await this.person('erase_memories', input);
  }
}

function added(before: Device['view'], after: Device['view']): string[] {
  const earlier = [...before.memories, ...before.links];
  const inConflict = (view: Device['view']) => view.conflicts.flatMap(({ words }) => words);
  return [
    ...[...after.memories, ...after.links].flatMap(({ id, words }) =>
      without(words, earlier.find((each) => each.id === id)?.words ?? []),
    ),
    ...without(inConflict(after), inConflict(before)),
  ];
}

const ON_MEMORY = ['editText', 'editField', 'adjust', 'use', 'trash', 'link', 'move', 'erase'] as const;
const isOnMemory = (kind: ActKind): kind is (typeof ON_MEMORY)[number] =>
  ON_MEMORY.some((each) => each === kind);
export type ActKind = Exclude<keyof Act, 'perform'>;
