import type { Readable, Writable } from 'node:stream';
import { ErrorCodes, ResponseError, StreamMessageReader, type Message } from 'vscode-jsonrpc/node';
import { messageOf, UserError } from '../util/errors';
import { logError } from '../util/log';

/** LSP's own error codes. */
export const REQUEST_CANCELLED = -32800;
export const CONTENT_MODIFIED = -32801;
export const REQUEST_FAILED = -32803;

type Id = number | string;

interface Incoming extends Message {
  id?: Id | null;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
}

/** A result that nothing has needed to read. Passing the bytes on saves parsing and printing them. */
export class RawJson {
  constructor(readonly bytes: Buffer) {}
}

export function parsed<T>(result: unknown): T {
  return (result instanceof RawJson ? JSON.parse(result.bytes.toString()) : result) as T;
}

/** clangd prints keys in order, so its answers all start alike. */
const ANSWER_START = /^\{"id":(\d+),"jsonrpc":"2\.0","result":/;
const MAX_ANSWER_START_BYTES = 48;
const CLOSING_BRACE = '}'.charCodeAt(0);

function decode(body: Uint8Array): Promise<Incoming> {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const head = bytes.toString('latin1', 0, MAX_ANSWER_START_BYTES);
  const [start, id] = ANSWER_START.exec(head) ?? [];
  if (start && bytes.at(-1) === CLOSING_BRACE) {
    return Promise.resolve({
      jsonrpc: '2.0',
      id: Number(id),
      result: new RawJson(bytes.subarray(start.length, -1)),
    });
  }
  return Promise.resolve(JSON.parse(bytes.toString()) as Incoming);
}

function errorAnswerOf(error: unknown): Incoming['error'] {
  if (error instanceof ResponseError) return error.toJson();
  const code = error instanceof UserError ? REQUEST_FAILED : ErrorCodes.InternalError;
  return { code, message: messageOf(error) };
}

export interface Handlers {
  request(method: string, params: unknown, signal: AbortSignal): unknown;
  notification(method: string, params: unknown): void;
  /** Stands between each request of ours and `send`, which it must call at once. A result may be a `RawJson`. */
  exchange?(method: string, params: unknown, send: (params: unknown) => Promise<unknown>): Promise<unknown>;
}

/**
 * One end of a JSON-RPC connection. Every request, in either direction, gets exactly one answer.
 *
 * Only the reader is vscode-jsonrpc's. Its connection parses and prints every result, which adds 4 ms to a 13 ms
 * completion.
 */
export class Connection {
  private readonly outgoing = new Map<Id, (answer: Omit<Incoming, 'jsonrpc'>) => void>();
  private readonly incoming = new Map<Id, AbortController>();
  private readonly reader: StreamMessageReader;
  private closedBy: ResponseError | undefined;
  private nextId = 1;

  /** Only clangd's answers are known to hold nothing after `result`, so `fromClangd` turns on `RawJson`. */
  constructor(
    input: Readable,
    private readonly output: Writable,
    private readonly handlers: Handlers,
    fromClangd = false,
  ) {
    this.reader = new StreamMessageReader(
      input,
      fromClangd ? { contentTypeDecoder: { name: 'application/json', decode } } : undefined,
    );
    this.reader.partialMessageTimeout = 0;
    this.reader.onError(logError);
    this.reader.listen((message) => this.receive(message));
    // The other side's end is noticed by whoever owns the streams.
    output.on('error', () => {});
  }

  get pending(): number {
    return this.outgoing.size;
  }

  notify(method: string, params?: unknown): void {
    this.send({ method, params });
  }

  async request<T>(method: string, params?: unknown, ...signals: AbortSignal[]): Promise<T> {
    return parsed<T>(await this.relay(method, params, ...signals));
  }

  /** Like `request`, but the result may be a `RawJson`. */
  relay(method: string, params: unknown, ...signals: AbortSignal[]): Promise<unknown> {
    const send = (sent: unknown) => this.ask(method, sent, signals);
    return this.handlers.exchange?.(method, params, send) ?? send(params);
  }

  private ask(method: string, params: unknown, signals: AbortSignal[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.closedBy) throw this.closedBy;
      for (const signal of signals) signal.throwIfAborted();
      const id = this.nextId;
      this.nextId++;
      const finish = () => {
        this.outgoing.delete(id);
        for (const signal of signals) signal.removeEventListener('abort', cancel);
      };
      const cancel = (event: Event) => {
        finish();
        this.notify('$/cancelRequest', { id });
        reject((event.target as AbortSignal).reason as Error);
      };
      this.outgoing.set(id, ({ result, error }) => {
        finish();
        if (error) reject(new ResponseError(error.code, error.message, error.data));
        else resolve(result);
      });
      this.send({ id, method, params });
      for (const signal of signals) signal.addEventListener('abort', cancel);
    });
  }

  /** Fails what we asked with `error`, and stops the work on what we were asked. */
  close(error: ResponseError): void {
    this.closedBy ??= error;
    this.reader.dispose();
    for (const settle of this.outgoing.values()) settle({ error });
    for (const controller of this.incoming.values()) controller.abort(error);
  }

  private receive({ id, method, params, result, error }: Incoming): void {
    if (this.closedBy) return;
    if (method === undefined) {
      this.outgoing.get(id!)?.({ result, error });
    } else if (id !== undefined && id !== null) {
      void this.answer(id, method, params);
    } else if (method === '$/cancelRequest') {
      const cancelled = this.incoming.get((params as { id: Id }).id);
      cancelled?.abort(new ResponseError(REQUEST_CANCELLED, 'cancelled'));
    } else {
      this.handlers.notification(method, params);
    }
  }

  private async answer(id: Id, method: string, params: unknown): Promise<void> {
    const controller = new AbortController();
    this.incoming.set(id, controller);
    try {
      const result = (await this.handlers.request(method, params, controller.signal)) ?? null;
      if (result instanceof RawJson) {
        const head = Buffer.from(`{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":`);
        this.write(head, result.bytes, Buffer.from('}'));
      } else {
        this.send({ id, result });
      }
    } catch (error) {
      if (!(error instanceof ResponseError || error instanceof UserError)) logError(error);
      this.send({ id, error: errorAnswerOf(error) });
    } finally {
      this.incoming.delete(id);
    }
  }

  private send(message: Omit<Incoming, 'jsonrpc'>): void {
    this.write(Buffer.from(JSON.stringify({ jsonrpc: '2.0', ...message })));
  }

  /** One write for header and body. The library's writer takes two, and a turn of the event loop between. */
  private write(...pieces: Buffer[]): void {
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (this.output.writable) {
      this.output.write(Buffer.concat([Buffer.from(`Content-Length: ${length}\r\n\r\n`), ...pieces]));
    }
  }
}
