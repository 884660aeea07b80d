/** What must hold of each memory once all devices agree, beside the laws. */
import { ok, strictEqual } from 'node:assert';
import { choiceOf, isPrivate, personOf, wordsIn, type Scope } from './oracle';
import type { SimulatedRemote } from './remote';
import type { Device, Memory, World } from './world';

interface Life {
  /** Each must end in a history on the device that wrote it. */
  texts: Map<string, Device>;
  /** For each scope that it is in, and null where it has left. */
  uses: Map<Scope, number | null>;
  movedTo: Set<Scope>;
  /** For each scope, the device that last stored it there or moved it there. */
  holders: Map<Scope, Device>;
  /** All that moved it, or may have. */
  movers: Set<Device | undefined>;
  /** The person whose one move was to a private scope, unless its words were shared again. Undefined before any move. */
  takenBackBy?: string | false;
  /** False once it may rightly be two memories, or have counted a use in a copy that was left behind. */
  isOne: boolean;
  /** False once its words may rightly be in a record that an eraser does not hold. */
  isPlain: boolean;
  erasure: 'none' | 'partial' | 'whole';
}

export class Promises {
  private readonly lives = new Map<string, Life>();

  constructor(private readonly world: World) {}

  of(birth: string): Life {
    const life = this.lives.get(birth) ?? {
      texts: new Map(),
      uses: new Map(),
      movedTo: new Set(),
      holders: new Map(),
      movers: new Set(),
      isOne: true,
      isPlain: true,
      erasure: 'none',
    };
    this.lives.set(birth, life);
    return life;
  }

  born(birth: string, scope: Scope, device: Device): void {
    const life = this.of(birth);
    life.holders.set(scope, device);
    // What was moved here was born elsewhere, and an import does not take it for its own once it is changed.
    // Nor does an import share a second time what the person holds privately in that workspace.
    if (
      life.uses.get(scope) === null ||
      [...life.movedTo].some((to) => choiceOf(to) === scope || to === scope)
    )
      life.isOne = false;
    if (!life.uses.has(scope)) life.uses.set(scope, 1);
  }

  /** Any act on a copy that a move has left behind, or an erasure has yet to reach. */
  touched(birth: string, { scope }: Memory): void {
    const life = this.of(birth);
    if (life.uses.get(scope) === null) life.isOne = false;
    if (life.erasure === 'whole') life.erasure = 'partial';
  }

  used(birth: string, { scope }: Memory): void {
    const { uses } = this.of(birth);
    if (uses.get(scope)) uses.set(scope, uses.get(scope)! + 1);
  }

  moved(birth: string, memory: Memory, to: Scope, device: Device): void {
    const life = this.of(birth);
    const { oracle } = this.world;
    // What is all a colleague's goes to the team's trash instead.
    const isOwn = memory.words.some((word) => oracle.isTypedBy(word, device.name));
    life.takenBackBy =
      life.takenBackBy === undefined &&
      isPrivate(to) &&
      birth.startsWith('the note') &&
      isOwn &&
      personOf(device.name);
    // A word that the move did not see keeps the old record in sight, and taking that back makes it private too.
    if (
      isPrivate(to) &&
      oracle.wordsBornIn(birth).some((word) => !memory.words.includes(word) && oracle.isOwed(word))
    )
      life.isOne = false;
    life.holders.set(to, device);
    life.movers.add(device);
    if (life.uses.get(memory.scope) !== memory.uses || life.uses.has(to)) life.isOne = false;
    life.uses.set(memory.scope, null).set(to, memory.uses);
    life.movedTo.add(to);
    life.isPlain = false;
  }

  /** What was saved from an erasure is a memory of its own. */
  resolved(birth: string, wasSaved: boolean): void {
    Object.assign(this.of(birth), { isPlain: false }, wasSaved && { isOne: false, takenBackBy: false });
  }

  erased(birth: string, seen: ReadonlySet<string>): void {
    const life = this.of(birth);
    const sawAll = this.world.oracle.wordsBornIn(birth).every((word) => seen.has(word));
    life.erasure = sawAll && life.isPlain ? 'whole' : 'partial';
    life.isPlain = false;
  }

  /** After a restore or an undo, which may bring back what was left behind. */
  reversed(birth: string): void {
    Object.assign(this.of(birth), { isOne: false, isPlain: false }).movers.add(undefined);
  }

  /** Call when every device holds everything. */
  async check(): Promise<void> {
    const { oracle, devices, remotes, teams } = this.world;
    const stored = new Map(remotes.map((remote) => [remote, new Set(wordsIn(remote.texts()))]));
    for (const [birth, { texts, uses, isOne, erasure, holders, movers, takenBackBy }] of this.lives) {
      const isOn = (remote: SimulatedRemote) =>
        oracle.wordsBornIn(birth).some((word) => stored.get(remote)!.has(word));
      // What a colleague takes back from their team, its author's other team keeps.
      const moversTeams = teams.filter((team) =>
        devices.some(({ name, remotes }) => remotes.includes(team) && personOf(name) === takenBackBy),
      );
      if (erasure === 'none')
        ok(!moversTeams.some(isOn), `the team still holds ${birth}, which was taken back`);
      const copiesOn = ({ view }: Device) =>
        view.memories.filter((memory) => oracle.birthOf(memory) === birth);
      // One team's erasure is not passed on to another.
      if (erasure === 'whole' && teams.length < 2) {
        ok(!remotes.some(isOn), `a remote holds the erased ${birth}`);
        for (const device of devices)
          strictEqual(copiesOn(device).length, 0, `${birth} is back on ${device.name}`);
      }
      if (erasure !== 'none') continue;

      for (const [scope, count] of isOne && teams.length < 2 ? uses : []) {
        if (count === null) continue;
        const copies = copiesOn(isPrivate(scope) ? holders.get(scope)! : devices[0]).filter(
          (memory) => memory.scope === scope,
        );
        strictEqual(copies.length, 1, `law 3: ${birth} is ${copies.length} memories in ${scope}`);
        strictEqual(copies[0].uses, count, `the uses of ${birth} do not add up`);
      }
      for (const device of new Set(texts.values())) {
        // Taking a memory back leaves its past with whoever does that.
        if (teams.length && movers.size) continue;
        const held = new Set<string>();
        for (const { id } of copiesOn(device))
          for (const { content } of await historyOf(device, id)) held.add(content);
        for (const [text, author] of texts)
          ok(
            author !== device || held.has(text),
            `${device.name} has lost a text of ${birth}: ${JSON.stringify(text)}`,
          );
      }
    }
  }
}

export const historyOf = async ({ read }: Device, memory_id: string) =>
  (await read('get_memory_history', { memory_id, limit: 1000 })).revisions;
