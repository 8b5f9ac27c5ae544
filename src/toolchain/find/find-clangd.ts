import fs from 'node:fs';
import path from 'node:path';
import { splitLaunch, type Launch } from '../../settings/clangd/launch';
import { pigweedProgramFolders } from '../../settings/pigweed';
import { attempt } from '../../util/errors';
import { readJson, writeAtomic } from '../../util/files';
import { expandHome } from '../../util/paths';
import { findInFolders, findProgram, isExecutable, pathFolders } from '../../util/programs';
import { ensureStateFolder } from '../../util/state-folder';
import { digest } from '../../util/text';
import type { ClangdProgram } from '../run/clangd-program';

export interface ClangdChoice {
  /** Missing when it is not there. */
  program: ClangdProgram | undefined;
  name: string;
  why: string;
}

/** Debian installs `clangd-19` and its kin with no plain `clangd`. */
function newestNumbered(searchPath: string | undefined): string | undefined {
  const found = pathFolders(searchPath).flatMap((folder) =>
    (attempt(() => fs.readdirSync(folder)) ?? []).flatMap((name) =>
      /^clangd-\d+$/.test(name) ? { file: path.join(folder, name), version: Number(name.slice(7)) } : [],
    ),
  );
  return found.sort((a, b) => b.version - a.version).find(({ file }) => isExecutable(file))?.file;
}

export function clangdOfLaunch(launch: Launch): ClangdChoice {
  const [name = 'clangd', ...rest] = splitLaunch(launch).command;
  const chosen = (file: string | undefined, why: string) => ({
    name,
    why,
    program: file ? { command: [file, ...rest], env: launch.env } : undefined,
  });
  if (name !== 'clangd') {
    return chosen(
      findProgram(expandHome(name), launch.cwd ?? process.cwd(), launch.env?.PATH),
      'the editor names it',
    );
  }
  const pigweed = findInFolders(name, pigweedProgramFolders());
  if (pigweed) return chosen(pigweed, 'the Pigweed environment has it');
  return chosen(findProgram(name, '', launch.env?.PATH) ?? newestNumbered(launch.env?.PATH), 'it is on PATH');
}

export function clangdOfSetting(name: string, root: string, why: string, env: Launch['env']): ClangdChoice {
  const file = findProgram(expandHome(name), root);
  return { name, why, program: file ? { command: [file], env } : undefined };
}

const noteFile = (root: string) => path.join(ensureStateFolder('cache'), `clangd-${digest(root)}.json`);

/** Commands are fitted to a clangd. If the CLI fitted them to another than the editor's, each would undo the other. */
export function noteEditorClangd(root: string, { command }: ClangdProgram): void {
  if (String(lastEditorClangd(root)?.program?.command) !== String(command)) {
    attempt(() => writeAtomic(noteFile(root), JSON.stringify(command)));
  }
}

export function lastEditorClangd(root: string): ClangdChoice | undefined {
  const command = attempt(() => readJson<string[]>(noteFile(root)));
  if (!Array.isArray(command) || !isExecutable(String(command[0]))) return undefined;
  return { name: command[0]!, program: { command }, why: 'an editor last ran it here' };
}
