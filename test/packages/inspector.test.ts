import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder, variablesFor } from '../support/home';
import { LOCI } from '../support/processes';
import { output } from './support';

test("the MCP Inspector's command line lists, calls and reads", async () => {
  const home = tempFolder();
  const inspect = async (method: string, ...args: string[]) => {
    const target = ['--cli', process.execPath, LOCI, 'mcp', '--method', method];
    // This version finds its own package.json only from there. Later ones need Node 22.
    const options = {
      env: variablesFor(home),
      cwd: 'node_modules/@modelcontextprotocol/inspector-cli/build',
    };
    return JSON.parse(
      await output(resolve('node_modules/.bin/mcp-inspector-cli'), [...target, ...args], options),
    );
  };
  const call = async (tool: string, ...args: string[]) =>
    (await inspect('tools/call', '--tool-name', tool, '--tool-arg', ...args)).structuredContent;

  expect((await inspect('tools/list')).tools.map(({ name }) => name)).toContain('recall_memories');
  const { memory } = await call('store_memory', 'content=Herons nest in March', 'tags=["birds"]');
  expect((await call('recall_memories', 'query=heron', 'limit=1')).memories).toMatchObject([
    { id: memory.id },
  ]);
  const [{ uri }] = (await inspect('resources/list')).resources;
  expect((await inspect('resources/read', '--uri', uri)).contents).toMatchObject([{ uri }]);
});
