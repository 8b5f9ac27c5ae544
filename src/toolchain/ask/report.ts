import type { Language } from '../../compdb/language';
import { runProgram, SYSTEM_FAULT, type Output } from '../run/run-program';
import type { Question } from './question';
import type { FeatureTests } from './vocabulary';

/** What a compiler says of itself, under one set of options. */
export interface CompilerReport {
  triple?: string;
  /** Each macro's definition, from its name on. Empty if the compiler refused the command's CPU or language. */
  macros: Record<string, string>;
  /** Under `-undef`: those of `macros` that are left. The others still tell what the compiler is like. */
  leftByUndef?: string[];
  /** Its system folders, in order. */
  folders: string[];
  /** Those that it would search if they existed. */
  absentFolders: string[];
  /** The spec files that it read, as they were. */
  specFiles?: Record<string, string>;
  /** The options that it refused, and was asked without. */
  refused: string[];
  /** The CPU options that its driver adds to the command's. */
  cpuOptions: string[];
  /** The names of the `TRIALS` that it compiles. */
  accepts: string[];
  /** Only GCC is asked. */
  featureTests?: FeatureTests;
}

export type Ask = (question: Question, language: Language) => CompilerReport | undefined;

/** The first two would make GCC write a dependency file. */
export const COMPILER_ENVIRONMENT = {
  DEPENDENCIES_OUTPUT: undefined,
  SUNPRO_DEPENDENCIES: undefined,
  LC_ALL: 'C',
};

/** What `-v` prints, which repeats every option and may hold any word. */
const VERBOSE =
  /^(\s|COLLECT_|Configured with|Using built-in specs|Reading specs|ignoring |GGC heuristics|options )/;
const LICENCE = /(?<![\\/\w-])(licen[cs](e|ing)|flexlm|flexnet)\b(?![\\/])/i;
/** A compiler that refuses a question speaks of an option, of a spec file, or of the code that it was given. */
const REFUSAL =
  /\b(options?|switch|arguments?|specs?|usage|unrecogni[sz]ed|unsupported|not supported|unknown (target|cpu|arch\w*|value)|bad value)\b|(error|unimplemented).*[\s'"(]--?[a-z]|^trial\d/i;

/** A compiler fails alike whether it refuses the question or is in trouble, so a refusal must show in its words. */
function faultIn({ status, stderr }: Output): string | undefined {
  if (status === 0) return undefined;
  const lines = stderr.split('\n').filter((line) => line.trim() && !VERBOSE.test(line));
  // Some compilers mention their licence on every run.
  const trouble = lines.find(
    (line) =>
      SYSTEM_FAULT.test(line) ||
      (LICENCE.test(line) && /error|fail|cannot|unable|could not|\bno\b/i.test(line)),
  );
  if (trouble) return trouble;
  // A wrapper reports a program that could not start, or was killed, with a code from 126.
  const isRefusal = (status! < 126 || status === 255) && lines.some((line) => REFUSAL.test(line));
  return isRefusal ? undefined : (lines.find((line) => /error/i.test(line)) ?? lines.at(-1) ?? '');
}

export function runCompiler({ compiler, cwd }: Question, args: string[], input = '') {
  const env = { ...process.env, ...COMPILER_ENVIRONMENT };
  const run = runProgram([compiler], args, { cwd, env, input, faultIn });
  return { ...run, succeeded: run.status === 0 };
}

/** Reads the output of `-dM`. */
export function macrosIn(text: string): Record<string, string> {
  const definitions = [...text.matchAll(/^#define ((\w+).*?)\s*$/gm)];
  return Object.fromEntries(definitions.map(([, definition, name]) => [name!, definition!]));
}

/** What an object-like macro expands to. */
export function macroValue({ macros }: CompilerReport, name: string): string | undefined {
  return macros[name]?.slice(name.length).trim();
}

export const isGcc = ({ macros }: Pick<CompilerReport, 'macros'>) =>
  '__GNUC__' in macros && !('__clang__' in macros);

/** Counting takes long, and every command asks. */
const macroCounts = new WeakMap<CompilerReport, number>();

export function hasMacros(report: CompilerReport | undefined): report is CompilerReport {
  if (!report) return false;
  if (!macroCounts.has(report)) macroCounts.set(report, Object.keys(report.macros).length);
  return macroCounts.get(report)! > 0;
}
