/**
 * People write on their devices and sync through the real core, while messages are lost, processes crash,
 * clocks jump, scopes change and remotes are rewound or emptied. The three laws are checked after every
 * step. Then the faults end, and all must agree.
 */
import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { Act, People, type ActKind } from './actions';
import { Dice } from './dice';
import { SCOPES, type Choice, type Scope } from './oracle';
import type { SimulatedRemote } from './remote';
import { START_MS, World, type Cast, type Device } from './world';

const STEPS = 50;
/** A change may cross only one remote in a round, three lie between two people's far devices, and an answer goes back. */
const MAX_ROUNDS = 10;
const YEAR_MS = 365 * 86_400_000;

const TWO_PEOPLE: Cast = {
  ann1: ['team', 'ann'],
  ann2: ['ann', 'team'],
  bob1: ['team', 'bob'],
  bob2: ['bob', 'team'],
};
const CASTS: Cast[] = [
  TWO_PEOPLE,
  TWO_PEOPLE,
  TWO_PEOPLE,
  { ann1: ['team', 'ann'], ann2: ['ann'], bob1: ['team'] },
  { ann1: ['team', 'guild', 'ann'], ann2: ['ann', 'guild'], bob1: ['team'], cy1: ['guild'] },
  { ann1: ['ann'], ann2: ['ann'], ann3: ['ann'] },
  { ann1: ['team'], bob1: ['team'], cy1: ['team'] },
];

const ALWAYS: ActKind[] = ['store', 'editText', 'editText', 'editField', 'editField', 'resolve'];

/** A run has some of these, and so enough steps of each for them to meet. The slow ones are in fewer runs. */
const AT_TIMES: [share: number, kinds: ActKind[]][] = [
  [0.7, ['move', 'move', 'move']],
  [0.6, ['erase', 'trash']],
  [0.5, ['use', 'adjust', 'trash']],
  [0.4, ['link', 'link', 'link']],
  [0.3, ['storeEntity', 'storeEntity']],
  [0.3, ['importFile', 'importFile', 'undoImport', 'importAndErase']],
  [0.3, ['rewind']],
  [0.3, ['undo', 'undo']],
  [0.15, ['backUpOrRestore', 'backUpOrRestore']],
  [0.15, ['changeOrigin']],
];

/** A team's remote never carries the diary, and seldom the global scope. */
function scopesFor({ isTeam }: SimulatedRemote, { chance }: Dice): Set<Choice> {
  const shares = isTeam ? { global: 0.2, diary: 0, mill: 0.9, weir: 0.6, personal: 0 } : undefined;
  return new Set(SCOPES.filter((scope) => chance(shares?.[scope] ?? 0.85)));
}

const connect = (device: Device, remote: SimulatedRemote, dice: Dice) =>
  device.connect(remote, device.chosen.get(remote) ?? scopesFor(remote, dice), dice.chance(0.2));

async function syncStep(device: Device, dice: Dice): Promise<void> {
  const { pick, chance, below } = dice;
  const { line } = device;
  const remote = pick(device.remotes);
  if (!device.connected.has(remote)) await connect(device, remote, dice);
  const events: string[] = [];
  const what = line.isSyncing ? 'the sync goes on' : `sync with ${remote.name}`;
  device.note(() => `${what}: ${events.join(', ')}`);
  if (!line.isSyncing) {
    const plan = { refusals: pick([0, 0, 0, 0, 9, 10]), crashAtCommit: chance(0.15) ? below(20) : Infinity };
    events.push(plan.refusals ? 'starts in small pages' : 'starts');
    await device.startSync(remote, plan);
  }
  let messages = 0;
  const limit = pick([1, 2, 3, 12, 12, 30]);
  for (let arrives = true; line.isSyncing && messages < limit; messages++) {
    arrives = chance(0.98) && !line.isCutOff;
    await line.advance(arrives);
    if (!arrives) events.push('one is lost');
  }
  events.push(`${messages} messages`, line.isSyncing ? 'waits' : line.wasStopped ? 'is cut off' : 'ends');
  await device.check();
}

async function mishap(world: World, device: Device, dice: Dice): Promise<void> {
  const { pick, chance } = dice;
  const remote = pick(device.remotes);
  const befall = (what: 'takeSnapshot' | 'rewind' | 'drop' | 'loseRecords') => {
    world.note(() => `the remote ${remote.name}: ${what}`);
    remote[what]();
  };
  const isConnected = device.connected.has(remote);
  await pick<() => unknown>([
    () => (device.line.isCutOff = !device.line.isCutOff && chance(0.5)),
    () => {
      const skewMs = pick([-YEAR_MS, -60_000, 0, YEAR_MS]);
      device.note(() => `its clock is off by ${skewMs} ms`);
      device.core.clockMs = START_MS + skewMs;
    },
    () => isConnected && device.choose(remote, scopesFor(remote, dice)),
    () => (isConnected ? device.disconnect(remote) : connect(device, remote, dice)),
    () => befall('takeSnapshot'),
    () => befall(pick(['rewind', 'rewind', 'drop', 'loseRecords'] as const)),
  ])();
  await device.check();
}

