import type {
  DidChangeTextDocumentParams,
  DidCloseTextDocumentParams,
  DidOpenTextDocumentParams,
  DidSaveTextDocumentParams,
} from 'vscode-languageserver-protocol';
import { fileOfUri } from '../../util/uris';
import type { Context } from '../context';
import type { BufferOptions } from '../document';

/** Neovim's shim adds this. */
type FromShim<Params> = Params & { clangdTarget?: BufferOptions };

/** Tells the router what happens to the editor's documents, and when their status may have changed. */
export function activate({ router, uris, session, neovim, onNotification, onSession }: Context): void {
  onNotification<FromShim<DidOpenTextDocumentParams>>(
    'textDocument/didOpen',
    ({ textDocument, clangdTarget }) => uris.opened(router.open(textDocument, clangdTarget)),
  );
  onNotification<DidChangeTextDocumentParams>('textDocument/didChange', (params) => router.change(params));
  onNotification<DidCloseTextDocumentParams>('textDocument/didClose', ({ textDocument }) =>
    router.close(textDocument.uri),
  );
  onNotification<FromShim<DidSaveTextDocumentParams>>(
    'textDocument/didSave',
    ({ textDocument, clangdTarget }) => {
      // Neovim also reports `:write other.h`.
      if (!clangdTarget?.modified) router.get(textDocument.uri)?.noteUnmodified();
      router.emit('sending');
      const file = fileOfUri(textDocument.uri);
      // Neovim's shim reports every save by itself, also of files that have no client.
      if (file && !neovim) session.saved(file);
    },
  );
  router.on('closed', (document) => uris.closed(document));

  onSession('change', () => {
    uris.reset();
    router.reroute();
  });
  onSession('saved', (file) => router.noteSave(file));
  onSession('closed', (home) => router.pool.restart(home));
}
