import fs from 'node:fs';
import path from 'node:path';
import { attempt } from './errors';
import { isFile } from './files';
import { onWindows } from './paths';

export function isExecutable(file: string): boolean {
  return isFile(file) && attempt(() => (fs.accessSync(file, fs.constants.X_OK), true)) === true;
}

/** Relative entries are left out: they would let a checkout supply the program. */
export function pathFolders(searchPath = process.env.PATH ?? ''): string[] {
  return searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
}

export function findInFolders(name: string, folders: readonly string[]): string | undefined {
  const names = onWindows ? [`${name}.exe`, name] : [name];
  return folders.flatMap((folder) => names.map((each) => path.join(folder, each))).find(isExecutable);
}

/** Finds a program as a shell in `folder` would: a bare name on PATH, anything else from the folder. */
export function findProgram(name: string, folder: string, searchPath?: string): string | undefined {
  if (!/[\\/]/.test(name)) return findInFolders(name, pathFolders(searchPath));
  const file = path.resolve(folder, name);
  return findInFolders(path.basename(file), [path.dirname(file)]);
}
