import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Language } from '../compdb/language';
import { isFolder, remove } from '../util/files';
import { remember } from '../util/maps';
import { runClangd, type ClangdProgram, type KnownClangd } from './clangd-program';
import { cachedAnswer } from './cache';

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

/** Has clangd parse a file, by default an all but empty one. No compiler is run: there is no --query-driver. */
function parseFile(
  clangd: ClangdProgram,
  { language, triple }: ProbeSetting,
  flags: readonly string[],
  logLevel: string,
  text = 'extern int probe;\n',
) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'clangd-target-'));
  try {
    const file = path.join(folder, `probe.${EXTENSIONS[language]}`);
    const words = [
      'clang',
      ...(triple ? [`--target=${triple}`] : []),
      ...flags.flatMap((flag) => flag.split(/ (.*)/, 2)),
      file,
    ];
    fs.writeFileSync(file, text);
    fs.writeFileSync(
      path.join(folder, 'compile_commands.json'),
      JSON.stringify([{ directory: folder, file, arguments: words }]),
    );
    const args = [
      `--check=${file}`,
      `--compile-commands-dir=${folder}`,
      '--enable-config=false',
      `--log=${logLevel}`,
    ];
    return runClangd(clangd, args, { cwd: folder });
  } finally {
    remove(folder);
  }
}

export function errorsFor(clangd: KnownClangd, setting: ProbeSetting, flags: readonly string[]): string[] {
  const { status, stderr } = parseFile(clangd, setting, flags, 'error');
  if (status === 0) return [];
  const errors = [...(stderr ?? '').matchAll(/^E\[[\d:.]+\] +(?:\[\w+\] Line \d+: |error: )?(.*)/gm)].map(
    (match) => match[1]!,
  );
  if (errors.length === 0) throw new ProbeFailed(stderr?.trim().split('\n')[0] || 'it gave no answer');
  const causes = errors.filter((error) => !/^(Could not build|Failed to)/.test(error));
  return causes.length > 0 ? causes : ['clangd cannot set up a compiler for it'];
}

/** `undefined` if clangd gave no answer. */
export function parsesCleanly(clangd: KnownClangd, setting: ProbeSetting, flags: string[], text: string) {
  const { status } = parseFile(clangd, setting, flags, 'error', text);
  return status === null ? undefined : status === 0;
}

/** The folder of the headers that come with clangd, which only its log tells. */
export function builtinHeadersOf(clangd: KnownClangd): string | undefined {
  const ask = () => {
    const { stderr } = parseFile(clangd, { language: 'c', triple: '' }, [], 'info');
    const [, quoted, bare] = /"-resource-dir=([^"]+)"|-resource-dir=(\S+)/.exec(stderr ?? '') ?? [];
    return (quoted ?? bare) && path.join((quoted ?? bare)!, 'include');
  };
  return cachedAnswer('resources', [clangd.version], ask, isFolder);
}

const hostHeaders = new Map<string, string[]>();

/** The folders in which clangd looks for this machine's headers, in order. */
export function hostHeadersOf(clangd: KnownClangd, language: Language): string[] {
  return remember(hostHeaders, `${clangd.command.join()} ${language}`, () => {
    const { stderr } = parseFile(clangd, { language, triple: '' }, [], 'info');
    const found = (stderr ?? '').matchAll(/ -internal-(?:externc-)?isystem (?:"([^"]+)"|(\S+))/g);
    return [...found].map(([, quoted, bare]) => (quoted ?? bare)!).filter(isFolder);
  });
}

const seeing = new Map<string, boolean>();

/** False for a clangd in a container or on another machine. */
export function seesOurFiles(clangd: ClangdProgram): boolean {
  return remember(
    seeing,
    clangd.command.join('\0'),
    () => parseFile(clangd, { language: 'c', triple: '' }, [], 'error').status === 0,
  );
}
