// Decides which of a command's options a compiler is run with. Some of them make it run other programs.
import path from 'node:path';
import type { Command } from '../../compdb/command';
import { isMacroOrFolder, type Option } from '../../compdb/options';
import { isFolder } from '../../util/files';
import { realPath } from '../../util/paths';
import { isPlainSwitch } from '../flags/harmless-flags';

/**
 * Why a compiler may be run.
 * - `trusted`: the user trusts it for this checkout.
 * - `allowed`: the user's own `--query-driver` has clangd run it. We pass nothing riskier than clangd does.
 * - `system`: it is this machine's own, and gets nothing that leads into the checkout.
 */
export type Access = 'trusted' | 'allowed' | 'system';

/** How to run a compiler so that it behaves as in one command. */
export interface Question {
  compiler: string;
  options: Option[];
  /** Options that matter to the answer, and that `access` forbids. */
  withheld: Option[];
  cwd: string;
}

/** Options that differ from file to file, write files, run programs or change what the compiler prints. */
const NEVER_PASSED = new RegExp(
  `^(${[
    /-[DUIMWXLlTogxdu]/,
    /-([cSEPCHvwsr]|CC|###|pipe|time|coverage|ivfsoverlay|mllvm)$/,
    /-(include|imacros|isystem|iquote|idirafter|iwith|iprefix|wrapper|aux-info|save-|print|index-|gen-cdb)/,
    /--(include|imacros|define|undef|output|save|print|dump|help|version|coverage|language|serialize|write|dep|config)/,
    /-f(plugin|pass-plugin|module|deps|dump|opt-info|profile|random-seed|diagnostics|stack-usage|callgraph)/,
    /-f(test-coverage|compare-debug|syntax-only|time-|save-|crash-|pch-|preprocessed|directives-only|\w+-prefix-map)/,
  ]
    .map(({ source }) => source)
    .join('|')})`,
);

/** Options of their own, which only start as `-u SYMBOL`, `-g` and `-o FILE` do. */
const LOOKS_NEVER_PASSED = /^-(undef|gcc-toolchain|openmp)$/;

const NAMES_TARGET = /^(--target=[\w.-]+|-target|-arch)$/;
const SPECS = /^--?specs/;
const SYSROOT = /^(--sysroot|-isysroot)/;
/** Options whose value may be a path from the command's folder. */
export const NAMES_PATH = /^(--?specs|--sysroot|-isysroot|-B|--?gcc-|-mdfp)/;

export function valueIn([word, value]: Option): string {
  return value ?? word.replace(/^(-B|-isysroot|[^=]*=)/, '');
}

/** The options that can change a compiler's macros or folders. */
export function relevantOptions({ options, kind }: Command): Option[] {
  return options.filter(({ 0: word, 1: value }) => {
    if (isMacroOrFolder(word) || !word.startsWith('-')) return false;
    if (NEVER_PASSED.test(word) && !LOOKS_NEVER_PASSED.test(word)) return false;
    // The compiler would read any option from a value that starts with `@`, `-wrapper` too.
    return !value?.startsWith('@') && (kind.family !== 'gcc' || !NAMES_TARGET.test(word));
  });
}

/** A spec file can name any program. GCC looks for a bare name in the sysroot and in its working folder too. */
function isInstalledSpecs(option: Option, passesSysroot: boolean): boolean {
  const name = valueIn(option);
  if (!/[\\/]/.test(name)) return !passesSysroot;
  return path.isAbsolute(name) && /^\/usr\/(lib|share)/.test(realPath(name));
}

export function questionFor(
  compiler: string,
  relevant: Option[],
  { directory, access }: { directory: string; access: Access },
): Question {
  // clangd hands a sysroot to a compiler that --query-driver allows.
  const passesSysroot = access === 'allowed' && relevant.some(([word]) => SYSROOT.test(word));
  const isPassed = (option: Option) => {
    const [word, value] = option;
    if (access === 'trusted') return true;
    if (SPECS.test(word)) return isInstalledSpecs(option, passesSysroot);
    if (SYSROOT.test(word)) return passesSysroot;
    if (NAMES_TARGET.test(word)) return /^[\w.-]*$/.test(value ?? '');
    return value === undefined && isPlainSwitch(word) && !/[\\/]/.test(word);
  };
  const options = relevant.filter(isPassed);
  const needsFolder =
    (access === 'trusted' || passesSysroot) && options.some(([word]) => NAMES_PATH.test(word));
  return {
    compiler,
    options,
    withheld: relevant.filter((option) => !options.includes(option)),
    cwd: needsFolder && isFolder(directory) ? directory : path.dirname(compiler),
  };
}
