import type {
  CallHierarchyIncomingCall,
  CallHierarchyIncomingCallsParams,
  Location,
  Position,
  Range,
  ReferenceParams,
} from 'vscode-languageserver-protocol';
import { nearbyOffsets } from '../../analysis/symbols/nearby';
import { findReferences, type Reference } from '../../analysis/symbols/references';
import type { SymbolQuestion } from '../../analysis/symbols/survey';
import { parsed } from '../../clangd/connection';
import { statOf } from '../../util/files';
import { logError } from '../../util/log';
import { remember, uniqueBy } from '../../util/maps';
import { listed } from '../../util/text';
import { canonicalUri, fileOfUri, uriOfFile } from '../../util/uris';
import { atEditorColumns } from '../texts/clangd-places';
import { snapshotOf, type Call, type Context, type Next } from '../context';
import { EditorPlaces } from '../texts/editor-places';
import { Progress } from '../progress';
import {
  hasStaleDocument,
  identifierAt,
  isReadAsBuilt,
  spansTargets,
  startSearch,
  symbolQuestion,
  unreadByClangd,
} from '../symbol-questions';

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

const spanOf = ({ file, offset, length }: Reference) => ({ file, start: offset, end: offset + length });

function callsOf(
  question: SymbolQuestion,
  references: Reference[],
  places: EditorPlaces,
): CallHierarchyIncomingCall[] {
  return references.flatMap((reference) => {
    const { file, isDeclaration, container } = reference;
    if (isDeclaration || !container) return [];
    const text = question.search.texts.of(file);
    const pointAt = (position: Position) => {
      const offset = text.offsetAt(position);
      return places.locate({ file, start: offset, end: offset }).range.start;
    };
    const converted = ({ start, end }: Range) => ({ start: pointAt(start), end: pointAt(end) });
    const { uri, range } = places.locate(spanOf(reference));
    const { name, kind, selectionRange } = container;
    const from = {
      name,
      kind,
      uri,
      range: converted(container.range),
      selectionRange: converted(selectionRange),
    };
    return { from, fromRanges: [range] };
  });
}

/** The serving clangd's index does not notice that a file has changed on disk. */
function isFresh({ router }: Context, { server }: Call, uri: string): boolean {
  if (router.byClangdUri(canonicalUri(uri))?.freshness === 'stale') return false;
  if (server!.documents.has(canonicalUri(uri))) return true;
  return (statOf(fileOfUri(uri) ?? '')?.ctimeMs ?? Infinity) < server!.startedAt;
}

/** References and incoming calls from every target. The serving clangd adds the uses that spell no name. */
export function activate(context: Context): void {
  const { notifier, onRequest } = context;

  const warn = (message: string) => notifier.say({ level: 'warning', message });
  const warnOfColumns = (inDoubt: string[]) => {
    if (inDoubt.length > 0) warn(`results may be misplaced in ${inDoubt.join('; ')}`);
  };
  const mayOpen = async (file: string) => !(await context.session.statusOf(uriOfFile(file), 0)).barred;

  async function askTargets(call: Call, uri: string, position: Position) {
    const progress = new Progress(context, 'searching all targets', { cancellable: true });
    try {
      const signal = AbortSignal.any([call.signal, progress.cancelled]);
      const origin = { snapshot: snapshotOf(context, call.server)!, file: fileOfUri(uri)!, position, signal };
      const question = await symbolQuestion(
        context,
        { ...origin, serving: call.document?.primary },
        progress,
      );
      if (!question) {
        const isStale = call.document?.freshness === 'stale';
        if (isStale) warn(`results may be missing: ${origin.file} has changed on disk; reload it`);
        return undefined;
      }
      const { found, missing } = await findReferences({ ...question, mayOpen });
      if (missing.length > 0) warn(`results may be missing from ${listed(missing)}`);
      return { question, found, places: await EditorPlaces.of(context, question.sources, found.map(spanOf)) };
    } finally {
      progress.end();
    }
  }

  function isForAllTargets({ server }: Call, uri: string): boolean {
    const snapshot = snapshotOf(context, server);
    if (!snapshot?.serving || fileOfUri(uri) === undefined) return false;
    return spansTargets(snapshot) || (server!.options.target !== undefined && hasStaleDocument(context));
  }

  async function isNearby({ document, server, params }: Call<ReferenceParams>): Promise<boolean> {
    const file = document?.status?.file;
    const identifier = document && identifierAt(document.text, params.position);
    if (!file || !identifier || !isReadAsBuilt(document)) return false;
    const search = () => startSearch(context, snapshotOf(context, server)!);
    const question = {
      snapshot: snapshotOf(context, server)!,
      serving: server!,
      file,
      content: document.text.content,
      ...identifier,
      search,
    };
    return (await nearbyOffsets(question).catch(() => undefined)) !== undefined;
  }

  async function warnOfUnread({ server }: Call, word: string): Promise<void> {
    const snapshot = server?.options.target === undefined ? undefined : snapshotOf(context, server);
    const unread = snapshot ? await unreadByClangd(context, snapshot, word) : [];
    if (unread.length > 0) warn(`results may be missing from ${listed(unread)}, which clangd cannot read`);
  }

  const ownAnswer = <T>(call: Call, next: Next) => next(call).then(parsed<T[] | null>, () => null);

  onRequest<ReferenceParams>('textDocument/references', async (call, next) => {
    const { textDocument, position, context: wanted } = call.params;
    const { server, document } = call;
    const word = document?.text.wordAt(position) ?? '';
    const placed = async (locations: Location[] | null) => {
      if (!locations || !server) return locations;
      const result = await atEditorColumns(context, server, word, locations);
      warnOfColumns(result.inDoubt);
      return result.locations;
    };
    if (!isForAllTargets(call, textDocument.uri)) {
      const locations = await placed(parsed(await next(call)));
      // The answer does not wait for this.
      warnOfUnread(call, word).catch(logError);
      return locations;
    }
    const own = ownAnswer<Location>(call, next);
    const answer = (await isNearby(call)) ? undefined : await askTargets(call, textDocument.uri, position);
    if (!answer) return placed(await own);
    const found = answer.found
      .filter(({ isDeclaration }) => !isDeclaration || wanted?.includeDeclaration)
      .map((reference) => answer.places.locate(spanOf(reference)));
    warnOfColumns(answer.places.inDoubt);
    const fresh = ((await own) ?? []).filter((each) => isFresh(context, call, each.uri));
    const { locations } = await atEditorColumns(context, server!, word, fresh);
    return uniqueBy([...locations, ...found], ({ uri, range }) => placeKey(uri, range));
  });

  onRequest<CallHierarchyIncomingCallsParams>('callHierarchy/incomingCalls', async (call, next) => {
    const { item } = call.params;
    if (!isForAllTargets(call, item.uri)) return next(call);
    const own = ownAnswer<CallHierarchyIncomingCall>(call, next);
    const answer = await askTargets(call, item.uri, item.selectionRange.start);
    if (!answer) return own;
    const fresh = ((await own) ?? []).filter(({ from }) => isFresh(context, call, from.uri));
    return mergeCalls([...fresh, ...callsOf(answer.question, answer.found, answer.places)]);
  });
}
