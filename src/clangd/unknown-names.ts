// Clang complains of each attribute, pragma, warning and built-in function that it lacks. The build's GCC may have it.
import type { Diagnostic } from 'vscode-languageserver-protocol';
import type { Vocabulary } from '../toolchain/ask/vocabulary';
import { textOf } from './diagnostics';

const UNKNOWN_ATTRIBUTE = /unknown attribute '(?:\w*gnu\w*::)?(\w+)'/i;
/** Clang has the attribute, and not all of GCC's arguments for it. */
const UNKNOWN_ARGUMENT = [
  /'(\w+)' attribute (?:argument not supported|ignored because Clang does not yet)/,
  /'(\w*malloc\w*)' attribute takes no arguments/,
  /(?:unsupported|unknown) .* in the '(target)' attribute/i,
];
const UNKNOWN_NAME =
  /(?:unknown (?:builtin|type name)|undeclared (?:identifier|function)|declaration of function) '(__(?:builtin|atomic|sync)_\w+|_Float\d+x?)'/i;
const UNKNOWN_WARNING = /unknown warning group '(-W[^']*)'/i;
const UNKNOWN_PRAGMA = /unknown pragma/i;

/** Returns a test of whether a compiler knows the name that Clang misses, if that is what the diagnostic is about. */
export function unknownNameIn(
  diagnostic: Diagnostic,
  text: string,
): ((vocabulary: Vocabulary) => boolean) | undefined {
  const message = textOf(diagnostic);
  const attribute = [UNKNOWN_ATTRIBUTE, ...UNKNOWN_ARGUMENT]
    .map((each) => each.exec(message)?.[1])
    .find(Boolean);
  if (attribute) return ({ attributes }) => attributes.includes(attribute.replace(/^__(.*)__$/, '$1'));
  const name = (UNKNOWN_NAME.exec(message) ?? UNKNOWN_WARNING.exec(message))?.[1];
  if (name) return ({ names }) => names.includes(name) || names.includes(name.replace(/=.*/, '='));
  if (!UNKNOWN_PRAGMA.test(message)) return undefined;

  const line = text.split(/\r\n?|\n/)[diagnostic.range.start.line] ?? '';
  const pragma = /(?:#\s*pragma|_Pragma\s*\(\s*")\s*(.*)/.exec(line)?.[1]!.replace(/\W+/g, ' ');
  // A pragma that a macro makes is not to be seen here.
  if (pragma === undefined) return () => true;
  return ({ pragmas }) => pragmas.some((each) => `${pragma} `.startsWith(`${each} `));
}
