import type { Context } from './context';

let lastToken = 0;

/** One piece of LSP progress. It does nothing for an editor that shows none. */
export class Progress {
  private readonly token = `clangd-target/${++lastToken}`;
  private readonly created: Promise<boolean>;
  private readonly cancellation = new AbortController();
  private static readonly open = new Map<string, Progress>();

  constructor(
    private readonly context: Context,
    title: string,
    { message, cancellable }: { message?: string; cancellable?: boolean } = {},
  ) {
    const supported = context.capabilities.window?.workDoneProgress;
    this.created = supported
      ? context.editor.request('window/workDoneProgress/create', { token: this.token }).then(
          () => true,
          () => false,
        )
      : Promise.resolve(false);
    Progress.open.set(this.token, this);
    this.send({ kind: 'begin', title, message, cancellable, percentage: 0 });
  }

  static cancel(token: string): void {
    Progress.open.get(token)?.cancellation.abort();
  }

  /** Aborts when the user presses the editor's cancel button. */
  get cancelled(): AbortSignal {
    return this.cancellation.signal;
  }

  report(message: string | undefined, percentage?: number): void {
    this.send({ kind: 'report', message, percentage });
  }

  end(message?: string): void {
    if (Progress.open.delete(this.token)) this.send({ kind: 'end', message });
  }

  private send(value: object): void {
    void this.created.then(
      (created) => created && this.context.editor.notify('$/progress', { token: this.token, value }),
    );
  }
}
