import type { Failure } from '../../../shared/errors';
import type { Model } from './catalog';

export interface Embedding {
  /** Of length 1. */
  vector: Float32Array;
  tokens: number;
}

/** What the model process does, for the models in the folder `root`. */
export interface ModelTasks {
  install: (request: { root: string; model: Model; hub: string; home: string }) => Promise<void>;
  load: (request: { root: string; model: Model }) => Promise<void>;
  embed: (request: { root: string; model: Model; texts: string[] }) => Promise<Embedding[]>;
  /** Logits for the texts in order, until `maxTokens` are spent. A text that scores `enough.logit` ends it sooner. */
  rerank: (request: {
    root: string;
    model: Model;
    query: string;
    texts: string[];
    maxTokens: number;
    /** `counts` has, for each text, how many are to be read in all if that one scores so. */
    enough: { logit: number; counts: number[] };
  }) => Promise<number[]>;
}

export const NO_RUNTIME: Failure = {
  code: 'SERVICE_UNAVAILABLE',
  message: 'The model runtime, onnxruntime-node, cannot be loaded here.',
  remediation:
    'Install Loci again with ONNXRUNTIME_NODE_INSTALL=skip set. On Windows it needs the Microsoft Visual C++ Redistributable.',
};

export const UNSUPPORTED_MAC: Failure = {
  code: 'SERVICE_UNAVAILABLE',
  message: 'Recall by meaning needs Apple silicon and macOS 14, so this Mac recalls by words alone.',
  remediation: 'On Apple silicon, update macOS and use the arm64 build of Loci or Node.',
};

export const NO_PROCESS: Failure = {
  code: 'SERVICE_UNAVAILABLE',
  message: 'Models cannot run inside the app that hosts this helper.',
  remediation: 'Connect with `loci connect claude-desktop` in place of the bundle.',
};

export const unusableFolder = (root: string): Failure => ({
  code: 'STORAGE_PERMISSION',
  message: 'The folder for models cannot be written, or its disk is full.',
  remediation: 'Free some space, or set LOCI_MODELS to a folder that can be written. Then run `loci index`.',
  context: { file: root },
});
