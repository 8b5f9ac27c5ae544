import { stampOf, statOf } from '../../util/files';
import { spawn } from '../../util/spawn';
import { timeoutMs } from '../../util/waiting';
import { cachedAnswer } from './cache';
import { runProgram, type Output, type Run } from './run-program';

const SCRIPT_SIZE = 1 << 16;
const SLOW_VERSION_MS = 1000;
/** A slow script's version is believed for this many times as long as it took to tell. */
const SLOW_VERSION_FACTOR = 100;

/** A clangd that can be run. */
export interface ClangdProgram {
  /** The program's absolute path, and after a wrapper such as `nice` the words up to clangd's name. */
  command: string[];
  env?: Record<string, string>;
}

export interface KnownClangd extends ClangdProgram {
  version: string;
  /** That of the LLVM release that it is made from. */
  major: number;
}

function optionsFor(program: ClangdProgram, cwd: string | undefined) {
  // clangd 14 refuses a flag of ours that CLANGD_FLAGS has too.
  const env = { ...process.env, ...program.env, CLANGD_FLAGS: undefined };
  return { cwd, env, killSignal: 'SIGKILL' as const };
}

export const firstLineOf = ({ stderr }: Output) => stderr.trim().split('\n')[0]!;

/** `faultIn` is as for `runProgram`. */
export function runClangd(
  program: ClangdProgram,
  args: string[],
  faultIn: (output: Output) => string | undefined,
  { cwd, input = '' }: { cwd?: string; input?: string } = {},
): Run {
  return runProgram(program.command, args, { ...optionsFor(program, cwd), input, faultIn });
}

/** For a run that may take long, and whose answer is its log. */
export function startClangd(program: ClangdProgram, args: string[], cwd: string) {
  const [file, ...leading] = program.command;
  return spawn(file!, [...leading, ...args], {
    ...optionsFor(program, cwd),
    timeout: timeoutMs(),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
}

/** Apple numbered its releases by Xcode, behind the LLVM that they are made from. */
const LLVM_OF_APPLE: [version: RegExp, major: number][] = [
  [/^14\.0\.3/, 15],
  [/^15\./, 16],
  [/^16\./, 17],
  [/^17\./, 19],
];

export function llvmMajorOf(version: string): number {
  const number = /version ([\d.]+)/.exec(version)?.[1] ?? '';
  const apples = version.startsWith('Apple') && LLVM_OF_APPLE.find(([pattern]) => pattern.test(number));
  return apples ? apples[1] : parseInt(number);
}

function askVersion(program: ClangdProgram): string | undefined {
  const versionIn = ({ stdout }: Output) => /^.*clangd version \d.*/m.exec(stdout)?.[0].trim();
  const faultIn = (output: Output) =>
    output.status === 0 || versionIn(output) ? undefined : firstLineOf(output);
  return versionIn(runClangd(program, ['--version'], faultIn));
}

const scriptVersions = new Map<string, { version: string; until: number }>();

/** An editor asks at every reload. A slow script would hold up each, and one failure would change every command. */
function versionOfScript(program: ClangdProgram): string | undefined {
  const key = JSON.stringify([program, stampOf(program.command[0]!)]);
  const last = scriptVersions.get(key);
  const startedAt = Date.now();
  if (last && startedAt < last.until) return last.version;
  const version = askVersion(program) ?? last?.version;
  const took = Date.now() - startedAt;
  const until = took > SLOW_VERSION_MS ? Date.now() + took * SLOW_VERSION_FACTOR : 0;
  if (version) scriptVersions.set(key, { version, until });
  return version;
}

/** Asks for the version. The answer is kept while the binary is the same; a script may change behind it. */
export function identifyClangd(program: ClangdProgram): KnownClangd | undefined {
  const binary = program.command[0]!;
  const stable = program.command.length === 1 && (statOf(binary)?.size ?? 0) > SCRIPT_SIZE;
  const version = stable
    ? cachedAnswer('clangd', [binary, stampOf(binary)], () => askVersion(program))
    : versionOfScript(program);
  if (typeof version !== 'string') return undefined;
  return { ...program, version, major: llvmMajorOf(version) };
}
