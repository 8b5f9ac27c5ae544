import fs from 'node:fs';
import path from 'node:path';
import { ensureFolder, ownerOfFolder } from '../../settings/working-folder';
import { attempt } from '../../util/errors';
import { remove, renameAndStamp, stampOf, temporaryName, writeAtomic } from '../../util/files';
import { onWindows } from '../../util/paths';
import { digest } from '../../util/text';
import { readText } from '../../util/encoding';

export const DATABASE_NAME = 'compile_commands.json';

/** A target's name as part of one safe path segment, distinct even where letter case is not. */
export function folderName(name: string): string {
  return /^[a-z0-9][a-z0-9_-]{0,80}$/.test(name)
    ? name
    : `${name.replace(/[^\w-]/g, '_').slice(0, 60)}.${digest(name, 8)}`;
}

/** FAT and many shared folders have no links. */
function copyToCurrent(workingFolder: string, folder: string): void {
  const database = path.join(folder, DATABASE_NAME);
  const copy = path.join(ensureFolder(workingFolder, 'current'), DATABASE_NAME);
  const origin = path.join(path.dirname(copy), 'origin.txt');
  // Another process may replace either file at any time, so the note has the stamps of both.
  const noteOf = (source: string, copied: string) => `${database} ${source} ${copied}`;
  const source = stampOf(database);
  if (attempt(() => readText(origin)) === noteOf(source, stampOf(copy))) return;
  const temporary = temporaryName(copy);
  fs.copyFileSync(database, temporary);
  writeAtomic(origin, noteOf(source, renameAndStamp(temporary, copy)));
  // Ours may have taken the place of a newer copy.
  if (stampOf(database) !== source) copyToCurrent(workingFolder, folder);
}

/** Points `current` at a target's folder, for other tools. With `anyOfTarget`, another folder of that target will do. */
export function linkCurrent(workingFolder: string, folder: string, anyOfTarget: boolean): void {
  const link = path.join(workingFolder, 'current');
  // A junction needs no privilege, but must be absolute.
  const destination = onWindows ? folder : path.relative(workingFolder, folder);
  const present = attempt(() => fs.readlinkSync(link)) ?? '';
  if (
    present === destination ||
    (anyOfTarget && ownerOfFolder(present) === ownerOfFolder(folder) && fs.existsSync(link))
  ) {
    return;
  }
  const temporary = temporaryName(link);
  const isLinked = attempt(() => {
    fs.symlinkSync(destination, temporary, 'junction');
    return fs.existsSync(path.join(temporary, DATABASE_NAME));
  });
  if (!isLinked) {
    remove(temporary);
    copyToCurrent(workingFolder, folder);
    return;
  }
  if (onWindows || fs.lstatSync(link, { throwIfNoEntry: false })?.isDirectory()) remove(link);
  fs.renameSync(temporary, link);
}
