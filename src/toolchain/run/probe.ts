import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Language } from '../../compdb/language';
import { attempt } from '../../util/errors';
import { isFolder, remove } from '../../util/files';
import { inStateFolder } from '../../util/state-folder';
import { firstLineOf, runClangd, type ClangdProgram, type KnownClangd } from './clangd-program';
import { cachedAnswer } from './cache';
import { SYSTEM_FAULT, type Output, type Run } from './run-program';
import { noteUnanswered } from './unanswered';

const EXTENSIONS: Record<Language, string> = {
  c: 'c',
  'c++': 'cpp',
  'objective-c': 'm',
  'objective-c++': 'mm',
  cuda: 'cu',
  hip: 'hip',
  cl: 'cl',
  clcpp: 'clcpp',
};

/** What flags are tried under. */
export interface ProbeSetting {
  language: Language;
  triple: string;
}

export class ProbeFailed extends Error {}

/** The exit code of `--check` for a file with errors. */
const CHECK_FAILED = 3;

function errorsIn({ stderr }: Output): string[] {
  const found = stderr.matchAll(/^E\[[\d:.]+\] +(?:\[\w+\] Line \d+: |error: )?(.*)/gm);
  return [...found].map((match) => match[1]!);
}

function faultIn(output: Output): string | undefined {
  if (output.status === 0) return undefined;
  const errors = errorsIn(output);
  if (output.status !== CHECK_FAILED || errors.length === 0) return firstLineOf(output);
  return errors.find((error) => SYSTEM_FAULT.test(error) || error.startsWith("Couldn't read"));
}

/** Makes a folder with a source and its database in `parent`, and returns the source. */
function writeProbe(parent: string, name: string, text: string, command: string[]): string {
  const folder = fs.mkdtempSync(path.join(parent, 'clangd-target-'));
  const file = path.join(folder, name);
  try {
    fs.writeFileSync(file, text);
    const entry = { directory: folder, file, arguments: [...command, file] };
    fs.writeFileSync(path.join(folder, 'compile_commands.json'), JSON.stringify([entry]));
    return file;
  } catch (error) {
    remove(folder);
    throw error;
  }
}

/** Has clangd parse a file, by default an all but empty one. No compiler is run: there is no --query-driver. */
function parseFile(
  clangd: ClangdProgram,
  { language, triple }: ProbeSetting,
  flags: readonly string[],
  logLevel: string,
  text = 'extern int probe;\n',
): Run {
  const command = [
    'clang',
    ...(triple ? [`--target=${triple}`] : []),
    ...flags.flatMap((flag) => flag.split(/ (.*)/, 2)),
  ];
  const writeIn = (parent: string) => writeProbe(parent, `probe.${EXTENSIONS[language]}`, text, command);
  const file = attempt(() => writeIn(os.tmpdir())) ?? attempt(() => inStateFolder(['probes'], writeIn));
  if (!file) {
    const failure = `clangd could not be asked, because ${os.tmpdir()} cannot be written`;
    noteUnanswered(failure);
    return { status: null, stdout: '', stderr: '', failure };
  }
  const folder = path.dirname(file);
  try {
    const args = [
      `--check=${file}`,
      `--compile-commands-dir=${folder}`,
      '--enable-config=false',
      `--log=${logLevel}`,
    ];
    return runClangd(clangd, args, faultIn, { cwd: folder });
  } finally {
    remove(folder);
  }
}

export function errorsFor(clangd: KnownClangd, setting: ProbeSetting, flags: readonly string[]): string[] {
  const run = parseFile(clangd, setting, flags, 'error');
  if (run.failure) throw new ProbeFailed(run.failure);
  if (run.status === 0) return [];
  const causes = errorsIn(run).filter((error) => !/^(Could not build|Failed to)/.test(error));
  return causes.length > 0 ? causes : ['clangd cannot set up a compiler for it'];
}

/** `undefined` if clangd gave no answer. */
export function parsesCleanly(clangd: KnownClangd, setting: ProbeSetting, flags: string[], text: string) {
  const { status, failure } = parseFile(clangd, setting, flags, 'error', text);
  return failure ? undefined : status === 0;
}

/** The folder of the headers that come with clangd, which only its log tells. */
export function builtinHeadersOf(clangd: KnownClangd): string | undefined {
  const ask = () => {
    const { stderr } = parseFile(clangd, { language: 'c', triple: '' }, [], 'info');
    const [, quoted, bare] = /"-resource-dir=([^"]+)"|-resource-dir=(\S+)/.exec(stderr) ?? [];
    return (quoted ?? bare) && path.join((quoted ?? bare)!, 'include');
  };
  return cachedAnswer('resources', [clangd.version], ask, isFolder);
}

const hostHeaders = new Map<string, string[]>();

/** The folders in which clangd looks for this machine's headers, in order. */
export function hostHeadersOf(clangd: KnownClangd, language: Language): string[] {
  const key = `${clangd.command.join()} ${language}`;
  const known = hostHeaders.get(key);
  if (known) return known;
  const { stderr, failure } = parseFile(clangd, { language, triple: '' }, [], 'info');
  const found = stderr.matchAll(/ -internal-(?:externc-)?isystem (?:"([^"]+)"|(\S+))/g);
  const folders = [...found].map(([, quoted, bare]) => (quoted ?? bare)!).filter(isFolder);
  if (!failure) hostHeaders.set(key, folders);
  return folders;
}

const seeing = new Map<string, boolean>();

/** False for a clangd in a container or on another machine. */
export function seesOurFiles(clangd: ClangdProgram): boolean {
  const key = clangd.command.join('\0');
  const known = seeing.get(key);
  if (known !== undefined) return known;
  const { status } = parseFile(clangd, { language: 'c', triple: '' }, [], 'error');
  if (status === 0 || status === CHECK_FAILED) seeing.set(key, status === 0);
  return status === 0;
}
