import type {
  CallHierarchyIncomingCall,
  CallHierarchyIncomingCallsParams,
  CallHierarchyItem,
  Location,
  Range,
  ReferenceParams,
} from 'vscode-languageserver-protocol';
import { abortable, within } from '../../util/async';
import { messageOf } from '../../util/errors';
import { remember, uniqueBy } from '../../util/maps';
import { listed } from '../../util/text';
import { canonicalUri, fileOfUri } from '../../util/uris';
import type { Workspace } from '../../workspace/workspace';
import type { Clangd } from '../clangd/clangd';
import { flagValue } from '../clangd/flags';
import { editorTexts, type Call, type Context, type Feature, type Next } from '../context';
import { parsed } from '../peer';
import { Progress } from '../progress';
import { visitUnsaved } from '../visits';
import { whenIndexed, whenIndexing } from './index-wait';
import { multiTarget, searchTargets, type Sighting } from './symbol-search';

const INDEX_WAIT_MS = 2000;
const TOTAL_WAIT_MS = 15_000;
const CLANGD_REFERENCE_LIMIT = '1000';

type Place = Sighting['params'];

const placeKey = (uri: string, { start }: Range) => `${canonicalUri(uri)}:${start.line}:${start.character}`;

function mergeCalls(calls: CallHierarchyIncomingCall[]): CallHierarchyIncomingCall[] {
  const callers = new Map<string, CallHierarchyIncomingCall>();
  for (const { from, fromRanges } of calls) {
    const caller = remember(callers, placeKey(from.uri, from.selectionRange), () => ({
      from,
      fromRanges: [],
    }));
    caller.fromRanges = uniqueBy([...caller.fromRanges, ...fromRanges], (range) => placeKey('', range));
  }
  return [...callers.values()];
}

