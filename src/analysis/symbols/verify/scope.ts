// Chooses the files whose edited text is worth a parse. Where each spelling has a known meaning and the new name is
// nowhere in sight, a rename only trades one word for another, and a parse could tell nothing.
import { isSource } from '../../../compdb/language';
import { unique } from '../../../util/text';
import { mayBeSystemMacro } from '../check/reserved-names';
import type { LocatedSymbol } from '../locate/locate';
import type { SymbolQuestion } from '../question';
import { codeIn, escaped, wordPattern, type Spelling } from '../search/spellings';
import { bytesOfWords } from '../search/text-search';
import { isCxx, isField, isLocal, isMacro } from '../usr';
import type { Change } from './change';

const LOOK_BACK = 4000;

export interface Scope {
  /** `undefined` stands for all that spell the name. */
  files: Set<string> | undefined;
  /** No target sees the new name, so a unit that two have alike needs one parse. */
  isNameFree: boolean;
}

/** The names before the parentheses that are open at an offset. */
export function callsAround(text: string, offset: number): string[] {
  const before = codeIn(text.slice(Math.max(offset - LOOK_BACK, 0), offset));
  const open: string[] = [];
  for (const [token, callee = ''] of before.matchAll(/(?<![\w$])([\w$]+)\s*\(|[()]/g)) {
    if (token === ')') open.pop();
    else open.push(callee);
  }
  return open.filter((callee) => callee !== '');
}

/** The same for a spelling that starts or ends an argument. */
function calleesAround(text: string, offset: number, word: string): string[] {
  const before = codeIn(text.slice(Math.max(offset - LOOK_BACK, 0), offset));
  const after = codeIn(text.slice(offset + word.length, offset + word.length + 200));
  return /[(,]\s*$/.test(before.slice(-200)) || /^\s*[,)]/.test(after) ? callsAround(text, offset) : [];
}

/** The files that give the name to a macro, which may paste it or use it in two meanings. */
async function passingToMacros({ search, word }: SymbolQuestion, edited: Spelling[]): Promise<string[]> {
  const calls = edited.flatMap(({ file, offset, kind }) =>
    kind === 'link'
      ? []
      : calleesAround(search.texts.of(file).content, offset, word).map((callee) => ({ file, callee })),
  );
  const callees = unique(calls.map(({ callee }) => callee));
  if (callees.length === 0) return [];
  const definition = new RegExp(`#\\s*define\\s+(${callees.map(escaped).join('|')})(?![\\w$])`);
  const defining = await search.filesMatching(definition, `define\\s+(${bytesOfWords(callees)})`);
  const macros = defining.flatMap((file) =>
    [...search.texts.of(file).content.matchAll(new RegExp(definition, 'g'))].map((match) => match[1]!),
  );
  const mayBeMacro = (name: string) =>
    macros.includes(name) || search.listing.wordsInFlags.includes(name) || /^_|^[A-Z\d_]+$/.test(name);
  return calls.flatMap(({ file, callee }) => (mayBeMacro(callee) ? file : []));
}

/** Whether the compiler, its flags or its library may have the new name. */
async function mayBeBuiltIn({ search }: SymbolQuestion, { newName, collisions }: Change): Promise<boolean> {
  return (
    collisions.inEachLanguage ||
    /[^\w]/.test(newName) ||
    search.listing.wordsInFlags.includes(newName) ||
    (await search.includersOfSystem(wordPattern(newName))).length > 0 ||
    search.isInCLibrary(newName)
  );
}

export async function scopeOf(
  question: SymbolQuestion,
  symbol: LocatedSymbol,
  change: Change,
): Promise<Scope> {
  const { search, word } = question;
  const { groups, meanings, resolved } = symbol;
  const { uses, newName } = change;
  if (meanings.some(({ usr }) => isLocal(usr)) || (await mayBeBuiltIn(question, change))) {
    return { files: undefined, isNameFree: false };
  }
  const taken = [...(await search.spellingsOf(newName)).keys()];
  const mayBePredefined = mayBeSystemMacro(newName);
  const all = { files: undefined, isNameFree: taken.length === 0 && !mayBePredefined };
  if (uses.mayOverride || uses.files === 'any' || search.listing.wordsInFlags.includes(word)) return all;

  const edited = new Set(change.edited);
  const kept = [...groups.compiled].filter((each) => !edited.has(each));
  const doubts = [...taken, ...change.pasting, ...(await passingToMacros(question, change.edited))];
  // clangd did not say that these mean the symbol.
  doubts.push(
    ...change.edited.flatMap((each) =>
      each.kind === 'code' && !groups.understood.has(each) ? each.file : [],
    ),
  );
  const hasBodies = change.edited.some(({ kind }) => kind === 'body');
  if (hasBodies && (await search.includersOfSystem(wordPattern(word))).length > 0) {
    doubts.push(...change.affected);
  }
  if (kept.length > 0) {
    // Macros have one name space, and C++ ties declarations together in ways that a parse of one file may miss.
    const hasMacros =
      kept.some(({ kind }) => kind === 'macro') || groups.meanings.some(({ usr }) => isMacro(usr));
    if (symbol.isMacro || hasMacros || meanings.some(({ usr }) => isCxx(usr) && !isField(usr))) return all;
    // Under another includer, a use in a header may mean the other symbol.
    const declares = ({ file, offset }: Spelling) =>
      resolved.some((each) => each.file === file && each.declaring.includes(offset));
    const inHeaders = [...groups.compiled].filter(({ file, kind }) => kind === 'code' && !isSource(file));
    if (!inHeaders.every(declares)) return all;
    const sites = symbol.bodies.flatMap(({ sites }) => sites);
    const unknown = kept.filter((each) => each.kind === 'code' && !groups.understood.has(each));
    doubts.push(...[...sites, ...unknown].map(({ file }) => file));
    if ([...groups.compiled].some(({ isOwn }) => isOwn)) return all;
  }
  if (!doubts.every(isSource)) return all;
  // Any one file shows what a target's compiler defines.
  const files = new Set(change.edited.map(({ file }) => file));
  const samples = question.targets.flatMap(
    (target) => resolved.find((each) => each.target === target && files.has(each.file))?.file ?? [],
  );
  return { ...all, files: new Set([...doubts, ...(mayBePredefined ? samples : [])]) };
}
