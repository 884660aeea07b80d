/** One line of a transcript by Claude Code, Codex or Gemini CLI. Their makers may change them, so the unknown is passed over. */
import * as z from 'zod';
import type { ConversationDraft, TurnDraft } from './draft';

export interface Line extends Partial<Omit<ConversationDraft, 'turns' | 'mentioned'>> {
  at?: string | undefined;
  said?: Pick<TurnDraft, 'id' | 'role' | 'text'> | undefined;
  toolOutput?: unknown;
  /** The file is a subagent's, whose "user" is a model. */
  isSubagent?: boolean;
}

const text = z.string().optional().catch(undefined);
const flag = z.boolean().optional().catch(undefined);
const block = z.object({
  type: text,
  text,
  thought: flag,
  content: z.unknown().optional(),
  functionResponse: z.unknown().optional(),
});
const blocks = z
  .union([
    z.string().transform((whole): z.infer<typeof block>[] => [{ text: whole }]),
    z.array(block.catch({})),
  ])
  .catch([]);

/** What clients wrap around text that the person did not write, Loci's own included. It never begins within a sentence. */
const INSERTED =
  /(?<=(?:^|[\n>]) {0,20})<(system-reminder|hook_context|session_context|user-prompt-submit-hook|task-notification|ide_\w+|local-command-\w+|bash-std\w+|command-message|environment_context|user_instructions|user_shell_command|turn_aborted)>(?:(?!<\1>)[^])*?<\/\1>/g;
const NOT_SAID =
  /^(?:\[Request interrupted by user[^\]]*\]$|# AGENTS\.md instructions.*\s+<INSTRUCTIONS>|<bash-input>|<skill>\s*<name>[^]*<\/skill>$)/;
const COMMAND = /^<command-name>(.*?)<\/command-name>\s*(?:<command-args>([^]*)<\/command-args>)?$/;

/** A slash command counts where the person gave it words. */
export function typedWords(message: string): string {
  const typed = message.replace(INSERTED, '').trim();
  const [isCommand, name, words = ''] = COMMAND.exec(typed) ?? [];
  if (isCommand) return words.trim() && `${name} ${words.trim()}`;
  return NOT_SAID.test(typed) ? '' : typed;
}

function saidIn(
  id: string | undefined,
  role: TurnDraft['role'],
  parts: z.infer<typeof blocks>,
): Line['said'] {
  const texts = parts.flatMap((part) =>
    /^(?:\w+put_)?text$/.test(part.type ?? 'text') && !part.thought ? (part.text ?? []) : [],
  );
  const said = texts
    .map((part) => (role === 'user' ? typedWords(part) : part.trim()))
    .filter(Boolean)
    .join('\n\n');
  return said ? { id: id ?? '', role, text: said } : undefined;
}

const claudeCodeLine = z.object({
  type: z.enum(['user', 'assistant', 'attachment', 'custom-title', 'ai-title', 'summary']),
  sessionId: text,
  uuid: text,
  timestamp: text,
  cwd: text,
  gitBranch: text,
  isSidechain: flag,
  isMeta: flag,
  isCompactSummary: flag,
  isApiErrorMessage: flag,
  customTitle: text,
  aiTitle: text,
  summary: text,
  message: z.object({ model: text, content: blocks }).optional(),
  attachment: z.object({ type: text, commandMode: text, prompt: blocks }).optional(),
});

function readClaudeCode(line: z.infer<typeof claudeCodeLine>): Line {
  const { type, message, attachment, customTitle, gitBranch } = line;
  const title = customTitle ?? line.aiTitle ?? (type === 'summary' ? line.summary : undefined);
  const isSaid = !(
    line.isSidechain ||
    line.isMeta ||
    line.isCompactSummary ||
    line.isApiErrorMessage ||
    message?.model === '<synthetic>'
  );
  // What the person types while the model works is attached to that turn.
  const isQueued = attachment?.type === 'queued_command' && (attachment.commandMode ?? 'prompt') === 'prompt';
  const parts = isQueued ? attachment.prompt : (message?.content ?? []);
  return {
    client: 'Claude Code',
    session: line.sessionId,
    folder: line.cwd,
    repository: !!gitBranch && gitBranch !== 'HEAD',
    at: line.timestamp,
    title: title ? { text: title, isChosen: !!customTitle } : undefined,
    said: isSaid ? saidIn(line.uuid, type === 'assistant' ? type : 'user', parts) : undefined,
    toolOutput: parts.find((part) => part.type === 'tool_result')?.content,
  };
}

const codexLine = z.object({
  type: z.enum(['session_meta', 'response_item']),
  timestamp: text,
  payload: z.object({
    id: text,
    cwd: text,
    source: z.unknown().optional(),
    git: z.object({ repository_url: text }).optional().catch(undefined),
    role: text,
    content: blocks,
    output: z.unknown().optional(),
    internal_chat_message_metadata_passthrough: z
      .object({ content_item_kinds: z.array(z.string()) })
      .optional()
      .catch(undefined),
  }),
});

function readCodex({ type, timestamp: at, payload }: z.infer<typeof codexLine>): Line {
  const { id, role, git, source } = payload;
  if (type === 'session_meta') {
    const isSubagent = source instanceof Object && 'subagent' in source;
    return {
      client: 'Codex',
      session: id,
      folder: payload.cwd,
      repository: git?.repository_url ?? !!git,
      at,
      isSubagent,
    };
  }
  const kinds = payload.internal_chat_message_metadata_passthrough?.content_item_kinds;
  const parts = payload.content.filter(
    (_, index) => role !== 'user' || /^(?:user\.|unknown$)/.test(kinds?.[index] ?? 'unknown'),
  );
  return {
    at,
    said: role === 'user' || role === 'assistant' ? saidIn(id, role, parts) : undefined,
    toolOutput: payload.output,
  };
}

const geminiHeader = z.object({
  sessionId: z.string(),
  projectHash: z.string(),
  kind: text,
  startTime: text,
});
const geminiLine = z.object({
  type: z.enum(['user', 'gemini']),
  id: z.string(),
  timestamp: text,
  content: blocks,
  displayContent: blocks,
});

function readGemini({ type, id, timestamp: at, content, displayContent }: z.infer<typeof geminiLine>): Line {
  // The content also has the files that the person named.
  const said = saidIn(
    id,
    type === 'user' ? type : 'assistant',
    displayContent.length ? displayContent : content,
  );
  return { at, said, toolOutput: content.find((part) => part.functionResponse)?.functionResponse };
}

function parsed<Shape>(
  schema: z.ZodType<Shape>,
  value: object,
  read: (line: Shape) => Line,
): Line | undefined {
  const { data } = schema.safeParse(value);
  return data ? read(data) : undefined;
}

export function readLine(value: unknown): Line | undefined {
  if (!(value instanceof Object)) return undefined;
  if ('payload' in value) return parsed(codexLine, value, readCodex);
  if ('projectHash' in value)
    return parsed(geminiHeader, value, ({ sessionId, kind, startTime }) => ({
      client: 'Gemini CLI',
      session: sessionId,
      at: startTime,
      isSubagent: kind === 'subagent',
    }));
  if ('id' in value && !('message' in value)) return parsed(geminiLine, value, readGemini);
  return 'sessionId' in value || 'summary' in value
    ? parsed(claudeCodeLine, value, readClaudeCode)
    : undefined;
}
