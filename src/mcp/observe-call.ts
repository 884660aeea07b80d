/** Reads what a tool did from the operations that it ran, so that every profile is observed alike. */
import type { Failure } from '../shared/errors';
import { operations, type Input, type OperationName, type Run } from '../shared/operations';
import type { Role } from '../shared/operations/learning';
import { isNestedTooDeeply } from '../shared/parse-input';
import { shorten } from '../shared/title';
import type { Tool } from './tool';

/** Over HTTP the core is another thread, which may be busy. The answer then goes without advice. */
const ADVICE_TIMEOUT_MS = 20;
const MAX_MEMORIES_READ = 100;

const ROLES: Partial<Record<OperationName, Role>> = {
  store_memory: 'stored',
  get_memory: 'opened',
  touch_memory: 'opened',
  observe_memory_usage: 'opened',
  create_relationship: 'linked',
  delete_memory: 'trashed',
  restore_memory: 'restored',
};

/** The places where operations name memories. */
interface Names {
  memory_id?: string;
  memory_ids?: string[];
  memory?: { id: string };
  memories?: { id: string }[];
  relationship?: { from_memory_id: string; to_memory_id: string };
  created?: boolean;
}

function idsIn({ memory, memories, memory_id, memory_ids, relationship }: Names): string[] {
  const ends = relationship ? [relationship.from_memory_id, relationship.to_memory_id] : [];
  const listed = Array.isArray(memories) ? memories.map(({ id }) => id) : [];
  return [memory?.id ?? memory_id ?? [], memory_ids ?? [], listed, ends].flat();
}

export class Observation {
  private readonly startMs = performance.now();
  private readonly memories = new Map<string, Role>();
  private query: string | undefined;

  constructor(private readonly direct: Run) {}

  /** What the tool is given. */
  readonly run = (async (name, input) => {
    const output = await this.direct(name, input);
    this.note(name, input, output as Names);
    return output;
  }) as Run;

  /** Returns a line for the answer, if learning has one. Never throws. */
  async report(
    request: { name: string; arguments?: Record<string, unknown> | undefined },
    tool: Tool | undefined,
    { failure, advisable }: { failure?: Failure; advisable: string[] },
  ): Promise<string | null> {
    const found = this.query === undefined || this.memories.size > 0 ? 'success' : 'empty';
    const given = request.arguments ?? {};
    const report: Input<'record_call'> = {
      tool_name: shorten(request.name, 100),
      effect: tool?.effect ?? null,
      arguments: failure && isNestedTooDeeply({ given }) ? {} : given,
      duration_ms: performance.now() - this.startMs,
      outcome: failure ? 'failure' : found,
      error:
        failure &&
        [failure.code, /^\w{1,40}/.exec(String(failure.context?.parameter ?? ''))].join(' ').trim(),
      query: this.query,
      memories: [...this.memories].map(([id, role]) => ({ id, role })),
      advisable,
    };
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ADVICE_TIMEOUT_MS, null);
      this.direct('record_call', report)
        .then(({ advice }) => resolve(advice))
        // The core has logged the cause.
        .catch(() => resolve(null))
        .finally(() => clearTimeout(timer));
    });
  }

  private note(name: OperationName, input: object, output: Names): void {
    const { writes } = operations[name];
    const { query, count_use, memory_ids } = input as { query?: unknown; count_use?: boolean } & Names;
    const isSearch = !writes && typeof query === 'string' && (!!output.memories || !!output.memory_ids);
    if (isSearch && query.trim()) this.query = query;
    let role = ROLES[name] ?? (writes ? 'updated' : 'listed');
    if (isSearch) role = 'recalled';
    else if (count_use === false || output.created === false) role = 'listed';
    const ids = [...idsIn(output), ...(name === 'merge_memories' ? (memory_ids ?? []) : [])];
    for (const id of writes ? ids : ids.slice(0, MAX_MEMORIES_READ)) {
      const held = this.memories.get(id);
      if (!held || held === 'listed' || (writes && held === 'opened')) this.memories.set(id, role);
    }
  }
}
