// What one clangd says of the spellings in one file.
import type {
  DocumentHighlight,
  DocumentSymbol,
  Location,
  LocationLink,
  Position,
  SemanticTokens,
  WorkspaceEdit,
} from 'vscode-languageserver-protocol';
import type { Clangd } from '../../../clangd/clangd';
import { tokensOf } from '../../../clangd/semantic-tokens';
import { Text } from '../../../clangd/text';
import { realPath } from '../../../util/paths';
import { unique } from '../../../util/text';
import { fileOfUri } from '../../../util/uris';
import { branchAt, branchesIn, compiledBranches, skippedLinesOf } from '../../branches/conditionals';
import type { Spelling } from '../search/spellings';
import { isCxx, isMacro, isTypedef } from '../usr';

/** A column may be off, since clangd counts a byte order mark. */
export interface Place {
  file: string;
  position: Position;
}

export interface Meaning {
  usr: string;
  /** The spellings that have this meaning. */
  offsets: number[];
  declaredAt: Place[];
  /** Spellings that must have the same name: those of constructors, overrides and specializations. */
  tiedTo: Place[];
  /** Where a macro is expanded whose body names it. */
  expansions: number[];
}

export interface Occurrences {
  /** The offsets of the spellings that are compiled. */
  compiled: number[];
  /** Those that declare or define something. */
  declaring: number[];
  /** Those whose meaning depends on a template's arguments. clangd may have guessed one. */
  dependent: number[];
  meanings: Meaning[];
  outline: DocumentSymbol[];
}

const UNUSED_NAME = 'clangd_target_unused_name';

function placeOf(uri: string, position: Position): Place {
  return { file: realPath(fileOfUri(uri) ?? uri), position };
}

export function placesOf(answer: Location | (Location | LocationLink)[] | null): Place[] {
  return [answer ?? []]
    .flat()
    .map((each) =>
      'uri' in each
        ? placeOf(each.uri, each.range.start)
        : placeOf(each.targetUri, each.targetSelectionRange.start),
    );
}

/** The USRs of what is named `word` at a position. For a typedef clangd lists the type behind it too. */
export async function usrsAt(
  server: Clangd,
  uri: string,
  position: Position,
  word: string,
): Promise<string[]> {
  const symbols = await server.connection.request<{ name: string; usr?: string }[] | null>(
    'textDocument/symbolInfo',
    {
      textDocument: { uri },
      position,
    },
  );
  const named = (symbols ?? []).filter(({ name }) => name.replace(/^~|(?<=\w)<.*/g, '') === word);
  return unique(named.flatMap(({ usr }) => usr ?? []));
}

/** Those of them that a spelling means. */
export async function usrsOf(
  server: Clangd,
  { uri, position, word }: { uri: string; position: Position; word: string },
  { isCalled, role }: Spelling,
): Promise<string[]> {
  const named = await usrsAt(server, uri, position, word);
  // In `typedef struct link link`, the tag and the typedef are two symbols.
  const usrs = named.some(isTypedef)
    ? named.filter((usr) => isMacro(usr) || isTypedef(usr) === (role !== 'tag'))
    : named;
  // clangd names a macro wherever its name stands, though a function-like one is not expanded without a call.
  const declared = usrs.filter((usr) => !isMacro(usr));
  return declared.length > 0 && !isCalled ? declared : usrs;
}

class AstReader {
  private readonly text: Text;

  constructor(
    private readonly server: Clangd,
    private readonly uri: string,
    content: string,
    private readonly word: string,
  ) {
    this.text = new Text(content, server.options.encoding);
  }

  async read(spellings: Spelling[]): Promise<Occurrences> {
    const { server, uri, text, word } = this;
    const tokens = await this.ask<SemanticTokens>('semanticTokens/full');
    const branches = branchesIn(text.content);
    const states = compiledBranches(branches, text, skippedLinesOf(server, uri, tokens));
    const compiled = spellings.filter(
      ({ offset }) => states[branches.indexOf(branchAt(branches, offset)!)] !== false,
    );
    const decoded = tokensOf(server, tokens);
    const offsetsWith = (modifier: string) =>
      new Set(decoded.flatMap((token) => (token.modifiers.includes(modifier) ? text.offsetAt(token) : [])));
    const declared = offsetsWith('declaration');
    const dependent = offsetsWith('dependentName');

    const inCode = compiled.filter(({ kind }) => kind === 'code');
    const usrs = await Promise.all(
      inCode.map((each) => usrsOf(server, { uri, position: text.positionAt(each.offset), word }, each)),
    );
    const meanings = unique(usrs.flat()).map((usr) =>
      this.meaningOf(
        usr,
        inCode.flatMap(({ offset }, at) => (usrs[at]!.includes(usr) ? offset : [])),
      ),
    );
    return {
      compiled: compiled.map(({ offset }) => offset),
      declaring: compiled.flatMap(({ offset, defines }) => (defines || declared.has(offset) ? offset : [])),
      dependent: compiled.flatMap(({ offset }) => (dependent.has(offset) ? offset : [])),
      meanings: await Promise.all(meanings),
      outline: (await this.ask<DocumentSymbol[]>('documentSymbol')) ?? [],
    };
  }

  private async meaningOf(usr: string, offsets: number[]): Promise<Meaning> {
    const at = { position: this.text.positionAt(offsets[0]!) };
    const declaredAt = placesOf(await this.ask<Location[]>('declaration', at));
    const highlights = isMacro(usr)
      ? []
      : ((await this.ask<DocumentHighlight[]>('documentHighlight', at)) ?? []);
    const expansions = highlights.filter(({ range }) => !this.text.slice(range).includes(this.word));
    return {
      usr,
      offsets,
      declaredAt,
      tiedTo: isCxx(usr) ? await this.tiesAt(at, usr) : [],
      expansions: expansions.map(({ range }) => this.text.offsetAt(range.start)),
    };
  }

  /** clangd's own rename knows what belongs together, among the files that it has seen. */
  private async tiesAt(at: { position: Position }, usr: string): Promise<Place[]> {
    const edit = await this.ask<WorkspaceEdit>('rename', { ...at, newName: UNUSED_NAME }).catch(() => null);
    const renamed = Object.entries(edit?.changes ?? {}).flatMap(([uri, edits]) =>
      edits.map(({ range }) => placeOf(uri, range.start)),
    );
    const overrides = usr.includes('#')
      ? await this.ask<Location[]>('implementation', at).catch(() => null)
      : null;
    return [...renamed, ...placesOf(overrides)];
  }

  private ask<T>(method: string, params: object = {}): Promise<T | null> {
    return this.server.connection.request(`textDocument/${method}`, {
      textDocument: { uri: this.uri },
      ...params,
    });
  }
}

/** `uri` must be open in `server` with this text. */
export function occurrencesIn(
  server: Clangd,
  { uri, text, word }: { uri: string; text: string; word: string },
  spellings: Spelling[],
): Promise<Occurrences> {
  return new AstReader(server, uri, text, word).read(spellings);
}
