/** A device's syncs, which move only when told to: one message or one crash at a time. */
import type { Fetch } from '../../../src/core/platform/runtime';
import { LociError } from '../../../src/shared/errors';
import type { SimulatedCore } from './device';
import type { SimulatedRemote } from './remote';

export interface SyncPlan {
  /** How often the remote first finds a page too large. Each time halves it, and ten leave one row. */
  refusals: number;
  crashAtCommit: number;
}

const responseOf = (status: number, text: string) =>
  ({
    ok: status === 200,
    status,
    headers: { get: () => null },
    body: [Buffer.from(text)],
  }) as unknown as Response;

/** Only one device runs at a time, so a request is that one's. */
let active: Line | undefined;

export const simulatedFetch: Fetch = (url, { body }) => active!.carry(url, body!);

export class Line {
  isCutOff = false;
  /** How many requests have left the device. */
  requests = 0;
  /** Whether the last sync ended in a lost message or a crash. */
  wasStopped = false;
  private running: AbortController | undefined;
  private refusals = 0;
  private commitsUntilCrash = Infinity;
  private inTransit: ((arrives: boolean) => void) | undefined;
  private still = { resolve: () => {}, reject: (_error: unknown) => {} };

  constructor(
    private readonly core: SimulatedCore,
    private readonly remotes: readonly SimulatedRemote[],
    private readonly onSend: (remote: SimulatedRemote, body: string) => void,
  ) {}

  get isSyncing(): boolean {
    return this.running !== undefined;
  }

  async carry(url: string, body: string): Promise<Response> {
    const remote = this.remotes.find((each) => url.startsWith(`${each.url}/`))!;
    this.requests++;
    try {
      this.onSend(remote, body);
    } catch (error) {
      this.still.reject(error);
      this.running?.abort();
      throw error;
    }
    if (this.refusals-- > 0) return responseOf(413, '');
    await this.travel();
    const answer = remote.answer(body);
    await this.travel();
    return responseOf(200, answer);
  }

  /** Starts an operation that uses the network, and returns when its first request is under way. */
  start(operation: (signal: AbortSignal) => Promise<unknown>, plan?: SyncPlan): Promise<void> {
    const running = new AbortController();
    this.running = running;
    this.refusals = plan?.refusals ?? 0;
    const still = this.untilStill();
    this.commitsUntilCrash = plan?.crashAtCommit ?? Infinity;
    operation(running.signal).then(
      () => this.end(),
      (error: unknown) =>
        this.end(error instanceof LociError && error.code === 'CANCELLED' ? undefined : error),
    );
    return still;
  }

  /** Lets the request or the reply that is under way arrive, or loses it. */
  advance(arrives: boolean): Promise<void> {
    const still = this.untilStill();
    this.inTransit!(arrives && !this.isCutOff);
    return still;
  }

  async finish(arrives: boolean): Promise<void> {
    while (this.isSyncing) await this.advance(arrives);
  }

  private end(error?: unknown): void {
    this.wasStopped = this.running!.signal.aborted;
    this.running = undefined;
    if (error) this.still.reject(error);
    else this.still.resolve();
  }

  /** A lost message and a crash both end the sync at once, which leaves what its last commit left. */
  private travel(): Promise<void> {
    return new Promise((arrive, lose) => {
      this.inTransit = (arrives) => {
        if (arrives) return arrive();
        this.running!.abort();
        lose(new Error('lost'));
      };
      this.still.resolve();
    });
  }

  private untilStill(): Promise<void> {
    // oxlint-disable-next-line typescript/no-this-alias
    active = this;
    this.core.onCommit(() => --this.commitsUntilCrash < 0 && this.running?.abort());
    return new Promise<void>((resolve, reject) => (this.still = { resolve, reject })).finally(() =>
      this.core.onCommit(undefined),
    );
  }
}
