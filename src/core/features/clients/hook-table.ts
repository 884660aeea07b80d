/** The hooks that each client gets, in the shape of its own config. */
import { HOOK_TOOL } from '../../../shared/hook-events';
import { isObject } from '../../../shared/is-object';
import {
  HOOK_NAMES,
  type ClientId,
  type HookName,
  type HookStatus,
} from '../../../shared/operations/clients';

export interface Hook {
  name: HookName;
  event: string;
  matcher?: string;
  /** Calls the running helper with these parts of the event, which spares starting a process and loading the models. */
  input?: Record<string, unknown>;
  async?: true;
  /** Where the client allows less than is usual. */
  timeoutSeconds?: number;
}

export interface HookSupport {
  hooks: Hook[];
  /** Whether handlers lie in groups, each with its matcher. */
  isGrouped: boolean;
  isInMs?: true;
  /** What its file must say of itself. */
  header?: Record<string, unknown>;
}

const TIMEOUT_SECONDS = 10;

const fields = (...names: string[]): Record<string, string> =>
  Object.fromEntries(['hook_event_name', 'session_id', ...names].map((name) => [name, `\${${name}}`]));
/** A subagent has a context of its own, and must not use up the conversation's reminders. */
const ofAgent = { session_id: '${session_id}${agent_id}' };

export const HOOK_SUPPORT: Partial<Record<ClientId, HookSupport>> = {
  'claude-code': {
    isGrouped: true,
    hooks: [
      { name: 'briefing', event: 'SessionStart' },
      { name: 'reminders', event: 'UserPromptSubmit', input: fields('prompt') },
      { name: 'reminders', event: 'PostToolUseFailure', input: { ...fields('error'), ...ofAgent } },
      {
        name: 'reminders',
        event: 'PostToolUse',
        matcher: 'Edit|Write|NotebookEdit',
        input: {
          ...fields('tool_name'),
          ...ofAgent,
          tool_input: { file_path: '${tool_input.file_path}${tool_input.notebook_path}' },
        },
      },
      { name: 'capture', event: 'Stop', async: true },
      { name: 'capture', event: 'SessionEnd' },
    ],
  },
  codex: {
    isGrouped: true,
    hooks: [
      { name: 'briefing', event: 'SessionStart' },
      { name: 'reminders', event: 'UserPromptSubmit', input: fields('prompt') },
      {
        name: 'reminders',
        event: 'PostToolUse',
        matcher: '^(Bash|apply_patch)$',
        input: fields('tool_name', 'tool_input', 'tool_response'),
      },
      { name: 'capture', event: 'Stop' },
      { name: 'capture', event: 'SessionEnd', timeoutSeconds: 3 },
    ],
  },
  'gemini-cli': {
    isGrouped: true,
    isInMs: true,
    hooks: [
      { name: 'briefing', event: 'SessionStart' },
      { name: 'reminders', event: 'BeforeAgent' },
      { name: 'reminders', event: 'AfterTool', matcher: '^(run_shell_command|write_file|replace)$' },
      { name: 'capture', event: 'AfterAgent' },
      { name: 'capture', event: 'SessionEnd' },
    ],
  },
  cursor: {
    isGrouped: false,
    header: { version: 1 },
    hooks: [
      { name: 'briefing', event: 'sessionStart' },
      { name: 'reminders', event: 'postToolUse', matcher: 'Write' },
      { name: 'capture', event: 'beforeSubmitPrompt' },
      { name: 'capture', event: 'afterAgentResponse' },
    ],
  },
  vscode: {
    isGrouped: false,
    hooks: [
      { name: 'briefing', event: 'SessionStart' },
      { name: 'reminders', event: 'PostToolUse' },
    ],
  },
};

function describe(name: HookName, { hooks }: HookSupport): string {
  if (name === 'briefing')
    return 'Gives the model your rules, what is open, and where the last conversation stopped, when a conversation starts.';
  if (name === 'capture')
    return 'Keeps what you and the model say, on this device, so that it can be recalled. It leaves out tool output, and masks the credentials that it recognises.';
  return hooks.filter((hook) => hook.name === name).length > 1
    ? 'Adds up to three memories that clearly bear on your prompt, on an error, or on a file that is being edited.'
    : 'Adds your notes on a file when it is first edited.';
}

export function describeHooks(client: ClientId, installed: ReadonlySet<HookName>): HookStatus[] {
  const support = HOOK_SUPPORT[client];
  const names = new Set(support?.hooks.map(({ name }) => name));
  return [...names].map((name) => ({
    name,
    description: describe(name, support as HookSupport),
    installed: installed.has(name),
  }));
}

/** The items of each event's list. */
export function hookItems(
  { hooks, isGrouped, isInMs }: HookSupport,
  chosen: ReadonlySet<HookName>,
  commandFor: (name: HookName) => object,
): [event: string, item: object][] {
  return hooks
    .filter(({ name }) => chosen.has(name))
    .map(({ name, event, matcher, input, async, timeoutSeconds = TIMEOUT_SECONDS }) => {
      const handler = {
        ...(input
          ? { type: 'mcp_tool', server: 'loci', tool: HOOK_TOOL, input }
          : { type: 'command', ...commandFor(name) }),
        timeout: timeoutSeconds * (isInMs ? 1_000 : 1),
        ...(async && { async }),
      };
      return [event, { ...(matcher && { matcher }), ...(isGrouped ? { hooks: [handler] } : handler) }];
    });
}

/** Which of Loci's hooks a handler in a config is, if any. */
export function nameOfHandler(handler: unknown): HookName | undefined {
  const { tool, command } = isObject(handler) ? handler : {};
  if (tool === HOOK_TOOL) return 'reminders';
  return HOOK_NAMES.find(
    (name) =>
      typeof command === 'string' && new RegExp(`loci[\\w.-]*' hook [a-z-]+ ${name}\\b`).test(command),
  );
}
