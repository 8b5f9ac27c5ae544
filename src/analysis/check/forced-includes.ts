// clangd drops every error in a file that the command includes, and does not tell that one is missing. So a check
// takes these files out of the command, and includes them from the text.
import { groupOptions, valuesOf, type Option } from '../../compdb/options';
import type { ClangdEntry } from '../../targets/write/command-builder';
import { isGenerated } from '../../toolchain/run/cache';
import { isFile } from '../../util/files';
import { resolvePath } from '../../util/paths';

/** `-include`, or `-imacros`, which keeps only the file's macros. */
export type Forcing = 'include' | 'imacros';

const OPTION = /^(?:--?(include|imacros)|[/-]FI)$/;
const JOINED_OPTION = /^(?:(?:-|--(?=\w+=)|-Wp,-(?=\w+,))(include|imacros)(?!-pch)[=,]?|[/-]FI)(.+)/;
const FORWARDS = /^-X(clang|preprocessor)$/;

interface Forced {
  how: Forcing;
  name: string;
  /** How many of the command's options say so. */
  length: number;
}

function forcedBy([word, value]: Option, next: Option | undefined): Forced | undefined {
  const isForwarded = FORWARDS.test(word);
  const apart = OPTION.exec(isForwarded ? (value ?? '') : word);
  const [, how = 'include', joinedName] = apart ?? JOINED_OPTION.exec(word) ?? [];
  const takesNext = apart !== null && (isForwarded || value === undefined);
  const name = takesNext ? next?.at(-1) : (joinedName ?? (apart && value));
  return name ? { how: how as Forcing, name, length: takesNext ? 2 : 1 } : undefined;
}

/** Unlike `#include "name"`, the option looks in the command's folder and not in the source's. `/FI` looks in both. */
function spellingOf(name: string, directory: string, options: Option[]): string {
  const found = ['.', ...valuesOf(options, '-iquote')]
    .map((folder) => resolvePath(resolvePath(directory, folder), name))
    .find(isFile);
  if (found) return `"${found}"`;
  return options.some(([word]) => word === '--driver-mode=cl') ? `"${name}"` : `<${name}>`;
}

/** The command without the files that it forces in one way, and an `#include` line for each. Our own files stay. */
export function extractForced(entry: ClangdEntry, how: Forcing): { entry: ClangdEntry; lines: string[] } {
  const options = groupOptions(entry.arguments.slice(1, -1));
  const kept: Option[] = [];
  const lines: string[] = [];
  for (let at = 0; at < options.length; at++) {
    const forced = forcedBy(options[at]!, options[at + 1]);
    if (forced?.how === how && !isGenerated(forced.name)) {
      lines.push(`#include ${spellingOf(forced.name, entry.directory, options)}`);
      at += forced.length - 1;
    } else {
      kept.push(options[at]!);
    }
  }
  const words = [entry.arguments[0]!, ...kept.flat(), entry.arguments.at(-1)!];
  return { entry: { ...entry, arguments: words }, lines };
}
