/** `loci hook`: a client's event on standard input, and context for its model on standard output. */
import { existsSync } from 'node:fs';
import { readStandardInput } from './standard-input';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../core/kernel/call';
import { readEnvironment } from '../core/platform/environment';
import { logFailure } from '../core/platform/log';
import {
  HOOK_DEADLINE_MS,
  hookAnswer,
  type HookEvent,
  reminderRequest,
  sessionOf,
  textAt,
} from '../shared/hook-events';
import type { Input, Run } from '../shared/operations';
import { MCP_NAMES, type ClientId, type HookName } from '../shared/operations/clients';

const LOCK_WAIT_MS = { briefing: 200, reminders: 200, capture: 1_000 };
const CAPTURE_DEADLINE_MS = 60_000;

type Work = (run: Run) => Promise<string>;

function captureRequest(
  client: ClientId,
  event: HookEvent,
  session: string,
  folder: string,
): Input<'capture_conversation'> {
  if (client !== 'cursor') return { transcript_path: textAt(event, 'transcript_path') };
  const role = event.hook_event_name === 'beforeSubmitPrompt' ? 'user' : 'assistant';
  const id = textAt(event, 'generation_id') ?? '';
  const text = textAt(event, 'prompt', 'text') ?? '';
  const roots = Array.isArray(event.workspace_roots) ? event.workspace_roots.map(String) : [];
  return { message: { client: 'Cursor', session, id, role, text, folders: [folder, ...roots] } };
}

function workFor(client: ClientId, name: HookName, event: HookEvent, folder: string): Work | undefined {
  const session = sessionOf(event);
  // Cursor and VS Code also run Claude Code's hooks, and have their own.
  const isBorrowed = client === 'claude-code' && ('cursor_version' in event || event.source === 'new');
  if (!session || isBorrowed) return undefined;
  if (name === 'briefing') return async (run) => (await run('brief_conversation', { client, session })).text;
  if (name === 'capture')
    return (run) =>
      run('capture_conversation', captureRequest(client, event, session, folder)).then(() => '');
  const request = reminderRequest(event);
  return request && (async (run) => (await run('get_reminders', request)).text);
}

async function answer(client: ClientId, name: HookName, signal: AbortSignal): Promise<void> {
  const event = JSON.parse((await readStandardInput()).toString()) as HookEvent;
  const folder =
    (client === 'claude-code' && process.env.CLAUDE_PROJECT_DIR) ||
    (textAt(event.workspace_roots, '0') ?? textAt(event, 'cwd') ?? process.cwd());
  const work = workFor(client, name, event, folder);
  const environment = readEnvironment();
  if (!work || !existsSync(environment.databasePath)) return;
  const [{ Loci }, { detectProject }] = await Promise.all([
    import('../core/loci'),
    import('../core/model/workspace/project'),
  ]);
  const loci = new Loci(environment, { hurryMs: LOCK_WAIT_MS[name] });
  try {
    const project = detectProject(loci.store, { named: [folder] });
    // Under its name over MCP, so that what a hook shows counts as read by that client.
    const caller: Caller = {
      ...(name === 'capture'
        ? { kind: 'person', client: 'capture' }
        : { kind: 'client', client: MCP_NAMES[client] }),
      session: `hook ${sessionOf(event)}`,
      ...project,
      folder: project.workspace === null ? folder : project.folder,
    };
    const text = hookAnswer(event, await work(loci.as(caller, { signal })));
    await new Promise((written) => process.stdout.write(text, written));
  } finally {
    await loci.close();
  }
}

/** Whatever happens it ends well and in time, since a client takes some exit codes for a veto. */
export async function runHook(client: ClientId, name: HookName): Promise<never> {
  const deadlineMs = name === 'capture' ? CAPTURE_DEADLINE_MS : HOOK_DEADLINE_MS;
  if (!process.env.LOCI_LOG) process.stderr.write = () => true;
  await Promise.race([
    answer(client, name, AbortSignal.timeout(deadlineMs)).catch((error: unknown) =>
      logFailure('running a hook', error),
    ),
    sleep(deadlineMs),
  ]);
  return process.exit(0);
}
