import { expect, test } from 'vitest';
import { namedProject } from '../../src/core/model/workspace/project';
import { openCore } from '../support/core';
import { makeRepository } from '../support/repository';

test('the map marks a memory whose file has moved or is gone, and answers as a client in the checkout is answered', async () => {
  const files = { 'src/cart.ts': 'cart', 'src/till.ts': 'till', 'src/tax.ts': 'tax' };
  const { root, workspace, git, commit, move } = makeRepository(files);
  const { loci, run, client } = openCore();
  const claude = client(namedProject(loci.store, root));
  const ids: string[] = [];
  for (const content of [
    'A discount is rounded down before it is taken off a basket, in src/cart.ts',
    'Swiss cash gets rounded to five centimes by src/till.ts',
    'src/tax.ts has VAT rounded for each line of an invoice',
  ])
    ids.push((await claude('store_memory', { content })).memory.id);
  const marked = async (as_of?: string) => (await run('list_outdated', { as_of })).memories;
  expect(await marked()).toEqual([]);

  move('src/cart.ts', 'lib/cart.ts');
  git('rm', 'src/till.ts');
  commit({});
  const moved = { id: ids[0], reason: 'file_moved', file: 'src/cart.ts', by: 'lib/cart.ts' };
  expect(await marked()).toEqual([moved, { id: ids[1], reason: 'file_gone', file: 'src/till.ts' }]);
  expect(await marked(new Date().toISOString())).toEqual([]);
  const given = ({ memories }) => memories.map(({ id, outdated }) => [id, outdated]);
  expect(given(await run('recall_memories', { query: 'rounded', workspace }))).toEqual(
    given(await claude('recall_memories', { query: 'rounded' })),
  );

  commit({ 'src/till.ts': 'back' });
  expect(await marked()).toEqual([moved]);
});
