// Turns a build's command into one that only judges the source: the same flags, less those that make the compiler
// write a file, read one that may be stale, or print in another form.
import type { Command } from '../../compdb/command';
import { preprocessorOptions, type Option } from '../../compdb/options';
import { splitForcedIncludes } from '../../compdb/search-path';
import { plainInclude, withoutPrecompiledHeaders } from './precompiled';
import { withoutWritingFlags } from './writing-flags';

const startsWithAny = (names: string) => new RegExp(`^(${names.trim().split(/\s+/).join('|')})`);

/** What is missed here and names no path lands beside the object, which is in a folder of ours. */
const CHOOSES_OUTPUT = startsWithAny(`
  -(c|S|E|C|CC|H|v|P|pipe|time|emit-\\S*|###)$ -o(?!penmp|bjc) --output -M --(write-|user-)?(user-)?dependencies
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

function withoutDependencyFile(option: Option): Option[] {
  const passedOn = preprocessorOptions(option[0])?.filter(([word]) => !word.startsWith('-M'));
  if (!passedOn) return [option];
  return passedOn.length > 0 ? [[`-Wp,${passedOn.flat().join(',')}`]] : [];
}

/** Clang's driver would swap in a precompiled header that lies beside a forced include. */
function withTextOfHeaders(command: Command): Option[] {
  return splitForcedIncludes({ ...command, options: withoutPrecompiledHeaders(command) }).flatMap(
    ({ name, options }) => (name ? plainInclude(name) : options),
  );
}

export function syntaxOnlyOptions(command: Command, isClang: boolean): Option[] {
  const options = (isClang ? withTextOfHeaders(command) : command.options).flatMap(withoutDependencyFile);
  const kept = options.filter((option, at) => !isLeftOut(option, options[at - 1]));
  return isClang ? withoutWritingFlags(kept) : kept;
}
