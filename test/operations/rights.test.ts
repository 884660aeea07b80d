/** Every operation in the table, and every tool of every profile, against each kind of key. */
import { expect, test } from 'vitest';
import type { Caller } from '../../src/core/kernel/call';
import { PROFILE_NAMES, PROFILES } from '../../src/mcp/profiles';
import { toOutcome } from '../../src/shared/errors';
import { operations, type OperationName } from '../../src/shared/operations';
import type { Operation } from '../../src/shared/operations/operation';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { connectOverHttp, mcpHeaders, rpc, send, sendRpc } from '../support/http';
import { startServe } from '../support/processes';
import { sampleInputs, type Hints } from './inputs';
import { prepareFor } from './preparations';

const SECRET = 'zanzibar';
const names = Object.keys(operations) as OperationName[];
const forClients = names.filter((name) => !(operations[name] as Operation).personOnly);
const client = (rights: Partial<Caller>): Caller => ({
  kind: 'client',
  client: 'key',
  session: 'key',
  workspace: null,
  ...rights,
});

/** Secrets in the workspace `theirs` and in the global scope, linked to a plain memory in `mine`. */
async function storeWithSecrets() {
  const core = openCore();
  const owner = core.client({ client: `${SECRET}-client`, workspace: 'theirs' });
  const keep = async (content: string, fields = {}) =>
    (
      await owner('store_memory', {
        content: `The mill wheel ${SECRET} ${content}`,
        tags: [SECRET],
        ...fields,
      })
    ).memory.id;
  const ids = [
    await keep('turns'),
    await keep('turns.', { type: 'problem' }),
    await keep('is oak', { scope: 'global', type: 'entity', title: 'mill' }),
  ];
  const mine = (await core.add('A wheel of my mill', { workspace: 'mine' })).id;
  const links: string[] = [];
  for (const [from_memory_id, to_memory_id] of [
    [ids[0]!, ids[1]!],
    [mine, ids[2]!],
  ] as const) {
    const ends = { from_memory_id, to_memory_id, relationship_type: 'CAUSES', context: SECRET };
    links.push((await owner('create_relationship', ends)).relationship.id);
  }
  await owner('recall_memories', { query: `mill wheel ${SECRET}` });
  const hints: Hints = {
    known: [
      [/relationship_id|relation_id/, links],
      [/(^|_)ids?$/, [...ids, mine]],
      [/relation(ship)?_(type|filter)/, ['CAUSES', 'SOLVES']],
      [/workspace|project/, ['theirs', 'mine']],
      [/^(from|to)$/, ['mill']],
      [/_(at|after|from)$/, ['2020-01-01']],
      [/_(before|until)$/, ['2999-01-01']],
    ],
    folder: tempFolder(),
    rough: false,
  };
  const records = (among?: string[]) =>
    core.loci.store.db
      .all<{ id: string }>('SELECT kind, id, cells FROM records ORDER BY kind, id')
      .filter(({ id }) => !among || among.includes(id.split('@')[0]!));
  return { ...core, hints, everything: () => records(), secrets: () => records([...ids, ...links]) };
}

test.each(forClients)("%s neither shows nor changes what another workspace's key may not", async (name) => {
  const core = await storeWithSecrets();
  const { loci, hints, secrets } = core;
  hints.known.unshift(...(await prepareFor(name, core)));
  const before = secrets();
  const inputs = sampleInputs(operations[name].input, hints, 1, 25);
  for (const input of inputs) {
    const outcome = await toOutcome(() =>
      loci.run(client({ workspace: 'mine', confined: true }), name, input),
    );
    // What the key itself wrote in a memory's context comes back to it.
    const ownWords = name === 'store_memory' ? /"project_path":"theirs"/g : /^$/g;
    expect(JSON.stringify(outcome).replace(ownWords, ''), JSON.stringify(input)).not.toMatch(
      new RegExp(`${SECRET}|theirs|INTERNAL_ERROR`),
    );
  }
  expect(secrets()).toEqual(before);

  // The inputs are real ones: without the limit, some succeed.
  const free: string[] = [];
  for (const input of inputs) {
    const outcome = await toOutcome(() => loci.run(client({}), name, input));
    free.push(outcome.ok ? 'success' : outcome.error.message);
  }
  expect(free).toContain('success');
});

test('a read-only key changes nothing, and no key does what only the person may', async () => {
  const { loci, hints, everything } = await storeWithSecrets();
  const before = everything();
  for (const name of names) {
    const { input, writes, personOnly }: Operation = operations[name];
    for (const sample of sampleInputs(input, hints, 1, 10)) {
      const outcome = await toOutcome(() => loci.run(client({ readOnly: true }), name, sample));
      expect(!outcome.ok && outcome.error.code === 'FORBIDDEN', name).toBe(writes || !!personOnly);
      if (personOnly)
        await expect(loci.run(client({}), name, sample), name).rejects.toMatchObject({ code: 'FORBIDDEN' });
    }
    expect(everything(), name).toEqual(before);
  }
});

test('over HTTP, no operation or tool is reached without a good key, or beyond what the key allows', async () => {
  const { home, run, hints, everything, secrets } = await storeWithSecrets();
  const { origin } = new URL((await startServe(home)).url);
  const newKey = async (name: string, fields = {}) =>
    (await run('create_key', { name, rate_limit: 100_000, ...fields })).key;
  const [revoked, reader, stranger] = [
    await newKey('revoked'),
    await newKey('reader', { read_only: true }),
    await newKey('stranger', { workspace: 'mine' }),
  ];
  await run('revoke_key', { name: 'revoked' });

  for (const name of names) {
    for (const key of [undefined, revoked, reader, stranger])
      expect((await send(`${origin}/api/${name}`, { headers: mcpHeaders(key) })).status, name).toBe(401);
    for (const key of [undefined, revoked])
      expect((await sendRpc(`${origin}/mcp`, key, rpc('tools/call', { name }))).status, name).toBe(401);
  }
  for (const profile of PROFILE_NAMES) {
    const url = `${origin}/mcp?extended&profile=${profile}`;
    const calls = (await PROFILES[profile]()).profile.tools.flatMap(({ name, input }) =>
      sampleInputs(input, hints, 1, 2).map((sample) => [name, sample] as const),
    );
    const [reading, straying] = [await connectOverHttp(url, reader), await connectOverHttp(url, stranger)];
    const [all, hidden] = [everything(), secrets()];
    const read = [];
    for (const [name, input] of calls) read.push(await reading.call(name, input));
    expect(JSON.stringify(read), profile).toContain(SECRET);
    expect(everything(), profile).toEqual(all);
    for (const [name, input] of calls)
      expect(JSON.stringify(await straying.call(name, input)), name).not.toContain(SECRET);
    expect(secrets(), profile).toEqual(hidden);
  }
});
