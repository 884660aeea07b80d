/** The devices and remotes of one run, what is known of them from outside, and the log of its steps. */
import { fail } from 'node:assert';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Run } from '../../../src/shared/operations';
import { PERSONAL } from '../../../src/shared/scopes';
import { SimulatedCore, type Actor, type LinkRow, type MemoryRow } from './device';
import { Line, type SyncPlan } from './network';
import { choiceOf, Oracle, SCOPES, wordsIn, type Choice, type Scope, type Shown, type View } from './oracle';
import { SimulatedRemote } from './remote';

/** A word, a memory's id, a repository, or the name of a person or a device. Base64 can spell none of them. */
const IN_THE_CLEAR = /w\d+_[a-z]+\d_|[a-z]\d-\d|example\.com|"(ann|bob|cy)\d?\\*"/;

export const START_MS = Date.parse('2026-03-01T09:00:00Z');

export function workspaceOf(scope: Scope): string | undefined {
  if (scope === 'personal') return PERSONAL;
  return choiceOf(scope) === 'global' ? undefined : `example.com/acme/${choiceOf(scope)}`;
}

export function scopeOf(workspace: string | null, isPrivate = false): Scope {
  const choice =
    SCOPES.find((scope) => workspaceOf(scope) === (workspace ?? undefined)) ??
    fail(`Nobody named ${workspace}`);
  return isPrivate && choice !== 'personal' ? `my${choice}` : choice;
}

export type Memory = MemoryRow & Shown;
export type Link = LinkRow & { words: string[] };

const folder = mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'loci-simulation-'));
export const removeFiles = () => rmSync(folder, { recursive: true, force: true });

/** Making a database takes as long as a run, so each is used again. */
function pooled<Item>(make: (name: string) => Item): (name: string) => Item {
  const made = new Map<string, Item>();
  return (name) => made.get(name) ?? made.set(name, make(name)).get(name)!;
}
const coreNamed = pooled((name) => new SimulatedCore(name, join(folder, name)));
const remoteNamed = pooled((name) => new SimulatedRemote(name, START_MS));

export class Device {
  readonly core: SimulatedCore;
  readonly line: Line;
  /** As of its last step. */
  view: View<Memory, Link> = { memories: [], conflicts: [], links: [] };
  readonly connected = new Set<SimulatedRemote>();
  /** What its person chose for each remote. */
  readonly chosen = new Map<SimulatedRemote, Set<Choice>>();
  private calls = 0;

  constructor(
    readonly name: string,
    readonly remotes: SimulatedRemote[],
    private readonly world: World,
  ) {
    this.core = coreNamed(name);
    this.core.reset(
      START_MS,
      remotes.map(({ url }) => url),
    );
    this.line = new Line(this.core, remotes, (remote, body) => this.checkSent(remote, body));
  }

  /** Looks, and leaves no line in the log. */
  readonly read: Run = (name, input) => this.core.runAs('person')(name, input);

  runAs(actor: Actor): Run {
    return (name, input) => {
      const id = `${this.name}-call-${++this.calls}`;
      this.note(() => `${actor === 'client' ? '(client) ' : ''}${name} ${JSON.stringify(input)}`);
      return this.core.runAs(actor, { id })(name, input);
    };
  }

  note(what: () => string): void {
    this.world.note(() => `${this.name}: ${what()}`);
  }

  /** Reads the device's screen again, and holds it to the laws. */
  async check(): Promise<void> {
    await this.look();
    this.world.oracle.checkView(this.name, this.view);
  }

  async look(): Promise<void> {
    const { memories, links, hasRescued } = this.core.readRows();
    const conflicts = hasRescued
      ? (await this.read('list_conflicts', {})).conflicts.filter(({ current }) => !current)
      : [];
    // Those of a memory in the trash are listed only by its id.
    for (const { id } of memories.filter(({ isConflicted }) => isConflicted))
      conflicts.push(...(await this.read('list_conflicts', { memory_id: id })).conflicts);
    this.view = {
      memories: memories.map((row) => ({
        ...row,
        scope: scopeOf(row.workspace, row.fields.private),
        words: wordsIn(`${row.content} ${row.title} ${JSON.stringify(row.fields)}`),
      })),
      conflicts: conflicts.map(({ memory_id, other }) => ({
        id: memory_id,
        words: wordsIn(JSON.stringify(other)),
      })),
      links: links.map((row) => ({ ...row, words: wordsIn(row.fields) })),
    };
  }

