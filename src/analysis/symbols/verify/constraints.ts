// A template may only ask whether a name exists. If it no longer does, the program changes, and Clang reports nothing.
import { unique } from '../../../util/text';
import type { Change, Fault } from './change';
import type { LocatedSymbol } from '../locate/locate';
import { codeIn, type Spelling } from '../search/spellings';
import type { SymbolQuestion } from '../question';
import { sourcesReading } from '../check/hidden-uses';

const IN_A_SIGNATURE = /\b(requires|concept)\b|\btemplate\s*<|->\s*decltype/;
const IN_INITIALIZERS = /\)\s*(noexcept\s*)?:\s*\w+\s*\(/;

/** Whether it stands in a constraint or a template's signature, or is given to a macro that may put it there. */
function isOnlyTested(question: SymbolQuestion, spelling: Spelling): boolean {
  const code = codeIn(question.search.texts.of(spelling.file).content.slice(0, spelling.offset));
  // The start of the statement, and those of the statements around it.
  const statements = [''];
  for (const piece of code.replace(/^\s*#(.*\\\r?\n)*.*|(?<=[\w>])\{\}/gm, '').split(/([;{}])/)) {
    if (piece === '}' && statements.length > 1) statements.pop();
    if (piece === '{') statements.push('');
    else statements[statements.length - 1] = /^[;}]$/.test(piece) ? '' : piece;
  }
  const isMacroArgument =
    spelling.role === 'ordinary' &&
    !spelling.isCalled &&
    /\b[A-Z_\d]+\(([^()]*,)?\s*$/.test(code.slice(-200));
  return (
    isMacroArgument ||
    (IN_A_SIGNATURE.test(statements.at(-1)!) && !IN_INITIALIZERS.test(statements.at(-1)!)) ||
    statements.some((statement) => /\brequires\s*(\([^()]*\))?\s*$/.test(statement))
  );
}

/** A spelling that is left, and that may test for the symbol under this target. */
export async function testForSymbol(
  question: SymbolQuestion,
  symbol: LocatedSymbol,
  { uses, edited }: Pick<Change, 'uses' | 'edited'>,
): Promise<Fault | undefined> {
  const tests = uses.spellings.filter((each) => !edited.includes(each) && isOnlyTested(question, each));
  for (const { file, offset } of tests) {
    const targets = symbol.resolved.flatMap((resolved) =>
      resolved.file === file && resolved.compiled.includes(offset) ? (resolved.target ?? []) : [],
    );
    for (const target of unique(targets)) {
      if ((await sourcesReading(question, target, uses.declaring, [file])).length === 0) continue;
      const line = question.search.texts.of(file).positionAt(offset).line + 1;
      const message = `a template tests for '${question.word}' here, and may mean this one`;
      return { target: target.name, file, line, message };
    }
  }
  return undefined;
}
