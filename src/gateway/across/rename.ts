import { ResponseError } from 'vscode-jsonrpc/node';
import type { RenameParams, WorkspaceEdit } from 'vscode-languageserver-protocol';
import { abortable } from '../../util/async';
import { readText } from '../../util/encoding';
import { messageOf, UserError } from '../../util/errors';
import { listed } from '../../util/text';
import { uriOfFile } from '../../util/uris';
import type { Workspace } from '../../workspace/workspace';
import { Clangd } from '../clangd/clangd';
import { configSays } from '../clangd/flags';
import { specFor } from '../clangd/spec';
import { editorTexts, type Call, type Context, type Feature } from '../context';
import { REQUEST_CANCELLED } from '../peer';
import { Progress } from '../progress';
import { Text } from '../text';
import { visitUnsaved } from '../visits';
import { editsIn, mergeRenames } from './edits';
import { whenIndexed, whenIndexing } from './index-wait';
import { multiTarget, searchTargets } from './symbol-search';

/** clangd 14 has no way to lift its limit of 50 files, and says so when a rename passes it. */
function renameFlags(major: number): string[] {
  const newer = major >= 15 ? ['--background-index-priority=normal'] : [];
  return [
    '--background-index',
    '--use-dirty-headers',
    '--clang-tidy=false',
    '--limit-references=0',
    ...newer,
    ...(major >= 16 ? ['--rename-file-limit=0'] : []),
  ];
}

async function renameEverywhere(
  context: Context,
  workspace: Workspace,
  file: string,
  params: RenameParams,
  progress: Progress,
  signal: AbortSignal,
) {
  const { client } = context.router.pool;
  if (configSays(file, /Background:\s*["']?Skip/i))
    throw new UserError('.clangd turns the index off, so other files cannot be searched');
  const texts = await editorTexts(context);
  const { name, answers, failures } = await searchTargets({
    workspace,
    origin: { file, position: params.position },
    texts,
    signal,
    onProgress: (target, percentage) => progress.report(target, percentage),
    // A running clangd never notices files that change on disk. A new one checks its index against each.
    using: async (target, use) => {
      signal.throwIfAborted();
      const server = new Clangd(await specFor(client, workspace, target.name, renameFlags));
      server.on(
        'indexing',
        () => server.index?.message && progress.report(`indexing ${target.name}: ${server.index.message}`),
      );
      try {
        await abortable(signal, server.initialized);
        await whenIndexing(server, signal);
        await visitUnsaved(server, texts, signal);
        return await use(server);
      } finally {
        server.stop();
      }
    },
    ask: async ({ server, params: place, local, learn }) => {
      if (!local) await whenIndexed(server, signal);
      const edit =
        (await server.peer.request<WorkspaceEdit | null>(
          'textDocument/rename',
          { ...place, newName: params.newName },
          signal,
        )) ?? {};
      learn(editsIn(edit).map((each) => ({ uri: uriOfFile(each.file), range: each.edit.range })));
      return edit;
    },
  });
  signal.throwIfAborted();
  if (failures.size > 0)
    throw new UserError([...failures].map(([target, error]) => `${target}: ${messageOf(error)}`).join('; '));
  if (name === undefined) return undefined;

  const now = await editorTexts(context);
  const edit = mergeRenames(answers, name, (each) => {
    if (texts.has(each) && now.has(each) && now.get(each) !== texts.get(each))
      throw new UserError(`${each} was edited meanwhile`);
    return new Text(now.get(each) ?? readText(each), client.encoding);
  });
  const untrusted = workspace.trust.missing(
    [...answers.keys()].flatMap((target) => workspace.toolchain.programsFor(workspace.find(target))),
  );
  if (untrusted.length > 0) {
    context.announcer.say({
      level: 'warning',
      message: `renamed without ${listed(untrusted)}, which is not trusted; uses that depend on its headers may be missed`,
    });
  }
  return edit;
}

/** Renames in every target that sees the symbol, or in none. */
export function renameAcrossTargets(context: Context): Feature {
  return {
    'textDocument/rename': async (call: Call<RenameParams>, next) => {
      const workspace = multiTarget(call.server?.spec.workspace);
      const file = call.document?.verdict?.file;
      if (!workspace || !file) return next(call);
      const progress = new Progress(context, 'renaming in all targets', { cancellable: true });
      const signal = AbortSignal.any([call.signal, progress.cancelled]);
      let edit;
      try {
        edit = await renameEverywhere(context, workspace, file, call.params, progress, signal);
      } catch (error) {
        if (signal.aborted) throw new ResponseError(REQUEST_CANCELLED, 'the rename was cancelled');
        throw new UserError(`nothing was renamed: ${messageOf(error)}`);
      } finally {
        progress.end();
      }
      // No target has this file or a symbol there. The clangd that serves it knows best what to say.
      return edit ?? next(call);
    },
  };
}
