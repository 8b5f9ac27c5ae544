// A name may come to mean another symbol with no error: a use falls back to a base class or another overload, a local
// captures a macro's body, or a method starts or stops overriding. So the symbol is marked as deprecated, which has
// Clang report each use, in instantiations too, and the reports before and after the edit must be the same.
import { languageOfSource } from '../../../compdb/language';
import type { Found } from '../../check/report';
import { replacedTexts, type Change } from './change';
import type { LocatedSymbol } from '../locate/locate';
import { escaped, type Spelling } from '../search/spellings';
import type { SymbolQuestion } from '../question';
import { isLocal } from '../usr';

const MARK = 'clangd-target';
const ATTRIBUTE = `__attribute__((deprecated("${MARK}")))`;
/** clangd makes a warning about a deprecated name a mere hint. */
export const REPORT_BINDINGS = ['-Werror=deprecated-declarations', '-Wsuggest-override', '-Wsystem-headers'];

/** Whether the new name may be found where it should not be, in these sources. In C that takes a macro. */
export async function mayBindAnew(
  { search }: SymbolQuestion,
  symbol: LocatedSymbol,
  { newName, edited, uses, collisions }: Change,
  sources: string[],
): Promise<boolean> {
  if (symbol.isMacro) return false;
  if (uses.mayOverride) return true;
  const existing = [...(await search.spellingsOf(newName)).values()].flat();
  if (existing.length === 0 && collisions.groups.length === 0) return false;
  if ([...edited, ...existing].some(({ kind, role }) => kind === 'body' && role === 'ordinary')) return true;
  // Every spelling of a local is looked up anew for clashes.
  return (
    !symbol.meanings.every(({ usr }) => isLocal(usr)) &&
    sources.some((source) => languageOfSource(source) !== 'c')
  );
}

/** The text of each edited file, with the symbol called `name` and its declarations marked. */
export function markedTexts(
  question: SymbolQuestion,
  { resolved }: LocatedSymbol,
  { edited }: Change,
  name: string,
): Map<string, string> {
  return replacedTexts(question, edited, ({ file, offset, kind }: Spelling) => {
    const { content } = question.search.texts.of(file);
    const declares =
      kind === 'code' && resolved.some((each) => each.file === file && each.declaring.includes(offset));
    if (!declares || /(::|~)\s*$/.test(content.slice(Math.max(offset - 20, 0), offset))) return name;
    // An enumerator and an alias take it only after the name, and a function and a class only before.
    const end = offset + question.word.length;
    return /^\s*[=,}]/.test(content.slice(end, end + 20)) ? `${name} ${ATTRIBUTE}` : `${ATTRIBUTE} ${name}`;
  });
}

/** The reports that only one of the parses has, each with what that means. */
export function changedBindings(word: string, newName: string, before: Found[], after: Found[]): Found[] {
  const names = `'(${escaped(word)}|${escaped(newName)})(<.*>)?'`;
  const use = new RegExp(`${names} is deprecated: ${MARK}`);
  const override = new RegExp(`${names} overrides a member function`);
  const reports = (found: Found[]) =>
    found.filter(({ message }) => use.test(message) || override.test(message));
  const keyOf = ({ source, file, line, message }: Found) =>
    JSON.stringify([source, file, line, use.test(message)]);

  const gained = reports(after);
  const lost: Found[] = [];
  const keys = gained.map(keyOf);
  for (const report of reports(before)) {
    const at = keys.indexOf(keyOf(report));
    if (at < 0) lost.push(report);
    else keys[at] = '';
  }
  const explained = (found: Found, ofUse: string, ofOverride: string) => ({
    ...found,
    message: use.test(found.message) ? ofUse : ofOverride,
  });
  return [
    ...[...before, ...after].filter(({ unchecked }) => unchecked),
    ...lost.map((each) =>
      explained(
        each,
        `a use of '${word}' here would mean another symbol`,
        `'${word}' would no longer override here`,
      ),
    ),
    ...gained
      .filter((_, at) => keys[at] !== '')
      .map((each) =>
        explained(
          each,
          `a use of another symbol here would mean '${newName}'`,
          `'${newName}' would begin to override here`,
        ),
      ),
  ];
}
