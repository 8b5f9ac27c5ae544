// Turns a build's command into one that only judges the source: the same flags, less those that make the compiler
// write a file, read one that may be stale, or print in another form.
import fs from 'node:fs';
import type { Command } from '../compdb/command';
import { hasOption, valuesOf, type Option } from '../compdb/options';
import { resolvePath } from '../util/paths';
import { withoutPrecompiledHeaders } from './precompiled';
import { withoutWritingFlags } from './writing-flags';

const startsWithAny = (names: string) => new RegExp(`^(${names.trim().split(/\s+/).join('|')})`);

/** What is missed here and names no path lands beside the object, which is in a folder of ours. */
const CHOOSES_OUTPUT = startsWithAny(`
  -(c|S|E|C|CC|H|v|P|pipe|time|emit-\\S*|###)$ -o(?!penmp|bjc) --output -M -Wp,-M --(write-|user-)?(user-)?dependencies
  --?save-(temps|stats) -dump(base|dir) -aux-info --?serialize-diagnostics -index-(store|unit) --analyze --precompile
  -f(dump-|opt-info|stack-usage|callgraph-info|test-coverage|profile-note|compare-debug|time-|proc-stat|deps-)
  -f(save-optimization|optimization-record|crash-diagnostics|pch-|thin-link-bitcode|symbol-graph)`);
const CHOOSES_MESSAGES = startsWithAny(`
  -f(no-)?(diagnostics-|(color|caret)-diagnostics|show-(column|source-location)|message-length) -fansi-escape-codes
  -f(max-errors|error-limit) -Wfatal-errors`);
/** A plugin or a wrapper may write anything, and a mapper or a module's file is the build's own state. */
const NEEDS_THE_BUILD = startsWithAny(
  '-wrapper -f(pass-)?plugin -fmodules-ts -fmodule-(mapper|output|only|header)',
);
/** These take their value behind a second `-Xclang`. */
const FORWARDED_WITH_VALUE =
  /^-(dependency-file|MT|MF|M?MD|o|load|add-plugin|plugin(-arg-.*)?|opt-record-file)$/;

const isForwarded = (option: Option | undefined) => /^-X(clang|preprocessor)$/.test(option?.[0] ?? '');

function isLeftOut(option: Option, previous: Option | undefined): boolean {
  if (isForwarded(option) && isForwarded(previous) && FORWARDED_WITH_VALUE.test(previous!.at(-1)!)) {
    return true;
  }
  const word = isForwarded(option) ? option.at(-1)! : option[0];
  if (isForwarded(option) && FORWARDED_WITH_VALUE.test(word)) return true;
  return [CHOOSES_OUTPUT, CHOOSES_MESSAGES, NEEDS_THE_BUILD].some((pattern) => pattern.test(word));
}

/** Without `-include`, only the name of Clang's precompiled header tells what it was made from. */
function headersBehindPch({ options, directory }: Command): Option[] {
  if (hasOption(options, /^-include(?!-pch)/) || options.some(([, value]) => value === '-include')) return [];
  return valuesOf(options, '-include-pch')
    .map((file) => resolvePath(directory, file.replace(/\.[gp]ch$/, '')))
    .filter((header) => fs.existsSync(header))
    .map((header) => ['-include', header]);
}

export function syntaxOnlyOptions(command: Command, isClang: boolean): Option[] {
  const options = isClang
    ? withoutPrecompiledHeaders({ ...command, options: [...headersBehindPch(command), ...command.options] })
    : command.options;
  const kept = options.filter((option, at) => !isLeftOut(option, options[at - 1]));
  return isClang ? withoutWritingFlags(kept) : kept;
}
