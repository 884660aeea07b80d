import * as z from 'zod';
import type { Failure } from '../shared/errors';
import { operations, type Input, type OperationName, type Output, type Run } from '../shared/operations';

export interface Answer {
  /** What the model reads. */
  text: string;
  structured: Record<string, unknown>;
}

export interface Tool {
  name: string;
  description: string;
  /** Every argument that the tool understands. */
  input: z.ZodObject;
  /** `input` as JSON Schema, kept from the first call. */
  plainInput?: z.core.JSONSchema.BaseSchema;
  /** The arguments that `tools/list` shows, where that is not all: each costs every conversation tokens. */
  advertised?: readonly string[];
  output?: z.ZodObject | undefined;
  effect: 'reads' | 'adds' | 'changes';
  /** Claude Code keeps a tool behind its search unless it is told to load it. */
  alwaysLoad?: true;
  /** A host with MCP Apps shows its memories in the conversation. */
  hasView?: true;
  /** Listed only with `--extended`. */
  extended?: boolean;
  /** How a failure is put, where a peer's clients expect a shape of their own. */
  fail?: (error: Failure) => Answer;
  /** Arguments arrive in the types of `input`, and are not yet validated. `listed` is what the client sees. */
  call: (run: Run, args: Record<string, unknown>, listed?: readonly Tool[]) => Promise<Answer>;
}

export interface Resource {
  name: string;
  description: string;
  /** A URI, or an RFC 6570 template. */
  uri: string;
  /** Matches the URI without its query. Its groups are passed to `read`, decoded. */
  pattern: RegExp;
  read: (run: Run, parts: string[], query: URLSearchParams) => Promise<unknown>;
}

export interface Prompt {
  name: string;
  description: string;
  arguments?: { name: string; description: string }[];
  get: (run: Run, args: Record<string, string>) => Promise<string>;
}

/** One server's face: Loci's own, or a peer's. */
export interface Profile {
  instructions?: string | undefined;
  /** Its answers' text is written for a model, and says all that their JSON does. */
  speaksToModels?: true;
  tools: readonly Tool[];
  resources?: readonly Resource[];
  prompts?: readonly Prompt[];
  /** Runs as the person, before a stdio helper's first request that needs the store. */
  prepare?: (run: Run) => Promise<void>;
}

interface OperationTool<Name extends OperationName> extends Pick<Tool, 'output' | 'extended' | 'alwaysLoad'> {
  /** Both default to the operation's own. */
  name?: string;
  description?: string;
  effect?: Tool['effect'];
  advertised?: readonly (keyof Input<Name> & string)[];
  /** Arguments that only the app has a use for. */
  withheld?: readonly (keyof Input<Name> & string)[];
  /** Arguments that a client cannot give, as the tool passes them unless another profile says otherwise. */
  fixed?: Partial<Input<Name>>;
  answer: (output: Output<Name>, args: Input<Name>) => Answer;
}

/** A tool that is one operation, with its answer put into words. */
export function operationTool<Name extends OperationName>(operation: Name, tool: OperationTool<Name>): Tool {
  const { summary, input, writes } = operations[operation];
  const { answer, withheld = [], fixed = {}, ...rest } = tool;
  const hidden = new Set<string>([...withheld, ...Object.keys(fixed)]);
  return {
    name: operation,
    description: summary,
    input: z.object(Object.fromEntries(Object.entries(input.shape).filter(([name]) => !hidden.has(name)))),
    effect: writes ? 'changes' : 'reads',
    ...rest,
    call: async (run, args) =>
      answer(await run(operation, { ...fixed, ...args } as Input<Name>), args as Input<Name>),
  };
}
