/** Models live in a process of their own: it gives all its memory back by ending, and a crash harms nothing. */
import type { Tokenizer } from '@huggingface/tokenizers';
import { LociError } from '../../../shared/errors';
import { answerCalls } from '../../platform/rpc';
import { loadRuntime, openSession, type BertSession } from './bert-session';
import type { Model } from './catalog';
import { installModel } from './install';
import { unusableFolder, type Embedding, type ModelTasks } from './messages';

const MAX_PASSAGE_TOKENS = 500;
const MAX_RERANKED_QUERY_TOKENS = 48;
const MAX_RERANKED_TEXT_TOKENS = 200;

const tokenizers = new Map<string, Tokenizer>();
const sessions = new Map<string, Promise<BertSession>>();

function sessionOf(root: string, model: Model): Promise<BertSession> {
  const session = sessions.get(model.repository) ?? openSession(root, model, tokenizers);
  sessions.set(model.repository, session);
  session.catch(() => sessions.delete(model.repository));
  return session;
}

const tasks: ModelTasks = {
  async install({ root, model, hub, home }) {
    // A model that cannot run is not worth its download.
    await loadRuntime();
    const { Network } = await import('../../platform/network/network');
    const { fetch } = new Network({ home, variables: process.env });
    await installModel(root, model, { url: hub, fetch }).catch((error: unknown) => {
      throw error instanceof Error && 'syscall' in error ? new LociError(unusableFolder(root)) : error;
    });
  },

  async load({ root, model }) {
    await sessionOf(root, model);
  },

  async embed({ root, model, texts }) {
    const { tokenize, run } = await sessionOf(root, model);
    const embeddings: Embedding[] = [];
    for (const text of texts) {
      const tokens = tokenize(text, MAX_PASSAGE_TOKENS);
      const vector = await run(tokens);
      const length = Math.hypot(...vector);
      embeddings.push({ vector: vector.map((value) => value / length), tokens: tokens.length });
    }
    return embeddings;
  },

  async rerank({ root, model, query, texts, maxTokens, enough }) {
    const { tokenize, run } = await sessionOf(root, model);
    const asked = tokenize(query, MAX_RERANKED_QUERY_TOKENS);
    const logits: number[] = [];
    let spent = 0;
    let wanted = texts.length;
    for (const [at, text] of texts.entries()) {
      if (spent >= maxTokens || at >= wanted) break;
      const tokens = tokenize(text, MAX_RERANKED_TEXT_TOKENS);
      const logit = (await run(asked, tokens))[0] as number;
      logits.push(logit);
      if (logit >= enough.logit) wanted = Math.min(wanted, enough.counts[at] ?? wanted);
      spent += asked.length + tokens.length;
    }
    return logits;
  },
};

process.on(
  'message',
  answerCalls(tasks, (reply) => process.connected && process.send?.(reply)),
);
// Ctrl+C reaches every process of a terminal. The parent decides what it means.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.exit());
