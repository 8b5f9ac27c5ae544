import { attach } from 'neovim';
import { messageOf, UserError } from '../util/errors';
import { logError } from '../util/log';
import { own } from '../util/maps';
import { printable } from '../util/text';

export type Methods = Record<string, (params: never) => unknown>;

/**
 * The msgpack-RPC channel to the shim. Calls in both directions are notifications, so Neovim never waits, and
 * carry JSON, which has no `vim.NIL` to trip over.
 */
export class Channel {
  private readonly nvim = attach({ reader: process.stdin, writer: process.stdout });

  serve(methods: Methods): void {
    const dispatch = async (name: string, json: unknown) => {
      try {
        const method = own(methods, name);
        if (!method) throw new UserError(`unknown method ${name}`);
        return { result: await method(JSON.parse(String(json)) as never) };
      } catch (error) {
        if (!(error instanceof UserError)) logError(error);
        return { error: printable(messageOf(error)) };
      }
    };
    this.nvim.on('notification', (name: string, [json, id]: unknown[]) => {
      void dispatch(name, json).then((answer) => this.send('answer', { id, ...answer }));
    });
    // Left unanswered, a request would hang Neovim.
    this.nvim.on('request', (name: string, [json]: unknown[], response: { send(value: unknown): void }) => {
      void dispatch(name, json).then((answer) => response.send(JSON.stringify(answer)));
    });
  }

  send(event: string, payload: object): void {
    this.nvim.notify('nvim_exec_lua', [
      "require('clangd-target.remote').receive(...)",
      [event, JSON.stringify(payload)],
    ]);
  }

  /** The text of C-family buffers, by name. */
  async bufferTexts(): Promise<[name: string, text: string][]> {
    return (await this.nvim.lua("return require('clangd-target.buffers').texts()")) as [string, string][];
  }
}
