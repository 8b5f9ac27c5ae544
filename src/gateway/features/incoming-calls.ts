import type {
  CallHierarchyIncomingCall as IncomingCall,
  CallHierarchyIncomingCallsParams,
  Position,
  Range,
} from 'vscode-languageserver-protocol';
import { spanOf, type Reference } from '../../analysis/symbols/references';
import { remember, uniqueBy } from '../../util/maps';
import { placeKey } from '../../util/uris';
import type { Context } from '../context';
import { askAsItIs, ownAnswer } from '../other-indexes';
import type { EditorQuestion } from '../symbol-questions';
import { EditorPlaces } from '../texts/editor-places';
import { findUses, isForAllTargets } from '../uses';

function mergeCalls(calls: IncomingCall[]): IncomingCall[] {
  const callers = new Map<string, IncomingCall>();
  for (const { from, fromRanges } of calls) {
    const key = placeKey({ uri: from.uri, range: from.selectionRange });
    const caller = remember(callers, key, () => ({ from, fromRanges: [] }));
    caller.fromRanges = uniqueBy([...caller.fromRanges, ...fromRanges], (range) =>
      placeKey({ uri: '', range }),
    );
  }
  return [...callers.values()];
}

async function callsOf(
  context: Context,
  question: EditorQuestion,
  references: Reference[],
): Promise<IncomingCall[]> {
  const places = await EditorPlaces.of(context, question.sources, references.map(spanOf));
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

/** Incoming calls from every target. */
export function activate(context: Context): void {
  context.onRequest<CallHierarchyIncomingCallsParams>('callHierarchy/incomingCalls', async (call, next) => {
    const { item } = call.params;
    if (!(await isForAllTargets(context, call, item.uri))) return next(call);
    const { indexed, parsed: more } = await findUses<IncomingCall>(context, {
      call,
      origin: { uri: item.uri, position: item.selectionRange.start },
      own: ownAnswer(call, next),
      // An index knows a function by the id that clangd gave to the item.
      asked: item.data ? askAsItIs(context, call) : undefined,
      needsIndexes: false,
      needsContainers: true,
      linesOf: ({ from, fromRanges }) => ({
        uri: from.uri,
        lines: fromRanges.map(({ start }) => start.line),
      }),
    });
    return mergeCalls([...indexed, ...(more ? await callsOf(context, more.question, more.found) : [])]);
  });
}
