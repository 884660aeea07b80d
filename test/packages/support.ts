import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect } from 'vitest';
import { VIEW_CAPABILITIES } from '../support/views';

export async function output(command: string, args: string[], options = {}) {
  const running = promisify(execFile)(command, args, { encoding: 'utf8', maxBuffer: 2 ** 26, ...options });
  // Some tools give their reason on standard output.
  return (await running.catch((error) => Promise.reject(new Error(`${error.message}${error.stdout}`))))
    .stdout;
}

/** Starts a helper as a client does, stores and recalls through it, and reads its view. */
export async function expectHelperWorks(entry: {
  command: string;
  args: string[];
  env: Record<string, string>;
}) {
  const client = new Client({ name: 'package-test', version: '1.0.0' }, { capabilities: VIEW_CAPABILITIES });
  await client.connect(new StdioClientTransport(entry));
  try {
    const stored = await client.callTool({
      name: 'store_memory',
      arguments: { content: 'Herons nest in March' },
    });
    const found = await client.callTool({ name: 'recall_memories', arguments: { query: 'heron' } });
    expect(found.structuredContent.memories[0].id).toBe(stored.structuredContent.memory.id);
    const uri = (await client.listTools()).tools.find(({ name }) => name === 'recall_memories')._meta.ui
      .resourceUri;
    expect((await client.readResource({ uri })).contents[0].text).toMatch(/^<!doctype html>/);
  } finally {
    await client.close();
  }
}

/** Loads the native modules that a helper may never touch, as a file in `folder` would find them. */
export async function expectNativeModulesLoad(runtime: string, folder: string, env = {}) {
  const hasOnnxBuild = `${process.platform}-${process.arch}` !== 'darwin-x64';
  const names = ['@napi-rs/keyring', ...(hasOnnxBuild ? ['onnxruntime-node'] : [])];
  const script = `for (const name of ${JSON.stringify(names)}) require(name); console.log('loaded')`;
  expect(await output(runtime, ['-e', script], { cwd: folder, env })).toMatch('loaded');
}
