import fs from 'node:fs';
import path from 'node:path';
import { readText } from '../util/encoding';
import { attempt, codeOf } from '../util/errors';
import { entriesOf, remove, temporaryName, writeAtomic } from '../util/files';
import { ancestorsOf, onWindows } from '../util/paths';
import { digest } from '../util/text';

const MARK = '# Written by clangd-target, which owns this folder.\n*\n';

export const DATABASE_NAME = 'compile_commands.json';

export const USUAL_NAME = '.clangd-target';

/** Makes a folder below the working folder. A link on the way is replaced: a checkout can commit one. */
export function ensureFolder(workingFolder: string, ...segments: string[]): string {
  let folder = workingFolder;
  for (const segment of ['.', ...segments]) {
    folder = path.join(folder, segment);
    const stats = fs.lstatSync(folder, { throwIfNoEntry: false });
    if (stats && !stats.isDirectory()) remove(folder);
    if (!stats?.isDirectory()) fs.mkdirSync(folder, { recursive: true });
    const mark = segment === '.' && path.join(folder, '.gitignore');
    if (mark && !fs.existsSync(mark)) writeAtomic(mark, MARK);
  }
  return folder;
}

/** Why `folder` cannot be the working folder, if it cannot. */
export function whyUnusable(folder: string): string | undefined {
  try {
    const stats = fs.lstatSync(folder, { throwIfNoEntry: false });
    if (stats && !stats.isDirectory()) return 'is a link or a file';
    // Listed before the mark is read, because another process may be making the folder right now.
    const occupied = entriesOf(folder).some(({ name }) => !name.endsWith('.tmp'));
    const marked = () =>
      attempt(() => readText(path.join(folder, '.gitignore')).replaceAll('\r', '')) === MARK;
    if (occupied && path.basename(folder) !== USUAL_NAME && !marked()) return 'holds files that are not ours';
    fs.accessSync([...ancestorsOf(folder)].find((each) => fs.existsSync(each)) ?? folder, fs.constants.W_OK);
    return undefined;
  } catch (error) {
    return `cannot be written (${codeOf(error)})`;
  }
}

/** A target's name as one safe path segment, distinct even where letter case is not. */
export function folderName(name: string): string {
  const plain =
    /^[a-z0-9][\w-]{0,80}$/.test(name) &&
    name === name.toLowerCase() &&
    !/^(con|prn|aux|nul|(com|lpt)\d)$/.test(name);
  return plain ? name : `${name.replace(/[^\w-]/g, '_').slice(0, 60)}.${digest(name, 8)}`;
}

export function targetFolder(workingFolder: string, name: string, ...below: string[]): string {
  return ensureFolder(workingFolder, 'targets', folderName(name), ...below);
}

/** Points `current` at a target's folder, for other tools. */
export function linkCurrent(workingFolder: string, name: string): void {
  const link = path.join(workingFolder, 'current');
  // A junction needs no privilege, but must be absolute.
  const destination = path.join(onWindows ? workingFolder : '', 'targets', folderName(name));
  if (attempt(() => fs.readlinkSync(link)) === destination) return;
  const temporary = temporaryName(link);
  fs.symlinkSync(destination, temporary, 'junction');
  if (onWindows || fs.lstatSync(link, { throwIfNoEntry: false })?.isDirectory()) remove(link);
  fs.renameSync(temporary, link);
}
