// Reasons not to rename that no parse would show.
import { isSource } from '../../../compdb/language';
import { isInside, shownPath } from '../../../util/paths';
import { unique } from '../../../util/text';
import { blockAround } from '../locate/blocks';
import { isGenerated, type LocatedSymbol } from '../locate/locate';
import { viewFor, type ResolvedFile } from '../resolve/resolve';
import {
  escaped,
  looksLikeDefinition,
  macrosHaving,
  spellingPattern,
  type Spelling,
} from '../search/spellings';
import type { SymbolQuestion } from '../question';
import { isMacro } from '../usr';
import { directivesOf, usesModules } from '../../../compdb/directives';

export function shownPlace(
  { snapshot, search }: SymbolQuestion,
  { file, offset }: Pick<Spelling, 'file' | 'offset'>,
): string {
  return `${shownPath(snapshot.root, file)}:${search.texts.of(file).positionAt(offset).line + 1}`;
}

function declaredOutOfReach(question: SymbolQuestion, symbol: LocatedSymbol): string | undefined {
  const { snapshot, word } = question;
  const hasBody = symbol.bodies.some(({ verdict }) => verdict === 'ours' || verdict === 'likely');
  for (const { usr, declaredAt, resolved } of symbol.meanings) {
    const [place] = declaredAt;
    if (!place && isMacro(usr)) {
      return `"${word}" is defined by the compiler or by the flags of ${resolved.target?.name ?? 'the build'}`;
    }
    if (!place || declaredAt.some((each) => symbol.groups.near(each))) continue;
    const where = `${shownPath(snapshot.root, place.file)}:${place.position.line + 1}`;
    if (!isInside(snapshot.root, place.file)) return `"${word}" is declared outside the project, at ${where}`;
    if (!hasBody) return `a macro puts "${word}" together, at ${where}`;
  }
  return undefined;
}

/** A macro may be what the build sets, or what the C library asks for, as with `F_CPU` and `_GNU_SOURCE`. */
async function macroOfOthers(
  question: SymbolQuestion,
  symbol: LocatedSymbol,
  word: string,
): Promise<string | undefined> {
  const { snapshot, search } = question;
  const files = new Set(symbol.spellings.map(({ file }) => file));
  const withViews = (all: ResolvedFile[]) =>
    Promise.all(all.map(async (each) => ({ ...each, view: await viewFor(question, each) })));
  const resolved = symbol.resolved.filter(({ file }) => files.has(file));
  const flag = new RegExp(`(^|\\0)[-/][DU]\\0?${escaped(word)}([=(\\0]|$)`);
  const setting = (await withViews(resolved)).find(({ view }) =>
    flag.test(view?.entry.arguments.join('\0') ?? ''),
  );
  if (setting) return `"${word}" is set by the flags of ${setting.target!.name}`;

  const listed = await search.spellingsOf(word);
  const defining = resolved.filter(({ file }) =>
    symbol.spellings.some((each) => each.file === file && each.defines),
  );
  const read = await Promise.all(
    (await withViews(defining)).flatMap(({ target, view }) =>
      view ? snapshot.includes.filesReadBy(view.source, target!) : [],
    ),
  );
  const asks = new RegExp(`^\\s*#\\s*(el)?if.*${spellingPattern(word).source}`, 'm');
  const outside = unique(read.flatMap((files) => files ?? [])).filter(
    (file) => !listed.has(file) && !isInside(snapshot.root, file),
  );
  const asking = outside.find((file) => asks.test(search.texts.of(file).content));
  return asking && `${asking} asks for "${word}"`;
}

/** A macro's own variable and one of the caller's can take each other's place, and no compiler says a word. */
export async function captureByMacro(
  question: SymbolQuestion,
  symbol: LocatedSymbol,
  newName: string,
): Promise<string | undefined> {
  const { search } = question;
  const files = await search.filesWith(newName);
  const macros = files.flatMap((file) => macrosHaving(directivesOf(search.texts.of(file).content), newName));
  if (macros.length === 0) return undefined;
  const uses = spellingPattern(...macros);
  for (const spelling of symbol.spellings.filter(({ kind }) => kind === 'code')) {
    const text = search.texts.of(spelling.file);
    const outline = symbol.resolved.flatMap((resolved) =>
      resolved.file === spelling.file ? resolved.outline : [],
    );
    const block = text.content.slice(...blockAround(text, outline, spelling.offset));
    const macro = uses.exec(block.replace(/^\s*#(.*\\\r?\n)*.*/gm, ''))?.[1];
    if (macro) {
      return `the macro ${macro}, which is used near ${shownPlace(question, spelling)}, has a "${newName}" of its own`;
    }
  }
  return undefined;
}

/** Where a generated file defines the symbol, or has its only declarations. One that merely uses it is edited too. */
function originInGenerated(
  question: SymbolQuestion,
  { spellings, resolved }: LocatedSymbol,
): Spelling | undefined {
  const { search, word } = question;
  const declares = ({ file, offset }: Spelling) =>
    resolved.some((each) => each.file === file && each.declaring.includes(offset));
  const defines = ({ file, offset }: Spelling) => {
    const { content } = search.texts.of(file);
    if (isSource(file) && looksLikeDefinition(content, offset, word)) return true;
    const isPrototype = /^\s*\(/.test(content.slice(offset + word.length, offset + word.length + 20));
    return (
      isSource(file) &&
      !isPrototype &&
      !/\bextern\b[^;]*$/.test(content.slice(Math.max(offset - 200, 0), offset))
    );
  };
  const declarations = spellings.filter(declares);
  const generated = declarations.filter(({ file }) => isGenerated(question, file));
  if (generated.length < declarations.length) return generated.find(defines);
  return generated[0] ?? spellings.find(({ file }) => isGenerated(question, file));
}

export async function obstacleTo(
  question: SymbolQuestion,
  symbol: LocatedSymbol,
  newName: string,
): Promise<string | undefined> {
  const { word, search } = question;
  if (symbol.meanings.some(({ usr }) => /^c:@F@main(#|$)/.test(usr))) return 'the program starts at "main"';
  const mixed = symbol.bodies.find(({ verdict }) => verdict === 'mixed')?.spelling;
  if (mixed) {
    return `in ${mixed.inMacro} at ${shownPlace(question, mixed)}, "${word}" is this symbol in some expansions and another in others`;
  }
  const imported = symbol.left.find(({ spelling }) => usesModules(search.texts.of(spelling.file).content));
  if (imported) {
    return `clangd cannot tell what "${word}" means at ${shownPlace(question, imported.spelling)}, since that file uses modules`;
  }
  const generated = originInGenerated(question, symbol);
  if (generated) {
    return `the build generates ${shownPlace(question, generated)}, and would bring "${word}" back`;
  }
  const outOfReach = declaredOutOfReach(question, symbol);
  if (outOfReach || !symbol.isMacro) return outOfReach;
  return (await macroOfOthers(question, symbol, word)) ?? macroOfOthers(question, symbol, newName);
}
