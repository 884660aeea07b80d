import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Input, Output } from '../../src/shared/operations';
import type { Hit } from '../../src/shared/operations/recall';
import { connect } from './mcp';
import { LOCI, scratchFolder, variablesFor } from './scratch';

const STOP_WORDS = new Set(
  `a about an and are as at be been by can could did do does for from had has have he her him his how i if in
   into is it its me my of on or our s she should so t than that the their them they this to was we were what
   when where which who whom why will with would you your`.split(/\s+/),
);

/** The baseline's FTS5 query: any of the words, without stop-words. */
export function bareMatch(query: string): string {
  const words = [...new Set(query.toLowerCase().match(/[\p{L}\p{N}]+/gu))];
  const telling = words.filter((word) => !STOP_WORDS.has(word));
  return (telling.length ? telling : words).map((word) => `"${word}"`).join(' OR ');
}

/** Default settings for a store in `home`. The models are kept between runs. */
export function semanticVariables(home: string): Record<string, string> {
  const { LOCI_SEMANTIC, ...variables } = variablesFor(home);
  const {
    LOCI_MODELS = join(tmpdir(), 'loci-models'),
    HF_ENDPOINT = '',
    NODE_EXTRA_CA_CERTS = '',
  } = process.env;
  return { ...variables, LOCI_MODELS, HF_ENDPOINT, NODE_EXTRA_CA_CERTS };
}

export const readLines = <Line>(file: string): Line[] =>
  readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as Line);

/** A new store with a corpus in it, loaded as a user would. Returns its folder. */
export async function indexed(corpus: string, program = LOCI): Promise<string> {
  const home = scratchFolder();
  for (const args of [['import', corpus], ['index']])
    await promisify(execFile)(process.execPath, [program, ...args], {
      env: semanticVariables(home),
      cwd: home,
    });
  return home;
}

export type Recall = (input: Input<'recall_memories'>) => Promise<Hit[]>;

export async function withHelper<Result>(
  home: string,
  env: Record<string, string>,
  work: (recall: Recall) => Promise<Result>,
): Promise<Result> {
  const helper = await connect([LOCI, 'mcp'], env, home);
  try {
    return await work(
      async (input) => ((await helper.call('recall_memories', input)) as Output<'recall_memories'>).memories,
    );
  } finally {
    await helper.close();
  }
}

export const share = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(1)}%`;