/** References and incoming calls from every target. They answer with what is ready, and name what is not. */
export function referencesAcrossTargets(context: Context): Feature {
  const { router, announcer } = context;

  /** Lends a pooled clangd, caught up with the editor, and closes what was opened only for this. */
  const borrow = <R>(workspace: Workspace, name: string, use: (server: Clangd) => Promise<R>) =>
    router.pool.with(workspace, name, async (server) => {
      const borrowers = remember(borrowing, server, () => ({ count: 0 }));
      for (const document of router.documents)
        if (server.mirror.has(document.clangdUri)) server.mirror.show(document.snapshot);
      const before = new Set(server.mirror.uris.filter((uri) => router.byClangdUri(uri)));
      borrowers.count++;
      try {
        return await use(server);
      } finally {
        const needed = (uri: string) => before.has(uri) || router.byClangdUri(uri)?.servers.includes(server);
        if (--borrowers.count === 0) {
          borrowing.delete(server);
          for (const uri of server.mirror.uris) if (!needed(uri)) server.mirror.hide(uri);
        }
      }
    });
  const borrowing = new Map<Clangd, { count: number }>();

  async function gather<T>(
    call: Call,
    workspace: Workspace,
    { textDocument, position }: Place,
    ask: (sighting: Sighting, signal: AbortSignal) => Promise<T[] | null>,
  ) {
    const late = AbortSignal.timeout(TOTAL_WAIT_MS);
    const signal = AbortSignal.any([call.signal, late]);
    const incomplete = new Map<string, string>();
    const progress = new Progress(context, 'searching all targets');
    const texts = await editorTexts(context);
    const { answers, failures } = await searchTargets({
      workspace,
      origin: { file: fileOfUri(textDocument.uri)!, position },
      texts,
      signal,
      onProgress: (target, percentage) => progress.report(target, percentage),
      using: (target, use) => (
        signal.throwIfAborted(),
        abortable(
          signal,
          borrow(workspace, target.name, async (server) => {
            await within(
              INDEX_WAIT_MS,
              whenIndexing(server, signal).catch(() => {}),
            );
            return use(server);
          }),
        )
      ),
      ask: async (sighting) => {
        const { server, local } = sighting;
        await visitUnsaved(server, texts, signal);
        const indexed =
          local ||
          server.index?.done ||
          (await within(
            INDEX_WAIT_MS,
            whenIndexed(server, signal).then(
              () => true,
              () => false,
            ),
          ));
        const found = (await ask(sighting, signal)) ?? [];
        const limit = Number(flagValue(server.spec.argv, 'limit-references') ?? CLANGD_REFERENCE_LIMIT);
        if (!indexed) incomplete.set(server.spec.target!, 'still indexing');
        else if (limit > 0 && found.length >= limit)
          incomplete.set(server.spec.target!, `cut at clangd's --limit-references of ${limit}`);
        return found;
      },
    }).finally(() => progress.end());
    call.signal.throwIfAborted();
    for (const [target, error] of failures)
      incomplete.set(target, error === late.reason ? 'not reached in time' : messageOf(error));
    if (incomplete.size > 0) {
      announcer.say({
        level: 'warning',
        message: `results may be missing from ${listed([...incomplete].map(([target, why]) => `${target} (${why})`))}`,
      });
    }
    return [...answers.values()].flat();
  }

  const references = async (
    { server, params, learn }: Sighting,
    signal: AbortSignal,
    context = { includeDeclaration: true },
  ) => {
    const found = await server.peer.request<Location[] | null>(
      'textDocument/references',
      { ...params, context },
      signal,
    );
    learn(found);
    return found;
  };
  const prepareCalls = ({ server, params }: Sighting, signal: AbortSignal) =>
    server.peer.request<CallHierarchyItem[] | null>('textDocument/prepareCallHierarchy', params, signal);

  /** For a cursor in a branch that the current target skips. */
  const orElsewhere =
    (ask: (sighting: Sighting, signal: AbortSignal) => Promise<unknown[] | null>, many: boolean) =>
    async (call: Call<Place>, next: Next) => {
      const workspace = call.document && multiTarget(call.server?.spec.workspace);
      if (!workspace) return next(call);
      const own = next(call).then(parsed<unknown[] | null>);
      const first = await own.catch(() => null);
      if (first && first.length !== 0) return first;
      const found = (
        await gather(call, workspace, call.params, (sighting, signal) =>
          ask(sighting, signal).catch(() => null),
        )
      ).slice(0, 1);
      return found.length === 0 ? own : many ? found : found[0];
    };

  return {
    'textDocument/references': async (call: Call<ReferenceParams>, next) => {
      const workspace = call.document?.verdict?.file ? multiTarget(call.server?.spec.workspace) : undefined;
      if (!workspace) return next(call);
      const own = next(call).then(parsed<Location[] | null>, () => null);
      const all = await gather(call, workspace, call.params, (sighting, signal) =>
        references(sighting, signal, call.params.context),
      );
      return uniqueBy([...((await own) ?? []), ...all], ({ uri, range }) => placeKey(uri, range));
    },

    'textDocument/prepareCallHierarchy': orElsewhere(prepareCalls, true),
    'textDocument/prepareRename': orElsewhere(
      async ({ server, params }, signal) => [
        await server.peer.request('textDocument/prepareRename', params, signal),
      ],
      false,
    ),

    'callHierarchy/incomingCalls': async (call: Call<CallHierarchyIncomingCallsParams>, next) => {
      const { item } = call.params;
      const workspace = multiTarget(call.server?.spec.workspace);
      if (!workspace) return next(call);
      // clangd looks an item up by its id, which finds callers even where the item's file is another target's.
      const own = next(call).then(parsed<CallHierarchyIncomingCall[] | null>, () => null);
      const all = await gather<CallHierarchyIncomingCall>(
        call,
        workspace,
        { textDocument: item, position: item.selectionRange.start },
        async (sighting, signal) => {
          await references(sighting, signal);
          const [here] = (await prepareCalls(sighting, signal)) ?? [];
          return here
            ? sighting.server.peer.request<CallHierarchyIncomingCall[] | null>(
                'callHierarchy/incomingCalls',
                { item: here },
                signal,
              )
            : [];
        },
      );
      return mergeCalls([...((await own) ?? []), ...all]);
    },
  };
}
