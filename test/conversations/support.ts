import { appendFileSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Run } from '../../src/shared/operations';
import { tempFolder } from '../support/home';
import { transcriptLine, turnAt } from '../support/transcript';

/** Written by the real clients against the scripted model, with their long prompts and their paths cut out. */
export const fixture = (name: string) => join(import.meta.dirname, 'transcripts', `${name}.jsonl`);

/** A transcript as Claude Code writes it. `say` takes the person's and the model's words in turn. */
export function startTranscript({ cwd = '/nowhere', nowMs = Date.now, folder = tempFolder() } = {}) {
  const sessionId = crypto.randomUUID();
  const path = join(folder, `${sessionId}.jsonl`);
  mkdirSync(dirname(path), { recursive: true });
  const write = (fields: object) =>
    appendFileSync(path, transcriptLine({ sessionId, cwd, timestamp: new Date(nowMs()), ...fields }));
  function say(...texts: string[]) {
    for (const [at, content] of texts.entries()) write(turnAt(at, content));
    return { transcript_path: path };
  }
  return { sessionId, path, write, say };
}

/** Every conversation as its texts, the latest first. */
export async function saidOn(run: Run): Promise<string[][]> {
  const { conversations } = await run('list_conversations', { scope: 'all' });
  const read = await Promise.all(
    conversations.map(({ id }) => run('get_conversation', { id, after: 1_000 })),
  );
  return read.map(({ passages }) => passages.map(({ text }) => text));
}

export const filesHolding = (folder: string, text: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
    (name) => statSync(join(folder, name)).isFile() && readFileSync(join(folder, name)).includes(text),
  );
