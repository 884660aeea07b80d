import type { WebContents } from 'electron';
import { fromOutcome, type Outcome } from '../../shared/errors';
import type { RunningApp } from '../app';
import { hasTray } from '../tray-host';
import { causeOf, CheckFailed, until, type Check } from './check';

/** Counts what is drawn with WebGL from now on. False where there is none. */
const COUNT_DRAWING = `(() => {
  if (!document.createElement('canvas').getContext('webgl2')) return false;
  window.drawCalls = 0;
  const { prototype } = WebGL2RenderingContext;
  for (const name of ['drawArrays', 'drawArraysInstanced', 'drawElements', 'drawElementsInstanced']) {
    const draw = prototype[name];
    prototype[name] = function (...given) { window.drawCalls++; return draw.apply(this, given); };
  }
  return true;
})()`;

const SHOWN_MEMORIES = `window.drawCalls > 0 && parseInt(document.querySelector('.graph-count [role=status]')?.textContent)`;

/** A page that fails to start would otherwise show only as a check that does not finish. */
function withFaultsPrinted(contents: WebContents): WebContents {
  const print = (text: string): boolean => process.stdout.write(`       page: ${text}\n`);
  return contents
    .on('console-message', ({ level, message }) => level === 'error' && print(message))
    .on('did-fail-load', (_event, _code, description) => print(description))
    .on('preload-error', (_event, _path, error) => print(causeOf(error)))
    .on('render-process-gone', (_event, { reason }) => print(reason));
}

export function windowChecks({ run, windows, tray }: RunningApp): Check[] {
  let contents: WebContents | undefined;
  const inPage = async <Value>(script: string): Promise<Value> =>
    (await (contents ??= withFaultsPrinted(windows.show().webContents)).executeJavaScript(script)) as Value;
  return [
    ['store', async () => `opens, with ${(await run('get_status', {})).memories} memories`],
    [
      'window',
      async (signal) => {
        await until(() => inPage<boolean>(`!!document.querySelector('nav')`), signal);
        if (await inPage<boolean>(`typeof require !== 'undefined'`))
          throw new CheckFailed('The page is not sandboxed.');
        return 'shows the page';
      },
    ],
    [
      'IPC',
      async () => {
        fromOutcome(
          JSON.parse(await inPage<string>(`window.loci.call('get_status', '{}')`)) as Outcome<unknown>,
        );
        await inPage(`window.lociDesktop.ask('get_state', {})`);
        return 'the page reaches the core and the main process';
      },
    ],
    [
      'graph',
      async (signal) => {
        if (!(await inPage<boolean>(COUNT_DRAWING)))
          throw new CheckFailed(
            'There is no WebGL 2. Without a graphics card, add --enable-unsafe-swiftshader.',
          );
        const { memories } = await run('add_sample', {});
        await until(async () => (await inPage<number | false>(SHOWN_MEMORIES)) === memories, signal);
        return `draws the sample's ${memories} memories`;
      },
    ],
    [
      'tray',
      async (signal) => {
        await until(tray.isMade, signal);
        return (await hasTray()) ? 'made' : 'made, though this desktop shows none';
      },
    ],
  ];
}
