import { fork, type ChildProcess } from 'node:child_process';
import { describeError } from '../../../shared/describe-error';
import { fromOutcome, type Failure } from '../../../shared/errors';
import { builtFile } from '../../platform/built-files';
import { readVariable, type Variables } from '../../platform/environment';
import { RpcClient } from '../../platform/rpc';
import type { ModelTasks } from './messages';

const DEFAULT_IDLE_SECONDS = 60;
const MAX_IDLE_SECONDS = 86_400;
/** MCP clients give up after a minute, and should have an answer by words before that. */
const ANSWER_TIMEOUT_MS = 40_000;

const STOPPED: Failure = {
  code: 'SERVICE_UNAVAILABLE',
  message: 'The process that runs the models stopped.',
  remediation: 'Run `loci index` to try again. If it repeats, the machine may be short of memory.',
};

/** Starts the model process on first need, and ends it when idle. It never keeps its parent alive. */
export class ModelProcess {
  private child: ChildProcess | undefined;
  private idle: NodeJS.Timeout | undefined;
  private readonly client = new RpcClient<ModelTasks>((message) => this.child?.send(message));

  constructor(private readonly variables: Variables) {}

  async ask<Task extends keyof ModelTasks>(
    task: Task,
    request: Parameters<ModelTasks[Task]>[0],
  ): Promise<Awaited<ReturnType<ModelTasks[Task]>>> {
    clearTimeout(this.idle);
    const child = (this.child ??= this.start());
    child.ref();
    child.channel?.ref();
    // A download watches its own progress.
    const timeout = task === 'install' ? undefined : setTimeout(() => this.stop(), ANSWER_TIMEOUT_MS);
    const outcome = await this.client.call(task, request);
    clearTimeout(timeout);
    if (this.client.isIdle) this.rest();
    return fromOutcome(outcome);
  }

  stop(failure = STOPPED): void {
    this.child?.kill();
    this.child = undefined;
    this.client.failPending(failure);
  }

  private start(): ChildProcess {
    const child = fork(builtFile('cli', 'model-process.js'), {
      env: { ...this.variables, ELECTRON_RUN_AS_NODE: '1' },
      execArgv: ['--max-semi-space-size=2'],
      serialization: 'advanced',
      // The parent's stdout may carry a protocol.
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const ended = (cause: string): void => {
      if (this.child === child)
        this.stop({ ...STOPPED, message: `${STOPPED.message} It ended with ${cause}.` });
    };
    return child
      .on('message', this.client.receive)
      .on('exit', (code, signal) => ended(signal ?? `code ${code}`))
      .on('error', (error) => ended(describeError(error)));
  }

  private rest(): void {
    const wanted = Number(readVariable(this.variables, 'LOCI_MODEL_IDLE_SECONDS'));
    const seconds = wanted > 0 ? Math.min(wanted, MAX_IDLE_SECONDS) : DEFAULT_IDLE_SECONDS;
    this.child?.unref();
    this.child?.channel?.unref();
    clearTimeout(this.idle);
    this.idle = setTimeout(() => this.stop(), seconds * 1000).unref();
  }
}
