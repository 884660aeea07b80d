import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { describeError } from '../../../shared/describe-error';
import { LociError } from '../../../shared/errors';
import type { ClientEntry } from '../../../shared/operations/clients';
import { VERSION } from '../../../shared/version';

const ANSWER_TIMEOUT_MS = 30_000;

/** Starts the helper as a client would, with few variables. */
export async function withHelper<Result>(
  entry: ClientEntry,
  work: (client: Client) => Promise<Result>,
): Promise<Result> {
  const client = new Client({ name: 'loci-connect', version: VERSION });
  const env = { ...entry.env, MEMORY_TURSO_AUTO_SYNC: 'false', LOCI_SEMANTIC: 'off' };
  try {
    await client.connect(new StdioClientTransport({ ...entry, env, stderr: 'ignore' }), {
      timeout: ANSWER_TIMEOUT_MS,
    });
    return await work(client);
  } finally {
    await client.close();
  }
}

/** Returns how many tools the entry's helper lists. */
export async function proveEntry(entry: ClientEntry): Promise<number> {
  try {
    const { tools } = await withHelper(entry, (client) =>
      client.listTools(undefined, { timeout: ANSWER_TIMEOUT_MS }),
    );
    return tools.length;
  } catch (cause) {
    throw new LociError(
      {
        code: 'SERVICE_UNAVAILABLE',
        message: `The helper did not answer (${describeError(cause)}), so the client's config was not changed.`,
        remediation: `Run it in a terminal to see why: ${[entry.command, ...entry.args].join(' ')}`,
      },
      { cause },
    );
  }
}
