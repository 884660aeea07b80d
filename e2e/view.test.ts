import { join } from 'node:path';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { openCore } from '../test/support/core';
import { startHelper } from '../test/support/processes';
import { VIEW_CAPABILITIES } from '../test/support/views';
import { expectAccessible, openPage, screenshot } from './support/app';

const [{ output }] = await build({
  configFile: false,
  logLevel: 'silent',
  build: {
    write: false,
    minify: false,
    lib: { entry: join(import.meta.dirname, 'support/view-host.ts'), formats: ['iife'], name: 'host' },
  },
});

async function seed() {
  const core = openCore();
  const add = (title: string, content: string, type: string, workspace = 'shop') =>
    core.add(content, { title, type, workspace });
  const link = (from, relationship_type: string, to) =>
    core.run('create_relationship', { from_memory_id: from.id, to_memory_id: to.id, relationship_type });
  const text =
    'The **pool** of Redis holds 10.\n\nSee [the graph](https://example.invalid/a). <img src=x onerror="document.title=1">';
  const problem = await add('Checkout times out', text, 'problem');
  const fix = await add('Pool size is set per worker', 'Raise it in config/cache.yml.', 'solution');
  const retry = await add(
    'Checkout retries three times',
    'A time-out at checkout is retried with a pause.',
    'decision',
  );
  const rule = await core.add('Measure before tuning', { type: 'directive', scope: 'global' });
  await link(fix, 'SOLVES', problem);
  await link(problem, 'RELATED_TO', rule);
  await link(retry, 'DEPENDS_ON', await add('Payments are idempotent', 'Each has a key.', 'requirement'));
  await link(rule, 'RELATED_TO', await add('Salaries of the other team', 'Secret', 'general', 'payroll'));
  const stored = async () =>
    (await core.run('get_memory', { memory_id: problem.id, count_use: false, include_trashed: true })).memory;
  return { ...core, problem, retry, stored, text };
}

/** Recalls as a host would, and shows the answer in the page that the tool names. */
async function recallInHost(
  home: string,
  options: Parameters<typeof startHelper>[1],
  afterRecall?: () => Promise<unknown>,
) {
  const helper = await startHelper(home, {
    ...options,
    env: { LOCI_WORKSPACE: 'shop' },
    capabilities: VIEW_CAPABILITIES,
  });
  const { client, tools } = helper;
  const uri = tools.find(({ name }) => name === 'recall_memories')._meta.ui.resourceUri;
  const [{ text: html }] = (await client.readResource({ uri })).contents;
  const input = { query: 'checkout times out', limit: 3 };
  const result = await client.callTool({ name: 'recall_memories', arguments: input });
  await afterRecall?.();

  const page = await openPage({ viewport: { width: 740, height: 620 } });
  await page.exposeFunction('callTool', (params) => client.callTool(params));
  await page.addScriptTag({ content: output[0].code });
  await page.evaluate((shown) => host.show(shown), { html, input, result });
  const view = page.frameLocator('iframe');
  await view.getByRole('heading', { name: 'Recalled 3 memories' }).waitFor();
  return { ...helper, page, view, rows: view.getByRole('list', { name: 'Recalled memories' }) };
}

test('in a conversation a recall is opened, rated and corrected, and the model’s next edit keeps the correction', async () => {
  const { home, run, problem, stored, text } = await seed();
  const { page, view, rows, call } = await recallInHost(home, { name: 'claude-ai' });
  const map = view.getByRole('group', { name: 'Neighbourhood' });
  await map.getByRole('button', { name: 'Pool size is set per worker' }).waitFor();
  await screenshot(page, 'view');
  await map.getByRole('button', { name: 'Measure before tuning' }).click();
  await view.getByRole('list', { name: 'Neighbours' }).getByText('Checkout times out').waitFor();
  expect(await view.locator('main').textContent()).not.toContain('Salaries');

  await view.getByRole('list', { name: 'Neighbours' }).getByText('Checkout times out').click();
  await view.getByRole('link', { name: 'the graph' }).click();
  await expect.poll(() => page.evaluate('host.seen.links')).toEqual(['https://example.invalid/a']);
  expect(await view.getByRole('document', { name: 'Text' }).locator('img').count()).toBe(0);
  await expectAccessible(page, page.frames()[1]);
  await screenshot(page, 'view-open');

  await view
    .getByRole('group', { name: 'Rate Checkout times out' })
    .getByRole('button', { name: 'Not helpful' })
    .click();
  const recallOf = async () => (await run('list_activity', { only: 'recalls' })).calls[0].memories;
  await expect.poll(recallOf).toContainEqual(expect.objectContaining({ id: problem.id, rating: 1 }));

  await view.getByRole('button', { name: 'Correct' }).click();
  await view.getByLabel('Content').fill(text.replace('10', '50'));
  await page.setViewportSize({ width: 380, height: 620 });
  await screenshot(page, 'view-narrow');
  await view.getByRole('button', { name: 'Save' }).click();
  await view.getByRole('document', { name: 'Text' }).getByText('holds 50').waitFor();
  await expect.poll(() => page.evaluate('host.seen.context.at(-1)?.[0].text')).toContain('holds 50');
  await call('update_memory', { memory_id: problem.id, content: `${text}\n\nSeen again in May.` });
  expect((await stored()).content).toBe(`${text.replace('10', '50')}\n\nSeen again in May.`);

  await view.getByRole('button', { name: 'Move to the trash' }).click();
  await rows.getByRole('button', { name: 'Undo' }).click();
  await view.getByRole('button', { name: 'Correct' }).click();
  await view.getByLabel('Title').fill('Checkout was slow');
  await page.evaluate('host.bridge.teardownResource({})');
  expect(await stored()).toMatchObject({ title: 'Checkout was slow', trashed_at: null });
  await expect
    .poll(async () => (await run('list_activity', { only: 'writes' })).calls[0].undo)
    .toBe('possible');
});

test('a private memory is marked, and a text that was cleared to be retyped outlasts the view', async () => {
  const { home, run, problem, stored, text } = await seed();
  await run('update_memory', { memory_id: problem.id, private: true });
  const { page, view, rows } = await recallInHost(home, { name: 'claude-ai' });
  const row = rows.getByRole('listitem').filter({ hasText: 'Private' });
  await row.getByRole('button', { name: 'Checkout times out' }).click();
  await view.getByRole('button', { name: 'Correct' }).click();
  await view.getByLabel('Content').fill('');
  await page.evaluate('host.bridge.teardownResource({})');
  expect((await stored()).content).toBe(text);
});

test('a read-only client’s view only reads, and shows no text that was deleted since the recall', async () => {
  const { home, run, retry } = await seed();
  // This client's model is given the text alone.
  const client = { name: 'Visual Studio Code', args: ['--read-only'] };
  const { view, rows } = await recallInHost(home, client, () =>
    run('erase_memories', { memory_ids: [retry.id] }),
  );
  await rows.getByText('This memory is no longer here.').waitFor();
  await rows.getByRole('button', { name: 'Checkout times out' }).click();
  await view.getByRole('document', { name: 'Text' }).waitFor();
  expect(await view.locator('main').textContent()).not.toContain('retries');
  expect(await view.getByRole('button', { name: /Correct|Helpful|trash/ }).count()).toBe(0);
});
