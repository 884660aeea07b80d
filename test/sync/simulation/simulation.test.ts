import { afterEach, expect, test, vi } from 'vitest';
import { Cipher } from '../../../src/core/features/sync/cipher';
import { ScopeGate } from '../../../src/core/features/sync/scope-gate';
import { simulate } from './simulate';

const broken = vi.hoisted(() => ({ rescue: false, source: false, takeBack: false }));

vi.mock('../../../src/core/model/memory/take-back', async (importOriginal) => {
  const real = await importOriginal<typeof import('../../../src/core/model/memory/take-back')>();
  return { ...real, takeBack: (...given) => broken.takeBack || real.takeBack(...given) };
});

vi.mock('../../../src/core/model/memory/rescued-edits', async (importOriginal) => {
  const real = await importOriginal<typeof import('../../../src/core/model/memory/rescued-edits')>();
  return {
    ...real,
    rescueUnseenWords: (...given) => (broken.rescue ? [] : real.rescueUnseenWords(...given)),
  };
});
vi.mock('../../../src/core/kernel/keys', async (importOriginal) => {
  const real = await importOriginal<typeof import('../../../src/core/kernel/keys')>();
  return {
    ...real,
    makeKey: (id, scope, source) => real.makeKey(id, scope, broken.source ? undefined : source),
  };
});

afterEach(() => {
  Object.assign(broken, { rescue: false, source: false, takeBack: false });
  vi.restoreAllMocks();
});

async function simulateSeeds(count: number) {
  for (let seed = 1; seed <= count; seed++) await simulate(seed);
}

test('the three laws hold and devices agree, through every kind of fault', () => simulateSeeds(40), 300_000);

test('it finds words that leave for a remote that does not carry their scope', async () => {
  vi.spyOn(ScopeGate.prototype, 'mayLeave').mockReturnValue(true);
  await expect(simulateSeeds(40)).rejects.toThrow('law 1');
});

test('it finds private words that reach a team', async () => {
  vi.spyOn(ScopeGate.prototype as never, 'isPrivateToTeam').mockReturnValue(false as never);
  await expect(simulateSeeds(40)).rejects.toThrow(/law 1: .* private/);
});

test('it finds words that pass from one team to another', async () => {
  vi.spyOn(ScopeGate.prototype, 'isOfAnotherTeam').mockReturnValue(false);
  await expect(simulateSeeds(100)).rejects.toThrow(/law 1: .* from another team/);
});

test('it finds ids that reach an encrypted remote in the clear', async () => {
  vi.spyOn(Cipher.prototype, 'nameOf').mockImplementation((id) => id);
  await expect(simulateSeeds(40)).rejects.toThrow(/law 1: .* in the clear/);
});

test('it finds a memory that was made private and stays with the team', async () => {
  broken.takeBack = true;
  await expect(simulateSeeds(100)).rejects.toThrow('which was taken back');
});

test('it finds words that go with an erasure that never saw them', async () => {
  broken.rescue = true;
  await expect(simulateSeeds(100)).rejects.toThrow('law 2');
});

test("it finds two files' records that became one by their id", async () => {
  broken.source = true;
  await expect(simulateSeeds(100)).rejects.toThrow('law 3');
});
