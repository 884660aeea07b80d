/** Seeded runs of edits, renames and deletions on both sides. Every line that is added has a word of its own. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openCore } from '../support/core';
import { expectAgreement, openDevice } from '../support/devices';
import { startRemote } from '../support/remote';
import { linkOf, makeFolder, settle, type TestFolder } from './support';

const SEEDS = Number(process.env.LOCI_TEST_SEEDS ?? 1);
const NAMES = ['kiln', 'loom', 'woad'];
const FRONT = '---\r\n# kept\r\nodd:   1.10\r\n---\r\n';
const linesOf = (name: string) =>
  ['one', 'two', 'three', 'four'].map((word) => `${name} ${name}${word} ${word}${name}`);
const FILES = Object.fromEntries(
  NAMES.map((name) => [
    `${name}.md`,
    `${FRONT}${linesOf(name).join('\r\n')}\r\nDB_PASSWORD=${name}Secret1\r\n`,
  ]),
);

const stepsOf = (kinds: readonly string[], length: number) =>
  fc.array(
    fc.record({
      kind: fc.constantFrom(...kinds),
      name: fc.constantFrom(...NAMES),
      at: fc.nat(20),
      side: fc.nat(1),
    }),
    { minLength: length, maxLength: length },
  );
type Step = ReturnType<typeof stepsOf> extends fc.Arbitrary<(infer One)[]> ? One : never;
type Linked = ReturnType<typeof linkOf>;

const pathOf = (folder: TestFolder, name: string) =>
  Object.entries(folder.files()).find(([, text]) => text.includes(`${name}one`))![0];

function withLine(text: string, end: string, at: number, line: string): string {
  const lines = text.split(end);
  return lines.toSpliced(at % lines.length, 0, line).join(end);
}

/** Returns the word that it added, if any. */
async function take(device: Linked, { kind, name, at }: Step, word: string): Promise<string | undefined> {
  const { folder } = device;
  const path = pathOf(folder, name);
  if (kind === 'pass') await device.pass();
  if (kind === 'rename') folder.move(path, `${at % 2 ? 'sub/' : ''}${name}-${word}.md`);
  if (kind === 'move') folder.move(path, `in${at % 3}/${path.split('/').at(-1)}`);
  if (kind === 'save')
    folder.edit(path, (text) =>
      text.replace(/(?<=\n---\r\n)[^]*/, (body) => withLine(body, '\r\n', at, word)),
    );
  if (kind === 'edit') {
    const [{ id }] = (await device.run('search_memories', { query: `${name}one` })).memories;
    const { content, revision } = await device.get(id);
    await device.run('update_memory', {
      memory_id: id,
      base_revision: revision,
      content: withLine(content, '\n', at, word),
    });
  }
  return ['save', 'edit'].includes(kind) ? word : undefined;
}

async function expectWhole(device: Linked, added: Record<string, string[]>): Promise<void> {
  const files = device.folder.files();
  expect(Object.keys(files)).toHaveLength(NAMES.length);
  expect(device.contents()).toHaveLength(NAMES.length);
  for (const name of NAMES) {
    const path = pathOf(device.folder, name);
    const text = files[path]!;
    const body = text.slice(FRONT.length).trim().split('\r\n');
    expect(text.slice(0, FRONT.length)).toBe(FRONT);
    expect(body.filter(Boolean).sort()).toEqual(
      [...linesOf(name), `DB_PASSWORD=${name}Secret1`, ...(added[name] ?? [])].sort(),
    );
    expect((await device.memoryOf(path)).content).toBe(body.join('\n').replace(/=\w+/, '=[masked secret]'));
  }
}

test(
  'on one device, every line ends up once in the file and in its memory',
  { timeout: 120_000 * SEEDS },
  async () => {
    await fc.assert(
      fc.asyncProperty(
        stepsOf(['save', 'save', 'edit', 'edit', 'rename', 'move', 'pass', 'pass'], 16),
        async (steps) => {
          const device = linkOf(openCore(), makeFolder(FILES));
          await device.link({ mask: true });
          const added: Record<string, string[]> = {};
          for (const [number, step] of steps.entries()) {
            const word = await take(device, step, `w${number}x`);
            if (word) (added[step.name] ??= []).push(word);
          }
          await device.pass();
          await expectWhole(device, added);
          const before = device.lastChange();
          await device.pass();
          expect(device.lastChange()).toBe(before);
          await device.loci.close();
        },
      ),
      { seed: 17, numRuns: 15 * SEEDS, endOnFailure: true },
    );
  },
);

test.each(['a copy each', 'one disk'])(
  'so it does on two devices with %s',
  { timeout: 120_000 * SEEDS },
  async (kind) => {
    await fc.assert(
      fc.asyncProperty(
        stepsOf(['save', 'save', 'edit', 'move', 'pass', 'pass', 'pass', 'sync', 'sync'], 20),
        async (steps) => {
          const remote = await startRemote();
          const first = makeFolder(FILES);
          const devices = [
            linkOf(openDevice(remote, 'a'), first),
            linkOf(openDevice(remote, 'b'), kind === 'one disk' ? first : makeFolder(FILES)),
          ];
          for (const device of devices) await device.link({ mask: true });
          const added: Record<string, string[]> = {};
          for (const [number, step] of steps.entries()) {
            const device = devices[step.side]!;
            if (step.kind === 'sync') await device.sync();
            const word = await take(device, step, `w${number}x`);
            if (word) (added[step.name] ??= []).push(word);
          }
          await settle(...devices);
          await expectAgreement(...devices);
          for (const device of devices) await expectWhole(device, added);
          expect(devices[1]!.folder.files()).toEqual(first.files());
          for (const device of devices) await device.loci.close();
        },
      ),
      { seed: 17 + SEEDS, numRuns: 4 * SEEDS, endOnFailure: true },
    );
  },
);
