import { expect, test } from 'vitest';
import { expectAccessible, openApp, screenshot } from '../support/app';
import { mapOf, openMap, spyOnCanvas } from './map';

const NO_WEBGL = `{
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind === 'webgl2' && !window.hasWebGL ? null : getContext.call(this, kind, ...rest);
  };
}`;

test('an empty store offers a sample, whose layout can be stopped, and which one click removes', async () => {
  const { page, run } = await openApp({ prepare: spyOnCanvas });
  const map = mapOf(page, run);
  // A call that gets no answer until it is cancelled stands for a layout that takes long.
  await page.route(
    '**/api/update_map',
    async (route) => {
      await page.waitForRequest('**/api/cancel');
      await route.fulfill({
        json: { ok: false, error: { code: 'CANCELLED', message: '', remediation: '' } },
      });
    },
    { times: 1 },
  );
  await page.getByRole('button', { name: 'Look at a sample' }).click();
  await map.expectCount('36 memories');
  await page.getByRole('searchbox').fill('battery');
  await page.getByRole('option', { name: 'Battery dies' }).waitFor();
  await page.keyboard.press('Escape');
  await page.getByRole('button', { name: 'Stop' }).click();
  await expect.poll(map.texts).toContain('Trailhead');
  await page.getByRole('button', { name: 'Arrange', exact: true }).click();
  await expect.poll(map.texts).toContain('Conventions');

  await page.getByRole('button', { name: 'Remove the sample' }).click();
  await page.getByRole('heading', { name: 'Welcome to Loci' }).waitFor();
  expect(await run('get_status', {})).toMatchObject({ memories: 0, trashed: 0 });
});

test('without WebGL the list shows and says why, and a lost context recovers', async () => {
  const { page, map, panel } = await openMap((blank) => blank.addInitScript(NO_WEBGL));
  await page.getByText('The map needs WebGL 2').waitFor();
  await expectAccessible(page);
  await screenshot(page, 'graph-no-webgl');
  await page.getByRole('option', { name: 'Postgres' }).click();
  await panel.getByText('About Postgres.').waitFor();

  await page.evaluate('window.hasWebGL = true');
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect.poll(map.texts).toContain('Postgres');
  const context = "document.querySelector('.graph-webgl canvas:not(.graph-underlay)')?.getContext('webgl2')";
  await page.evaluate(`${context}.getExtension('WEBGL_lose_context').loseContext(); drawn.texts = []`);
  await expect.poll(() => page.evaluate(`${context}?.isContextLost()`)).toBe(false);
  await expect.poll(map.texts).toContain('Postgres');
});
