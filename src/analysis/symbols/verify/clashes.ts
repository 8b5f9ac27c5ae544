// Two symbols that become one raise no error: a local may hide the renamed one, or the linker may find two.
import type { Position } from 'vscode-languageserver-protocol';
import { Text } from '../../../clangd/text';
import { isAssembly, isLinkerScript } from '../../../compdb/language';
import type { Target } from '../../../targets/target';
import { unique } from '../../../util/text';
import type { Helper } from '../../helper';
import type { View } from '../../views';
import { movedSpellings, type Change, type Fault } from './change';
import type { LocatedSymbol } from '../locate/locate';
import { usedLinkerScripts } from '../search/linker-scripts';
import { usrsAt } from '../resolve/occurrences';
import { escaped, spellingsIn, type Spelling } from '../search/spellings';
import type { SymbolQuestion } from '../question';
import { familyOf, isFileScoped, linkageOf } from '../usr';

function clashAt({ name: target }: Target, file: string, { line }: Position, name: string): Fault {
  return { target, file, line: line + 1, message: `'${name}' is already another symbol here`, isClash: true };
}

function keyOf(usr: string, file: string, name: string): string {
  // To the linker, a function and a variable of one name are one.
  if (linkageOf(usr, name) === 'external') return name;
  return isFileScoped(usr) ? `${file}\0${usr}` : familyOf(usr, name);
}

/** The spellings that had the new name already, and that clangd now gives the symbol's meaning. */
export async function clashesInCode(
  question: SymbolQuestion,
  change: Change,
  helper: Helper,
  views: View[],
): Promise<Fault[]> {
  const { newName } = change;
  const ours = new Set<string>();
  const theirs = new Map<string, Fault>();
  for (const { entry } of views) {
    const { file } = entry;
    const text = new Text(change.texts.get(file) ?? question.search.texts.of(file).content, 'utf-16');
    const moved = movedSpellings(question, change, file);
    await helper.withFile({ ...entry, surroundings: undefined }, text.content, async (server, uri) => {
      for (const { offset, kind } of spellingsIn(file, text.content, newName)) {
        const position = text.positionAt(offset);
        for (const usr of kind === 'body' ? [] : await usrsAt(server, uri, position, newName)) {
          const key = keyOf(usr, file, newName);
          if (moved.has(offset)) ours.add(key);
          else if (!theirs.has(key)) theirs.set(key, clashAt(helper.target, file, position, newName));
        }
      }
    });
  }
  return [...theirs].flatMap(([key, fault]) => (ours.has(key) ? fault : []));
}

/** A label that its file does not export. */
function isPrivateLabel(text: string, name: string): boolean {
  const word = `_?${escaped(name)}(?![\\w$])`;
  const isExported = new RegExp(`\\b(globa?l|weak|public|export|xdef)\\b.*\\b${word}`, 'i').test(text);
  return !isExported && new RegExp(`(^|[\\s";]|\\\\[nt])${word}:(?!:)`).test(text);
}

/** The places where only the preprocessor, the assembler or the linker has the new name, so that no parse shows it. */
export async function clashesInText(
  question: SymbolQuestion,
  symbol: LocatedSymbol,
  change: Change,
  target: Target,
  files: Set<string>,
): Promise<Fault[]> {
  const { search, snapshot, word } = question;
  const { newName, edited, texts } = change;
  const assembly = new Set(target.parts.flatMap((part) => part.assembly));
  const isInTarget = (file: string) => {
    if (isLinkerScript(file)) return usedLinkerScripts([target], search.listing).has(file);
    return isAssembly(file) ? assembly.has(file) : files.has(file);
  };
  const existing = [...(await search.spellingsOf(newName)).values()].flat();
  const isExternal = symbol.meanings.some(({ usr }) => linkageOf(usr, word) === 'external');
  const linked = existing.filter(({ kind, file }) => {
    if (kind !== 'link') return false;
    return texts.has(file) || (isExternal && !isPrivateLabel(search.texts.of(file).content, newName));
  });

  const defining = edited.flatMap(({ file, defines }) => (defines ? file : []));
  const tested = defining.length > 0 ? existing.filter(({ kind }) => kind === 'macro') : [];
  const withMacros = unique([...defining, ...tested.map(({ file }) => file)]);
  const units = tested.length > 0 ? await snapshot.includes.readTogether(withMacros, target) : [];
  const beside = units.filter((unit) => unit.some((file) => defining.includes(file))).flat();

  return [
    ...linked,
    ...tested.filter(({ file }) => beside.includes(file)),
    ...hiddenInBodies(question, change),
  ]
    .filter(({ file }) => isInTarget(file))
    .map(({ file, offset }) => clashAt(target, file, search.texts.of(file).positionAt(offset), newName));
}

/** The spellings that a parameter or a local of their own macro would hide. */
function hiddenInBodies(question: SymbolQuestion, change: Change): Spelling[] {
  return [...change.texts].flatMap(([file, text]) => {
    const bodies = [...movedSpellings(question, change, file)].filter(([, { kind }]) => kind === 'body');
    const spelled = bodies.length > 0 ? spellingsIn(file, text, change.newName) : [];
    return bodies.flatMap(([moved, body]) =>
      spelled.some(({ offset, isOwn }) => offset === moved && isOwn === body.isOwn) ? [] : body,
    );
  });
}
