// Caches, generated headers, locks and the log are kept in the user's state folder. Where that cannot be written,
// a private temporary folder stands in. What the user allowed is never kept there; see `storedRecord`.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { attempt, codeOf, messageOf, UserError } from './errors';
import { isFolder, remove, temporaryName } from './files';
import { ancestorsOf, isInside, onWindows, realPath, userStateFolder } from './paths';

/** Another user may have taken a name in a shared folder. */
const SPARE_NAMES = 20;
const OTHERS_RIGHTS = 0o077;

/** Makes a folder and those above it, for this user alone. Node's `recursive` never returns for a path in /proc. */
export function makePrivateFolder(folder: string): void {
  if (isFolder(folder)) return;
  for (const each of [...ancestorsOf(folder)].reverse()) {
    try {
      if (!isFolder(each)) fs.mkdirSync(each, { mode: 0o700 });
    } catch (error) {
      // Another process may have been first.
      if (!isFolder(each)) throw error;
    }
  }
}

/** Whoever else can write in a folder could put a header or a flag into our commands. */
function isPrivate(folder: string): boolean {
  const stats = attempt(() => fs.lstatSync(folder));
  if (!stats?.isDirectory()) return false;
  return onWindows || (stats.uid === process.getuid!() && (stats.mode & OTHERS_RIGHTS) === 0);
}

function temporaryFolders(): string[] {
  const others = onWindows ? [] : [process.env.XDG_RUNTIME_DIR ?? '', '/tmp', '/dev/shm'];
  return [os.tmpdir(), ...others].filter((folder) => path.isAbsolute(folder)).map(realPath);
}

const spareName = (number: number) => `clangd-target-state-${process.getuid?.() ?? 0}-${number}`;

/** The same for all of the user's processes, so that they share their locks and agree on the commands. */
function spareFolderIn(parent: string): string | undefined {
  for (let number = 0; number < SPARE_NAMES; number++) {
    const folder = path.join(parent, spareName(number));
    try {
      fs.mkdirSync(folder, { mode: 0o700 });
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') return undefined;
    }
    if (isPrivate(folder)) return folder;
  }
  return undefined;
}

function* stateFolders(): Generator<string> {
  yield userStateFolder();
  for (const parent of temporaryFolders()) {
    const spare = spareFolderIn(parent);
    if (spare) yield spare;
  }
}

/** Has `write` work in this part of the state folder, and if it throws, in that of a stand-in. */
export function inStateFolder<T>(segments: string[], write: (folder: string) => T): T {
  let firstError: unknown;
  for (const state of stateFolders()) {
    try {
      const folder = path.join(state, ...segments);
      makePrivateFolder(folder);
      return write(folder);
    } catch (error) {
      firstError ??= error;
    }
  }
  throw new UserError(
    `neither ${userStateFolder()} nor a temporary folder can be written (${messageOf(firstError)}); set XDG_STATE_HOME to a folder that can`,
  );
}

/** A part of the state folder that can be written. Only writing tells, since the disk may be full. */
export function ensureStateFolder(...segments: string[]): string {
  return inStateFolder(segments, (folder) => {
    const trial = temporaryName(path.join(folder, 'trial'));
    try {
      fs.writeFileSync(trial, '\n', { flag: 'wx' });
    } finally {
      remove(trial);
    }
    return folder;
  });
}

/** Whether a file is in this part of the state folder or of a stand-in. */
export function isInStateFolder(segments: string[], file: string): boolean {
  const spare = /^.*[\\/]clangd-target-state-\d+-\d+(?=[\\/])/.exec(file)?.[0];
  const state = spare && isPrivate(spare) ? spare : userStateFolder();
  const folder = path.join(state, ...segments);
  return (
    isInside(folder, file) || (file.includes(path.join(...segments)) && isInside(realPath(folder), file))
  );
}
