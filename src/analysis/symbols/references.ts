import type { DocumentSymbol } from 'vscode-languageserver-protocol';
import { messageOf } from '../../util/errors';
import { unique } from '../../util/text';
import { unreadableDatabases } from '../../workspace/snapshot';
import { locateSymbol, type LocatedSymbol } from './locate/locate';
import type { Spelling } from './search/spellings';
import type { SymbolQuestion } from './question';
import { isCxx, isFunction } from './usr';

/** Editors give up on a request, so a name that is spelled everywhere is answered with what has been read by then. */
const LONGEST_WAIT_MS = 15_000;
const FOLLOWED_BY_A_BODY =
  /^\s*\((?:[^(){};]|\((?:[^(){};]|\([^(){};]*\))*\))*\)[^;{}()]*(\([^;{}]*\)[^;{}()]*)?\{/;

export interface Reference {
  file: string;
  offset: number;
  length: number;
  isDeclaration: boolean;
  /** The function that it stands in. Its ranges are in UTF-16. */
  container?: DocumentSymbol;
}

export interface Found<T> {
  found: T[];
  /** The targets and files that could not be searched whole, each with the reason. */
  missing: string[];
}

async function inTime(
  question: SymbolQuestion,
  isWorthParsing?: (file: string, spellings: Spelling[]) => boolean,
) {
  const deadline = AbortSignal.timeout(LONGEST_WAIT_MS);
  const signal = AbortSignal.any([question.signal, deadline]);
  const { symbol, failures } = await locateSymbol({ ...question, signal }, isWorthParsing);
  question.signal.throwIfAborted();
  const why = (error: unknown) => (error === deadline.reason ? 'not all read in time' : messageOf(error));
  const missing = [
    ...unreadableDatabases(question.snapshot).map((file) => `${file} (it is broken)`),
    ...(await question.search.gapsFor(question.word)).map(({ message }) => message),
    ...[...failures].map(([target, error]) => `${target} (${why(error)})`),
  ];
  return { symbol, missing };
}

function containerOf({ search }: SymbolQuestion, { resolved }: LocatedSymbol, file: string, offset: number) {
  const text = search.texts.of(file);
  const innermost = (symbols: DocumentSymbol[]): DocumentSymbol | undefined => {
    const around = symbols.find(
      ({ range }) => range && text.offsetAt(range.start) <= offset && offset < text.offsetAt(range.end),
    );
    return around && (innermost(around.children ?? []) ?? around);
  };
  return innermost(resolved.filter((each) => each.file === file).flatMap(({ outline }) => outline));
}

export const spanOf = ({ file, offset, length }: Reference) => ({
  file,
  start: offset,
  end: offset + length,
});

/** A rename takes a class with its constructors, and a method with its overrides. References are of one function. */
function ofOneFunction(symbol: LocatedSymbol, { origin }: SymbolQuestion): LocatedSymbol {
  const atOrigin = symbol.meanings.filter(
    ({ resolved, offsets }) => resolved.file === origin.file && offsets.includes(origin.offset),
  );
  if (atOrigin.length === 0 || !atOrigin.every(({ usr }) => isFunction(usr) && isCxx(usr))) return symbol;
  const meanings = symbol.meanings.filter(({ usr }) => atOrigin.some((each) => each.usr === usr));
  const spellings = meanings.flatMap(({ resolved, offsets, declaredAt }) => [
    ...offsets.flatMap((offset) => symbol.groups.at(resolved.file, offset) ?? []),
    ...declaredAt.flatMap((place) => symbol.groups.near(place) ?? []),
  ]);
  return { ...symbol, meanings, spellings: unique(spellings) };
}

/** Where the targets spell the symbol, and where they expand a macro that does. `files` narrows the search. */
export async function findReferences(question: SymbolQuestion, files?: string[]): Promise<Found<Reference>> {
  const { symbol: renamed, missing } = await inTime(question, files && ((file) => files.includes(file)));
  if (!renamed) return { found: [], missing };
  const symbol = ofOneFunction(renamed, question);
  // Nothing is known of a body unless all its expansions were parsed.
  const bodies = (files ? [] : symbol.bodies).filter(({ verdict }) => /^(ours|likely|mixed)$/.test(verdict));
  const sites = [
    ...symbol.meanings.flatMap(({ resolved, expansions }) =>
      expansions.map((offset) => ({ file: resolved.file, offset })),
    ),
    ...bodies.flatMap((body) => (body.verdict === 'mixed' ? [] : body.sites)),
  ];
  const found = [...symbol.spellings, ...bodies.map(({ spelling }) => spelling), ...sites].map(
    ({ file, offset }) => {
      const text = question.search.texts.of(file);
      return {
        file,
        offset,
        length: text.wordAt(text.positionAt(offset)).length,
        isDeclaration: symbol.resolved.some(
          (resolved) => resolved.file === file && resolved.declaring.includes(offset),
        ),
        container: containerOf(question, symbol, file, offset),
      };
    },
  );
  return { found, missing };
}

/** Whether a function's name at this offset is followed by its parameters and a body. */
export function looksLikeDefinition(text: string, offset: number, word: string): boolean {
  const after = text.slice(offset + word.length, offset + 4000).replace(/\/\*[^]*?\*\/|\/\/.*/g, ' ');
  return FOLLOWED_BY_A_BODY.test(after);
}

/** The definitions of a function, each with the targets that compile it. Only files that seem to have one are parsed. */
export async function findDefinitions(
  question: SymbolQuestion,
): Promise<Found<Spelling & { targets: string[] }>> {
  const { search, word } = question;
  const isDefinition = ({ file, offset, kind }: Spelling) => {
    const { content } = search.texts.of(file);
    return kind === 'link'
      ? content[offset + word.length] === ':'
      : looksLikeDefinition(content, offset, word);
  };
  const { symbol, missing } = await inTime(question, (_, spellings) => spellings.some(isDefinition));
  const found = (symbol?.spellings ?? []).filter(isDefinition).flatMap((spelling) => {
    const { file, offset, kind } = spelling;
    const declaring = symbol!.resolved.filter(
      (resolved) => resolved.file === file && resolved.declaring.includes(offset),
    );
    const assembling = question.targets.filter(({ parts }) =>
      parts.some(({ assembly }) => assembly.includes(file)),
    );
    const targets = kind === 'link' ? assembling : declaring.flatMap(({ target }) => target ?? []);
    return targets.length > 0 ? { ...spelling, targets: targets.map(({ name }) => name) } : [];
  });
  return { found, missing };
}
