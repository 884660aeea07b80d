import { PassThrough } from 'node:stream';
import { ProtocolErrorCode, type JSONRPCMessage, type RequestId } from '@modelcontextprotocol/server';
import { StdioServerTransport } from '@modelcontextprotocol/server/stdio';
import { hasTooManyValues, TOO_MANY_VALUES } from '../shared/json-size';
import { MAX_JSON_VALUES, MAX_REQUEST_BYTES } from '../shared/limits';

const NEWLINE = 0x0a;
const EDGE_BYTES = 200;
const DRAIN_TIMEOUT_MS = 5_000;
const ID = String.raw`"id"\s*:\s*(\d+|"[^"\\]*")`;
/** Clients write a request's id either before its parameters or last. */
const ID_AT_EDGE = [
  new RegExp(String.raw`^\s*\{[^{]*${ID}`),
  new RegExp(String.raw`${ID}[^{}]*\}\s*$`),
] as const;

/**
 * The SDK's transport, with two differences. An oversized request gets an error and does not end the
 * connection. And when the client closes its end, what it already asked is answered first.
 */
export class ForgivingStdioTransport extends StdioServerTransport {
  /** Settles when the client has gone and has had its answers. */
  readonly finished: Promise<void>;
  private readonly wholeLines: PassThrough;
  private readonly unanswered = new Set<RequestId | undefined>();
  private line: Buffer[] = [];
  private lineBytes = 0;
  private clientLeft = false;
  private finish = (): void => {};

  constructor() {
    const wholeLines = new PassThrough();
    super(wholeLines, process.stdout, { maxBufferSize: MAX_REQUEST_BYTES * 2 });
    this.wholeLines = wholeLines;
    this.finished = new Promise((resolve) => (this.finish = resolve));
    // Each answer that waits for the pipe adds a listener, and a client may ask many things at once.
    process.stdout.setMaxListeners(0);
  }

  override async start(): Promise<void> {
    const deliver = this.onmessage;
    this.onmessage = (message) => {
      if ('method' in message && 'id' in message && message.method !== 'subscriptions/listen')
        this.unanswered.add(message.id);
      // A cancelled request gets no answer.
      if ('method' in message && message.method === 'notifications/cancelled')
        this.unanswered.delete(message.params?.requestId as RequestId | undefined);
      deliver?.(message);
    };
    await super.start();
    process.stdout.on('error', () => this.finish());
    process.stdin.on('data', (chunk: Buffer) => this.receive(chunk));
    process.stdin.on('close', () => this.onClientLeft()).on('end', () => this.onClientLeft());
  }

  override async send(message: JSONRPCMessage): Promise<void> {
    await super.send(message);
    if (!('method' in message)) this.unanswered.delete(message.id);
    this.finishIfDrained();
  }

  private finishIfDrained(): void {
    if (this.clientLeft && this.unanswered.size === 0) process.stdout.write('', () => this.finish());
  }

  private onClientLeft(): void {
    if (this.lineBytes) this.receive(Buffer.of(NEWLINE));
    setTimeout(() => this.finish(), DRAIN_TIMEOUT_MS).unref();
    setImmediate(() => {
      this.clientLeft = true;
      this.finishIfDrained();
    });
  }

  private receive(chunk: Buffer): void {
    for (let start = 0; start < chunk.length;) {
      const end = chunk.indexOf(NEWLINE, start) + 1 || chunk.length;
      this.line.push(chunk.subarray(start, end));
      this.lineBytes += end - start;
      // Of an oversized line only the edges are kept, to find its id.
      if (this.lineBytes > MAX_REQUEST_BYTES) this.line.splice(2, this.line.length - 4);
      if (chunk[end - 1] === NEWLINE) this.endLine();
      start = end;
    }
  }

  private endLine(): void {
    const line = Buffer.concat(this.line);
    const isOversized = this.lineBytes > MAX_REQUEST_BYTES;
    [this.line, this.lineBytes] = [[], 0];
    if (!isOversized && !(line.length > MAX_JSON_VALUES && hasTooManyValues(line.toString('latin1'))))
      return void this.wholeLines.write(line);
    const id =
      ID_AT_EDGE[0].exec(line.subarray(0, EDGE_BYTES).toString())?.[1] ??
      ID_AT_EDGE[1].exec(line.subarray(-EDGE_BYTES).toString())?.[1];
    const fault = isOversized ? `is over the limit of ${MAX_REQUEST_BYTES / 2 ** 20} MB` : TOO_MANY_VALUES;
    const message = `LIMIT_EXCEEDED: The request ${fault}. Split it into smaller ones. Nothing was changed.`;
    const error = { code: ProtocolErrorCode.InvalidRequest, message };
    const requestId = id?.startsWith('"') ? id.slice(1, -1) : id && Number(id);
    this.send({ jsonrpc: '2.0', id: requestId, error }).catch(() => this.finish());
  }
}
