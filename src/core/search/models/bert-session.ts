import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Tokenizer } from '@huggingface/tokenizers';
import type * as Onnx from 'onnxruntime-node';
import { describeError } from '../../../shared/describe-error';
import { LociError } from '../../../shared/errors';
import { installedFolder, type Model } from './catalog';
import { verifyModel } from './install';
import { NO_RUNTIME } from './messages';
import { GRAPH_FILE } from './onnx-writer';

const MAX_THREADS = 4;

export async function loadRuntime(): Promise<typeof Onnx> {
  // The runtime reads this when it is loaded, and has no other switch in Node.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  try {
    return ((await import('onnxruntime-node')) as unknown as { default: typeof Onnx }).default;
  } catch (error) {
    throw new LociError({ ...NO_RUNTIME, message: `${NO_RUNTIME.message} ${describeError(error)}` });
  }
}

export interface BertSession {
  tokenize: (text: string, maxTokens: number) => number[];
  /** Takes one text's tokens, or a pair's. */
  run: (first: number[], second?: number[]) => Promise<Float32Array>;
}

/** `tokenizers` holds those that other models have loaded. */
export async function openSession(
  root: string,
  model: Model,
  tokenizers = new Map<string, Tokenizer>(),
): Promise<BertSession> {
  const [{ InferenceSession, Tensor }] = await Promise.all([loadRuntime(), verifyModel(root, model)]);
  const folder = installedFolder(root, model);
  const vocabulary = model.vocabulary ?? model.repository;
  const definition = (): object =>
    JSON.parse(readFileSync(join(folder, model.tokenizer.name), 'utf8')) as object;
  const tokenizer = tokenizers.get(vocabulary) ?? new Tokenizer(definition(), {});
  tokenizers.set(vocabulary, tokenizer);
  const [opening = 0, closing = 0] = tokenizer.encode('').ids;
  const session = await InferenceSession.create(join(folder, GRAPH_FILE), {
    // The graph is fused already, and the runtime's own SkipLayerNormalization makes it half again as slow.
    graphOptimizationLevel: 'disabled',
    intraOpNumThreads: Math.max(1, Math.min(MAX_THREADS, Math.floor(availableParallelism() / 2))),
    // Every input has another length, so a remembered pattern only holds memory.
    enableMemPattern: false,
  });

  return {
    tokenize: (text, maxTokens) =>
      tokenizer.encode(text, { add_special_tokens: false }).ids.slice(0, maxTokens),
    async run(first, second) {
      const { isRoberta } = model;
      const ids = [
        opening,
        ...first,
        closing,
        ...(second ? [...(isRoberta ? [closing] : []), ...second, closing] : []),
      ];
      const input = (value: (id: number, position: number) => number): Onnx.Tensor =>
        new Tensor('int32', Int32Array.from(ids, value), [1, ids.length]);
      const { result } = await session.run({
        ids: input((id) => id),
        positions: input((_, position) => position + (isRoberta ? 2 : 0)),
        segments: input((_, position) => Number(!isRoberta && position > first.length + 1)),
      });
      return result?.data as Float32Array;
    },
  };
}