  /** Connecting syncs too, unless it starts with no scope chosen. */
  async connect(remote: SimulatedRemote, scopes: Set<Choice>, startsWithNone: boolean): Promise<void> {
    await this.line.finish(false);
    this.line.isCutOff = false;
    const choose_scopes = startsWithNone || !this.chosen.has(remote);
    if (choose_scopes) this.chosen.set(remote, new Set());
    const input = { url: remote.url, name: remote.name, team: remote.isTeam, key: remote.key, choose_scopes };
    this.note(() => `connect_sync ${JSON.stringify(input)}`);
    await this.line.start((signal) => this.core.runAs('person', { signal })('connect_sync', input));
    await this.line.finish(true);
    this.connected.add(remote);
    await this.choose(remote, scopes);
  }

  async disconnect(remote: SimulatedRemote): Promise<void> {
    await this.line.finish(false);
    await this.runAs('person')('disconnect_sync', { remote: remote.name });
    this.connected.delete(remote);
  }

  async choose(remote: SimulatedRemote, scopes: Set<Choice>): Promise<void> {
    this.note(() => `chooses [${[...scopes].join()}] for ${remote.name}`);
    const offered = SCOPES.filter((scope) => scope !== 'personal' || !remote.isTeam);
    const on = [...scopes].flatMap((scope) => workspaceOf(scope) ?? []);
    const off = offered.flatMap((scope) => (scopes.has(scope) ? [] : (workspaceOf(scope) ?? [])));
    const choice = { all: off.length === 0, global: scopes.has('global'), on, off };
    await this.read('set_sync_scopes', { remote: remote.name, ...choice });
    this.chosen.set(remote, scopes);
  }

  startSync({ name }: SimulatedRemote, plan?: SyncPlan): Promise<void> {
    return this.line.start(
      (signal) => this.core.runAs('person', { signal })('sync_now', { remote: name }),
      plan,
    );
  }

  private checkSent(remote: SimulatedRemote, body: string): void {
    const carried = this.chosen.get(remote)!;
    // Beside the random tokens and the keyed names, which may spell anything.
    if (remote.key && IN_THE_CLEAR.test(body.replace(/"([\w-]{12}|[\w-]{22})\\?"/g, '')))
      fail(`law 1: ${this.name} sent something in the clear to the encrypted ${remote.name}`);
    const text = remote.open(body);
    this.world.oracle.checkSent(this.name, remote, text, carried);
    for (const scope of ['diary', 'mill', 'weir'] as const)
      if (!carried.has(scope) && text.includes(workspaceOf(scope)!))
        fail(`law 1: ${this.name} named ${scope} to ${remote.name}, which does not carry it`);
  }
}

/** Each device, with the remotes that it may use at once. */
export type Cast = Record<string, string[]>;

export class World {
  readonly oracle = new Oracle();
  readonly devices: Device[];
  readonly remotes: SimulatedRemote[];
  /** Where the files to import lie. */
  readonly folder = join(folder, 'files');
  step = 0;
  private readonly lines: [step: number, what: () => string][] = [];

  constructor(cast: Cast, isEncrypted: () => boolean) {
    this.remotes = [...new Set(Object.values(cast).flat())].map(remoteNamed);
    for (const remote of this.remotes) remote.reset(isEncrypted());
    this.devices = Object.entries(cast).map(
      ([name, remotes]) => new Device(name, remotes.map(remoteNamed), this),
    );
  }

  get teams(): SimulatedRemote[] {
    return this.remotes.filter(({ isTeam }) => isTeam);
  }

  note(what: () => string): void {
    this.lines.push([this.step, what]);
  }

  /** The steps so far, and what each device shows. */
  describe(): string {
    const steps = this.lines.map(([step, what]) => `${String(step).padStart(4)} ${what()}`);
    const screens = this.devices.flatMap(({ name, view }) => [
      `${name} shows:`,
      ...view.memories.map(
        ({ id, scope, isTrashed, uses, words }) =>
          `  ${id} in ${scope}${isTrashed ? ', trashed' : ''}, ${uses} uses: ${words.join(' ')}`,
      ),
      ...view.conflicts.map(({ id, words }) => `  a conflict of ${id}: ${words.join(' ')}`),
      ...view.links.map(
        ({ from, to, isUnlinked, words }) =>
          `  ${from} ${isUnlinked ? '-/->' : '->'} ${to}: ${words.join(' ')}`,
      ),
    ]);
    return [...steps, ...screens].join('\n').replaceAll(`${folder}/`, '').replaceAll('example.com/acme/', '');
  }
}
