/** A cross-encoder reads the query together with each of the best few candidates. */
import type { Memory } from '../../../shared/memory';
import type { Store } from '../../kernel/store';
import type { Corpus } from '../../search/document-rows';
import { isCode } from '../../search/words';
import type { Candidates } from './candidates';
import { type Candidate } from './candidates';
import { excerptOf } from '../../search/excerpt';
import { tryModel } from './meaning';
import { modelsFolder, type Model } from '../../search/models/catalog';
import { modelProcess } from '../../search/models/local-models';
import { withHeading } from '../../search/passages';

const MAX_RERANKED = 20;
/** Bounds the time: of long texts, fewer are read. */
export const RERANKED_TOKENS = 2_000;
const EXCERPT_LENGTH = 600;
const MAX_LOGIT = 12;

/** What it gives a good candidate that is not the answer. */
export const UNREAD_LOGIT = -4;
/** From this score on, the model takes a text to answer the query. */
export const SURE_LOGIT = 0;
/** Hardly any candidate overtakes an answer from further behind. */
const REACH = 1.5;

const signalOf = (logit: number): number => Math.min(1, Math.max(0, (logit + MAX_LOGIT) / (2 * MAX_LOGIT)));

function textOf({ db }: Store, { documents }: Corpus, candidate: Candidate): string {
  const memory = db.get<Pick<Memory, 'title' | 'content' | 'summary'>>(
    `SELECT title, content, summary FROM ${documents} WHERE row = ?`,
    [candidate.row],
  );
  if (!memory) return '';
  const own = withHeading(memory, {
    start: 0,
    text: excerptOf(memory.content, candidate, EXCERPT_LENGTH).text,
  });
  // It may answer only together with the memory that it shares a name with.
  return candidate.reachedFrom &&
    candidate.words.length < candidate.reachedFrom.seed.words.length + 1 &&
    own.length < EXCERPT_LENGTH / 2
    ? `${candidate.reachedFrom.text}\n${own}`
    : own;
}

/** The best are read in order, until one answers and those within reach of it have had their turn. */
export async function rerank(
  store: Store,
  model: Model,
  query: string,
  candidates: Candidates,
  maxTokens: number,
): Promise<void> {
  const best = candidates.ranked().slice(0, MAX_RERANKED);
  const texts = best.map((candidate) => textOf(store, candidates.corpus, candidate));
  // The model learned from prose, and makes the order of source code worse.
  if (best.length === 0 || texts.filter(isCode).length > texts.length / 2) return;
  const root = modelsFolder(store.environment);
  const counts = best.map((answer) => best.filter(({ score }) => score >= answer.score - REACH).length);
  const enough = { logit: SURE_LOGIT, counts };
  const logits = await tryModel(store, () =>
    modelProcess(store).ask('rerank', { root, model, query, texts, maxTokens, enough }),
  );
  for (const [index, logit] of logits?.entries() ?? []) {
    const candidate = best[index] as Candidate;
    candidate.logit = logit;
    candidate.signals.reranker = signalOf(logit);
  }
  // Otherwise they would seem further behind than they are, and drop out of an answer.
  if (logits?.some((logit, at) => logit >= SURE_LOGIT && counts[at] === logits.length))
    for (const { signals } of best.slice(logits.length)) signals.reranker = signalOf(UNREAD_LOGIT);
}
