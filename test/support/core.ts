import { onTestFinished } from 'vitest';
import type { Caller } from '../../src/core/kernel/call';
import type { Kinds } from '../../src/core/kernel/kinds';
import { Loci } from '../../src/core/loci';
import { readEnvironment } from '../../src/core/platform/environment';
import type { Sources } from '../../src/core/platform/runtime';
import { tempFolder, variablesFor } from './home';

export const PERSON: Caller = {
  kind: 'person',
  via: 'window',
  client: 'app',
  session: 'app',
  workspace: null,
};

interface Options extends Partial<Sources> {
  kinds?: Kinds;
  home?: string;
  variables?: Record<string, string>;
  platform?: NodeJS.Platform;
}

/** The core in this process, on a real file. `run` is the person; `client()` makes an AI client. */
export function openCore({ home = tempFolder(), variables, kinds, platform, ...sources }: Options = {}) {
  const loci = new Loci(
    readEnvironment(variablesFor(home, variables), platform),
    { patienceMs: 30_000, ...sources },
    kinds,
  );
  onTestFinished(() => loci.close());
  const run = loci.as(PERSON);
  const client = (caller: Partial<Caller> = {}) =>
    loci.as({ kind: 'client', client: 'claude', session: crypto.randomUUID(), workspace: null, ...caller });
  const add = async (content: string, fields = {}) =>
    (await run('store_memory', { content, ...fields })).memory;
  return { loci, home, run, client, add };
}
