/** One conversation of ChatGPT's or Claude's data export. */
import * as z from 'zod';
import { parseInstant } from '../../../shared/values';
import type { ConversationDraft, TurnDraft } from './draft';

const text = z.string().optional().catch(undefined);
/** In seconds, or in milliseconds. */
const unixTime = z
  .number()
  .min(0)
  .max(1e14)
  .transform((value) => new Date(value > 1e11 ? value : value * 1_000).toISOString());
const time = z
  .union([unixTime, z.string().transform(parseInstant)])
  .nullish()
  .catch(undefined);

const chatGptMessage = z.object({
  id: text,
  author: z.object({ role: z.enum(['user', 'assistant']) }),
  create_time: time,
  // Anything else is addressed to a tool.
  recipient: z.literal('all').nullish(),
  content: z.object({
    content_type: z.enum(['text', 'multimodal_text']),
    parts: z.array(z.union([z.string(), z.object({ text }).transform((part) => part.text)]).catch(undefined)),
  }),
  metadata: z.object({ is_visually_hidden_from_conversation: z.literal(false).nullish() }).nullish(),
});

const chatGptConversation = z.object({
  id: text,
  conversation_id: text,
  title: text,
  create_time: time,
  mapping: z.record(
    z.string(),
    z.object({ parent: text, message: chatGptMessage.optional().catch(undefined) }),
  ),
});

const claudeConversation = z.object({
  uuid: z.string(),
  name: text,
  created_at: time,
  chat_messages: z.array(
    z
      .object({
        uuid: text,
        sender: z.enum(['human', 'assistant']),
        created_at: time,
        text,
        content: z.array(z.object({ type: text, text })).catch([]),
        attachments: z.array(z.object({ file_name: text, extracted_content: text })).catch([]),
      })
      .optional()
      .catch(undefined),
  ),
});

/** Claude turns a long paste into an attachment. */
const PASTED = /^(?:paste(?:-\d+)?\.txt)?$/;
/** ChatGPT marks its citations with private characters. */
const CITATION = /\uE200[^\uE200\uE201]*\uE201/g;

type Message = Omit<TurnDraft, 'at'> & { at: string | null | undefined };

/** A message with no time, or with an earlier one than the last, keeps its place. */
function toDraft(
  client: string,
  session: string,
  title: string | undefined,
  startedAt: Message['at'],
  messages: Message[],
): ConversationDraft {
  const said = messages.filter((message) => message.text.trim());
  let last = said.find(({ at }) => at)?.at ?? startedAt ?? new Date(0).toISOString();
  const turns = said.map((message) => {
    if (message.at && message.at > last) last = message.at;
    return { ...message, text: message.text.trim(), at: last };
  });
  return {
    client,
    session,
    title: title ? { text: title, isChosen: true } : undefined,
    turns,
    mentioned: [],
  };
}

/** Each node with its time, which is never before that of the one that it answers, and may be empty. */
function inOrderOfTime(
  mapping: z.infer<typeof chatGptConversation>['mapping'],
): [node: string, at: string][] {
  const nodes = new Map(Object.entries(mapping));
  const times = new Map<string, string>();
  for (const name of nodes.keys()) {
    const unseen = new Set<string>();
    let node: string | undefined = name;
    for (; node && !times.has(node) && !unseen.has(node); node = nodes.get(node)?.parent) unseen.add(node);
    let latest = times.get(node ?? '') ?? '';
    for (const each of [...unseen].reverse()) {
      const own = nodes.get(each)?.message?.create_time ?? '';
      if (own > latest) latest = own;
      times.set(each, latest);
    }
  }
  return [...times].sort(([, a], [, b]) => a.localeCompare(b));
}

/** An edited prompt leaves a branch behind, which was said too. */
function readChatGpt({
  mapping,
  title,
  create_time,
  id,
  conversation_id,
}: z.infer<typeof chatGptConversation>): ConversationDraft {
  const messages = inOrderOfTime(mapping).flatMap(([node, at]) => {
    const message = mapping[node]?.message;
    if (!message) return [];
    const said = message.content.parts.filter(Boolean).join('\n\n').replace(CITATION, '');
    return { id: message.id ?? node, role: message.author.role, at: at || undefined, text: said };
  });
  return toDraft('ChatGPT', conversation_id ?? id ?? `${create_time} ${title}`, title, create_time, messages);
}

function readClaude({
  uuid,
  name,
  created_at,
  chat_messages,
}: z.infer<typeof claudeConversation>): ConversationDraft {
  const messages = chat_messages
    .filter((message) => !!message)
    .map((message): Message => {
      // Where there are blocks, `text` also has the thinking.
      const blocks = message.content.filter(({ type }) => type === 'text').map((block) => block.text);
      const pasted = message.attachments.filter(({ file_name = '' }) => PASTED.test(file_name));
      const said = [
        ...(message.content.length ? blocks : [message.text]),
        ...pasted.map(({ extracted_content }) => extracted_content),
      ]
        .filter(Boolean)
        .join('\n\n');
      return {
        id: message.uuid ?? '',
        role: message.sender === 'human' ? 'user' : 'assistant',
        at: message.created_at,
        text: said,
      };
    });
  return toDraft('Claude', uuid, name, created_at, messages);
}

export function readExported(value: unknown): ConversationDraft | undefined {
  const { data: fromChatGpt } = chatGptConversation.safeParse(value);
  if (fromChatGpt) return readChatGpt(fromChatGpt);
  const { data: fromClaude } = claudeConversation.safeParse(value);
  return fromClaude && readClaude(fromClaude);
}
