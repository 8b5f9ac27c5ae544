import type { CompletionList, CompletionParams, SymbolInformation } from 'vscode-languageserver-protocol';
import { wordPattern } from '../../../analysis/symbols/search/spellings';
import type { Clangd } from '../../../clangd/clangd';
import { parsed } from '../../../clangd/connection';
import { remember } from '../../../util/maps';
import { fileOfUri } from '../../../util/uris';
import type { Context } from '../../context';

/** To clangd, the copy of a source in a header's context is a header. It would offer its statics and macros everywhere. */
export function activate({ onRequest, onNotification }: Context): void {
  let placesByServer = new WeakMap<Clangd, Map<string, Promise<(string | undefined)[]>>>();
  onNotification('textDocument/didSave', () => {
    placesByServer = new WeakMap();
  });

  function filesDeclaring(server: Clangd, name: string) {
    const places = placesByServer.get(server) ?? new Map<string, Promise<(string | undefined)[]>>();
    placesByServer.set(server, places);
    return remember(places, name, async () => {
      const symbols = await server.connection
        .request<SymbolInformation[] | null>('workspace/symbol', { query: name })
        .catch(() => null);
      return (symbols ?? []).flatMap((each) => (each.name === name ? [fileOfUri(each.location.uri)] : []));
    });
  }

  onRequest<CompletionParams>('textDocument/completion', async (call, next) => {
    const { server, document } = call;
    const sourcesOf = server?.documents.privateNames;
    if (!sourcesOf?.size || !document) return next(call);
    const { file, includers, target = '' } = document.status ?? {};
    const ownSource = includers?.get(target) ?? file;
    const list = parsed<CompletionList | null>(await next(call));
    const isOfOtherSource = async (name = '') => {
      const sources = sourcesOf.get(name);
      if (!sources || sources.has(ownSource!)) return false;
      // The index has no locals.
      if (wordPattern(name).test(document.text.content)) return false;
      // A header may have a symbol of the same name.
      const files = await filesDeclaring(server!, name);
      return files.length > 0 && files.every((each) => sources.has(each!));
    };
    const areHidden = await Promise.all(
      (list?.items ?? []).map(({ filterText }) => isOfOtherSource(filterText)),
    );
    return list && { ...list, items: list.items.filter((_, at) => !areHidden[at]) };
  });
}
