import type {
  Diagnostic,
  Hover,
  Location,
  Position,
  PublishDiagnosticsParams,
  Range,
  SymbolInformation,
  TextDocumentPositionParams,
} from 'vscode-languageserver-protocol';
import type { HeaderEntry } from '../includes/context/header-command';
import { linesIn, type Surroundings } from '../includes/context/surroundings';
import { uniqueBy } from '../util/maps';
import { canonicalUri, placeKey, uriOfFile } from '../util/uris';
import { parsed, type Connection } from './connection';

const JUMPS = /^textDocument\/(definition|declaration|typeDefinition)$/;

interface Fragment extends Surroundings {
  /** That of the surrounding document. */
  uri: string;
  ownUri: string;
  /** The file parses by itself, and the surrounding document is opened only when a question needs it. */
  isOnlyForLinkage: boolean;
  own: { version: number; text: string };
  /** What that document was last sent with. */
  sent?: { version: number; text: string };
}

const shifted = (position: Position, lines: number) => ({ ...position, line: position.line + lines });

const shiftedRange = ({ start, end }: Range, lines: number) => ({
  start: shifted(start, lines),
  end: shifted(end, lines),
});

/** The place in a real file, for one in the surrounding document. */
function inRealFile(location: Location, fragment: Fragment): Location[] {
  const own = { file: undefined, first: 0, lines: linesIn(fragment.own.text) };
  let start = 0;
  for (const part of [...fragment.partsBefore, own, ...fragment.partsAfter]) {
    if (location.range.start.line < start + part.lines) {
      const real = part === own ? fragment.ownUri : part.file && uriOfFile(part.file);
      return real
        ? [{ ...location, uri: real, range: shiftedRange(location.range, part.first - start) }]
        : [];
    }
    start += part.lines;
  }
  return [];
}

/** Keeps a second document open for each file that means something else by itself, and takes answers from there. */
export class Fragments {
  private readonly byUri = new Map<string, Fragment>();
  /** By the surrounding document's URI. clangd's index leads there from any file, also after it is closed. */
  private readonly everSent = new Map<string, Fragment>();

  constructor(private readonly connection: Connection) {}

  /** Says what surrounds a document, if anything does. `update` must follow. */
  set(uri: string, { surroundings, linkage }: HeaderEntry): void {
    const around = surroundings ?? linkage;
    if (!around) {
      this.close(uri);
      return;
    }
    this.byUri.set(uri, {
      own: { version: 0, text: '' },
      ...this.byUri.get(uri),
      ...around,
      uri: uriOfFile(around.entry.file),
      ownUri: uri,
      isOnlyForLinkage: !surroundings,
    });
  }

  update(uri: string, version: number, text: string): void {
    const fragment = this.byUri.get(uri);
    if (!fragment) return;
    fragment.own = { version, text };
    if (!fragment.isOnlyForLinkage || fragment.sent) this.send(fragment);
  }

  /** Puts a question about a place in a fragment to the surrounding document, where that knows better. */
  async ask(method: string, params: unknown, send: (params: unknown) => Promise<unknown>): Promise<unknown> {
    const at = params as Partial<TextDocumentPositionParams> | undefined;
    const uri = at?.textDocument?.uri ?? '';
    const fragment = this.byUri.get(uri);
    if (!fragment || !at?.position) return this.inRealFiles(method, await send(params));
    const first = linesIn(fragment.before) - 1;
    const moved = { ...at, textDocument: { uri: fragment.uri }, position: shifted(at.position, first) };
    const askAround = async <T>() => {
      this.send(fragment);
      return parsed<T | null>(await send(moved));
    };
    const placesAround = async () =>
      ((await askAround<Location[]>()) ?? []).flatMap((each) => this.realPlacesOf(each));

    if (JUMPS.test(method)) return placesAround();
    if (method === 'textDocument/hover' && !fragment.isOnlyForLinkage) {
      const hover = await askAround<Hover>();
      return hover?.range ? { ...hover, range: shiftedRange(hover.range, -first) } : hover;
    }
    if (method === 'textDocument/references' && fragment.isOnlyForLinkage) {
      // The index knows a macro or a static by its file, so only the header itself can ask for those.
      const [own, around] = await Promise.all([send(params), placesAround()]);
      return uniqueBy([...(parsed<Location[] | null>(own) ?? []), ...around], placeKey);
    }
    return send(params);
  }

  private realPlacesOf(location: Location): Location[] {
    const fragment = this.everSent.get(canonicalUri(location.uri));
    return fragment ? inRealFile(location, fragment) : [location];
  }

  private inRealFiles(method: string, result: unknown): unknown {
    if (this.everSent.size === 0) return result;
    if (JUMPS.test(method)) {
      return parsed<Location[] | null>(result)?.flatMap((each) => this.realPlacesOf(each));
    }
    if (method !== 'workspace/symbol') return result;
    return parsed<SymbolInformation[] | null>(result)?.flatMap((symbol) =>
      this.realPlacesOf(symbol.location).map((location) => ({ ...symbol, location })),
    );
  }

  private send(fragment: Fragment): void {
    this.everSent.set(fragment.uri, fragment);
    const { before, own, after, sent, uri } = fragment;
    const text = before + own.text + after;
    if (sent?.version === own.version && sent.text === text) return;
    fragment.sent = { version: own.version, text };
    const textDocument = { uri, version: own.version };
    if (sent) this.connection.notify('textDocument/didChange', { textDocument, contentChanges: [{ text }] });
    else {
      this.connection.notify('textDocument/didOpen', {
        textDocument: { ...textDocument, languageId: 'cpp', text },
      });
    }
  }

  close(uri: string): void {
    const fragment = this.byUri.get(uri);
    this.byUri.delete(uri);
    if (fragment?.sent) {
      this.connection.notify('textDocument/didClose', { textDocument: { uri: fragment.uri } });
    }
  }

  /** Turns a surrounding document's diagnostics into the fragment's. Those of the fragment by itself are worthless. */
  translate(published: PublishDiagnosticsParams): PublishDiagnosticsParams | undefined {
    if (this.byUri.get(published.uri)?.isOnlyForLinkage === false) return undefined;
    const found = [...this.byUri].find(([, fragment]) => fragment.uri === published.uri);
    if (!found) return published;
    const [uri, { before, own: ownText, isOnlyForLinkage }] = found;
    if (isOnlyForLinkage) return undefined;
    const lines = linesIn(ownText.text);
    const first = linesIn(before) - 1;
    const isInside = ({ start }: Range) => start.line >= first && start.line < first + lines;
    const moved = ({ start, end }: Range): Range => ({
      start: { ...start, line: start.line - first },
      end: { ...end, line: Math.min(end.line - first, lines - 1) },
    });
    const own = ({
      range,
      severity,
      code,
      source,
      message,
      tags,
      relatedInformation,
    }: Diagnostic): Diagnostic => ({
      range: moved(range),
      severity,
      code,
      source,
      // The fix is one for the other document.
      message: typeof message === 'string' ? message.replace(/ \(fix(es)? available\)/, '') : message,
      tags,
      relatedInformation: relatedInformation?.flatMap((note) => {
        if (note.location.uri !== published.uri) return note;
        return isInside(note.location.range)
          ? { ...note, location: { uri, range: moved(note.location.range) } }
          : [];
      }),
    });
    return {
      ...published,
      uri,
      diagnostics: published.diagnostics.filter(({ range }) => isInside(range)).map(own),
    };
  }
}
