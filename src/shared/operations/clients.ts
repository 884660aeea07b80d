import * as z from 'zod';
import { count } from '../values';
import type { OperationGroup } from './operation';

export const CLIENT_IDS = [
  'claude-desktop',
  'claude-code',
  'codex',
  'gemini-cli',
  'cursor',
  'vscode',
] as const;
export type ClientId = (typeof CLIENT_IDS)[number];

export const CLIENT_NAMES: Record<ClientId, string> = {
  'claude-desktop': 'Claude Desktop',
  'claude-code': 'Claude Code',
  codex: 'Codex',
  'gemini-cli': 'Gemini CLI',
  cursor: 'Cursor',
  vscode: 'VS Code',
};

/** As each calls itself over MCP. */
export const MCP_NAMES: Record<ClientId, string> = {
  'claude-desktop': 'claude-ai',
  'claude-code': 'claude-code',
  codex: 'codex-mcp-client',
  'gemini-cli': 'gemini-cli-mcp-client',
  cursor: 'cursor-vscode',
  vscode: 'Visual Studio Code',
};

/** A known client's id, whichever of its builds speaks, or else the name in lower case. */
export function clientIdOf(name: string): string {
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');
  const given = letters(name);
  const known = CLIENT_IDS.find((id) => given === letters(id) || given.startsWith(letters(MCP_NAMES[id])));
  return known ?? name.trim().toLowerCase();
}

export const HOOK_NAMES = ['briefing', 'reminders', 'capture'] as const;
export type HookName = (typeof HOOK_NAMES)[number];

/** One that the client supports. */
const hookSchema = z.object({ name: z.enum(HOOK_NAMES), description: z.string(), installed: z.boolean() });
export type HookStatus = z.infer<typeof hookSchema>;

const entrySchema = z.object({
  command: z.string(),
  args: z.array(z.string()),
  env: z.record(z.string(), z.string()),
});
/** How a client starts the helper. */
export type ClientEntry = z.infer<typeof entrySchema>;

const clientSchema = z.object({
  id: z.enum(CLIENT_IDS),
  name: z.string(),
  file: z.string(),
  installed: z.boolean(),
  /** `broken` has an entry that cannot reach this store. `unreadable` has a file that cannot be parsed. */
  state: z.enum(['connected', 'not_connected', 'broken', 'unreadable']),
  problem: z.object({ message: z.string(), remediation: z.string() }).nullable(),
  hooks: z.array(hookSchema),
  last_briefed_at: z.string().nullable(),
});
export type ClientStatus = z.infer<typeof clientSchema>;

const path = z.string().min(1).max(4096);
const target = z.object({
  client: z.enum(CLIENT_IDS),
  project: path.optional().describe("A project's folder, to change its config instead of the user's."),
  file: path.optional().describe("Another config file in this client's format."),
});
export type ClientTarget = z.infer<typeof target>;

const fileChange = z.object({
  file: z.string(),
  changed: z.boolean(),
  /** The copy of the file as it was. */
  backup: z.string().nullable(),
});
export type FileChange = z.infer<typeof fileChange>;

/** Of the file with the entry. `hooks_file` is set where the hooks have one of their own. */
const change = fileChange.extend({ name: z.string(), hooks_file: fileChange.nullable() });

export const clientsOperations = {
  list_clients: {
    summary: 'The AI clients that Loci can connect to, the state of each, and the entry for any other.',
    input: z.object({}),
    output: z.object({ clients: z.array(clientSchema), entry: entrySchema }),
    writes: false,
    personOnly: true,
  },
  connect_client: {
    summary: "Adds Loci and its hooks to a client's config, after proving that the entry starts the helper.",
    /** A hook that is not named stays as it was chosen before, and is installed the first time. */
    input: target.extend({ hooks: z.partialRecord(z.enum(HOOK_NAMES), z.boolean()).default({}) }),
    output: change.extend({ tools: count, hooks: z.array(hookSchema), next_step: z.string() }),
    writes: true,
    personOnly: true,
  },
  disconnect_client: {
    summary: "Takes Loci and its hooks out of a client's config.",
    input: target,
    output: change,
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;