/** What one device pulls can give it more to push, such as a copy that outlived an erasure. */
async function syncUntilQuiet({ devices }: World): Promise<void> {
  const pairs = devices.flatMap((device) => [...device.connected].map((remote) => ({ device, remote })));
  for (let turn = 0, quiet = 0; quiet < pairs.length; turn++) {
    ok(turn < MAX_ROUNDS * pairs.length, 'the devices never stop pushing');
    const { device, remote } = pairs[turn % pairs.length];
    const before = [remote.writes, device.core.lastChange()];
    device.note(() => `sync with ${remote.name}`);
    await device.startSync(remote);
    await device.line.finish(true);
    const isQuiet = remote.writes === before[0] && device.core.lastChange() === before[1];
    if (!isQuiet) await device.check();
    quiet = isQuiet ? quiet + 1 : 1;
  }
}

/** Without ids, which are each device's own, and without the trash, where a colleague finds what was moved out. */
const memoriesIn = ({ view }: Device, scope: Scope): string[] =>
  view.memories
    .filter((memory) => memory.scope === scope && !memory.isTrashed)
    .map(({ title, content, words, uses, importance, isConflicted }) =>
      JSON.stringify([title, content, words.toSorted(), uses, importance, isConflicted]),
    )
    .sort();

function checkAgreement({ devices, remotes, teams }: World): void {
  // What one team has written in is held back from another.
  for (const remote of remotes.filter(({ isTeam }) => !isTeam || teams.length < 2)) {
    for (const choice of SCOPES) {
      const [first, ...others] = devices.filter(
        ({ chosen, connected }) => connected.has(remote) && chosen.get(remote)!.has(choice),
      );
      for (const scope of remote.isTeam ? [choice] : [choice, `my${choice}` as Scope])
        for (const other of others)
          deepStrictEqual(
            memoriesIn(other, scope),
            memoriesIn(first, scope),
            `${first.name} and ${other.name} differ in ${scope}`,
          );
    }
  }
}

/** First with the remotes and scopes as they were chosen, and then with all. */
async function heal(world: World): Promise<void> {
  const { devices, remotes, teams } = world;
  world.note(() => 'the faults end');
  for (const { line } of devices) {
    await line.finish(false);
    line.isCutOff = false;
  }
  await syncUntilQuiet(world);
  checkAgreement(world);
  for (const device of devices) {
    for (const remote of device.remotes) {
      const all = new Set(SCOPES.filter((scope) => scope !== 'personal' || !remote.isTeam));
      await (device.connected.has(remote) ? device.choose(remote, all) : device.connect(remote, all, false));
      await device.check();
    }
  }
  await syncUntilQuiet(world);
  checkAgreement(world);
  for (const remote of remotes.filter(({ isTeam }) => !isTeam || teams.length < 2)) {
    const members = devices.filter(({ connected }) => connected.has(remote));
    const [first, ...others] = members.map(({ core }) => core.readRecords({ withPrivate: !remote.isTeam }));
    for (const other of others)
      deepStrictEqual(other, first, `the records of the devices on ${remote.name} differ`);
  }
  for (const { name, read } of devices)
    strictEqual((await read('get_sync_status', {})).changes_waiting, 0, `changes still wait on ${name}`);
}

export class SimulationFailure extends Error {
  constructor(
    readonly seed: number,
    readonly story: string,
    cause: Error,
  ) {
    super(`seed ${seed}: ${cause.message}`, { cause });
  }
}

/** Throws if a law or a promise is broken. The same seed makes the same run. */
export async function simulate(seed: number, leftOut: ReadonlySet<number> = new Set()): Promise<void> {
  const { pick, chance } = new Dice(seed, -1);
  const world = new World(pick(CASTS), () => chance(0.35));
  const others = pick<Scope>(['diary', 'global', 'mymill', 'mymill', 'personal']);
  const people = new People(world, ['mill', 'mill', others, pick<Scope>([...SCOPES, 'myglobal', 'myweir'])]);
  const kinds = [...ALWAYS, ...AT_TIMES.flatMap(([share, some]) => (chance(share) ? some : []))];
  try {
    for (; world.step < STEPS; world.step++) {
      if (leftOut.has(world.step)) continue;
      const dice = new Dice(seed, world.step);
      const device = dice.pick(world.devices);
      for (const { core } of world.devices) core.clockMs += dice.below(3);
      const roll = dice.next();
      if (roll < 0.55) await new Act(people, device, dice).perform(dice.pick(kinds));
      else await (roll < 0.9 ? syncStep(device, dice) : mishap(world, device, dice));
    }
    await heal(world);
    await people.promises.check();
  } catch (error) {
    const failure = new SimulationFailure(seed, world.describe(), error as Error);
    await Promise.allSettled(world.devices.map(({ line }) => line.finish(false)));
    throw failure;
  }
}

/** Leaves out every step that the seed fails without. */
export async function shorten(failure: SimulationFailure): Promise<SimulationFailure> {
  const kindOf = ({ message }: Error) => /law \d|$/.exec(message)![0] || message.split(' ').at(3);
  const leftOut = new Set<number>();
  let shortest = failure;
  for (let before = -1; before < leftOut.size;) {
    before = leftOut.size;
    for (let step = STEPS - 1; step >= 0; step--) {
      if (leftOut.has(step)) continue;
      const again = await simulate(failure.seed, new Set(leftOut).add(step)).catch(
        (error: SimulationFailure) => error,
      );
      if (!again || kindOf(again) !== kindOf(failure)) continue;
      leftOut.add(step);
      shortest = again;
    }
  }
  return shortest;
}
