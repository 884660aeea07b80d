import { randomUUID } from 'node:crypto';
import { InvalidArgumentError, type Command } from 'commander';
import type { Caller } from '../core/kernel/call';
import type { Run } from '../shared/operations';
import { printResult, showEvent, type Result } from './output';

export interface CommandGroup {
  register?: (program: Command) => void;
  /** This feature's part of `loci status`: `json` is merged into the answer. */
  status?: (run: Run) => Promise<{ json: object; rows: [label: string, value: string][] }>;
}

/**
 * Runs a command against the store and prints its result. The core is loaded only now, to keep `--help`
 * and the helper's start quick. A command that must work on a damaged store passes `inWorkspace: false`.
 */
export async function perform(
  work: (run: Run) => Promise<Result | undefined>,
  { inWorkspace = true } = {},
): Promise<void> {
  const [{ Loci }, { detectProject }, { interruptibleRun }] = await Promise.all([
    import('../core/loci'),
    import('../core/model/workspace/project'),
    import('./interrupt'),
  ]);
  const loci = new Loci(
    undefined,
    process.stderr.isTTY ? { onUpgrade: (progress) => showEvent({ type: 'progress', ...progress }) } : {},
  );
  try {
    const caller: Caller = {
      kind: 'person',
      via: 'terminal',
      client: 'cli',
      session: randomUUID(),
      ...(inWorkspace ? detectProject(loci.store, { cwd: process.cwd() }) : { workspace: null }),
    };
    const result = await work(interruptibleRun(loci, caller));
    if (result) printResult(result);
  } finally {
    await loci.close();
  }
}

/** For what is about the whole store, whatever folder it is run in. */
export const onStore = (work: Parameters<typeof perform>[0]): Promise<void> =>
  perform(work, { inWorkspace: false });

export function toNumber(text: string): number {
  if (!text.trim() || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function toSwitch(text: string): boolean {
  if (!/^(on|off)$/i.test(text)) throw new InvalidArgumentError('It must be on or off.');
  return text.toLowerCase() === 'on';
}

/** For an option that may be repeated, or given as a list with commas. */
export const toList = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((item) => item.trim()),
];
