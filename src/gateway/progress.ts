import { ResponseError } from 'vscode-jsonrpc/node';
import { REQUEST_CANCELLED } from '../clangd/connection';
import type { Context } from './context';

let lastToken = 0;

/** One piece of LSP progress. It does nothing for an editor that shows none. */
export class Progress {
  private static readonly unfinished = new Map<string, Progress>();
  private readonly token: string;
  private readonly isCreated: Promise<boolean>;
  private readonly cancellation = new AbortController();

  constructor(
    private readonly context: Context,
    title: string,
    { cancellable }: { cancellable?: boolean } = {},
  ) {
    lastToken++;
    this.token = `clangd-target/${lastToken}`;
    this.isCreated = this.create();
    Progress.unfinished.set(this.token, this);
    void this.send({ kind: 'begin', title, cancellable, percentage: 0 });
  }

  static cancel(token: string): void {
    Progress.unfinished.get(token)?.cancellation.abort(new ResponseError(REQUEST_CANCELLED, 'cancelled'));
  }

  /** Aborts when the user presses the editor's cancel button. The reason is the answer that a request then gets. */
  get cancelled(): AbortSignal {
    return this.cancellation.signal;
  }

  report(message: string | undefined, percentage?: number): void {
    void this.send({ kind: 'report', message, percentage });
  }

  end(message?: string): void {
    if (Progress.unfinished.delete(this.token)) void this.send({ kind: 'end', message });
  }

  private async create(): Promise<boolean> {
    const { capabilities, editor } = this.context;
    if (!capabilities.window?.workDoneProgress) return false;
    try {
      await editor.request('window/workDoneProgress/create', { token: this.token });
      return true;
    } catch {
      return false;
    }
  }

  private async send(value: object): Promise<void> {
    if (await this.isCreated) this.context.editor.notify('$/progress', { token: this.token, value });
  }
}
