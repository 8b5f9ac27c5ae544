import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { attempt } from './errors';
import { entriesOf } from './files';

export const onWindows = process.platform === 'win32';

/** Whether this system's usual disks ignore the case of names. */
export const ignoresCase = onWindows || process.platform === 'darwin';

export function isWindowsPath(file: string): boolean {
  return /^([A-Za-z]:[\\/]|\\\\)/.test(file);
}

/** True for a path of the other system, which names nothing on this one. */
export function isForeign(absolute: string): boolean {
  return isWindowsPath(absolute) !== onWindows;
}

/** Resolves by the rules of the system that the path comes from, whichever this one is. */
export function resolvePath(base: string, file: string): string {
  const windows = isWindowsPath(file) || isWindowsPath(base);
  if (!windows) return path.posix.resolve(base, file);
  const resolved = path.win32.resolve(base, file).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
  return onWindows || resolved.startsWith('\\\\') ? resolved : resolved.replaceAll('\\', '/');
}

export function segmentsOf(file: string): string[] {
  return file.split(/[\\/]/).filter((segment) => segment !== '' && segment !== '.');
}

/** The last segment, under either system's separator. */
export function baseName(file: string): string {
  return file.slice(Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1);
}

/** Whole segments only: `/a/proj2` is not in `/a/proj`. A folder is inside itself. */
export function isInside(folder: string, file: string): boolean {
  if (!file.startsWith(folder)) return false;
  const next = file[folder.length];
  return next === undefined || next === '/' || next === path.sep || /[\\/]$/.test(folder);
}

/** The folder itself, then each one above it. */
export function* ancestorsOf(folder: string): Generator<string> {
  let current = folder;
  while (true) {
    yield current;
    const parent = path.dirname(current);
    if (parent === current) return;
    current = parent;
  }
}

/** Windows leaves a server and its share in whatever case they were asked for. */
function withLowerCaseShare(real: string): string {
  return onWindows ? real.replace(/^\\\\[^\\]+\\[^\\]+/, (share) => share.toLowerCase()) : real;
}

/** Asks first whether the path exists, because that is cheaper than a thrown error. */
function realPathIfExists(absolute: string): string | undefined {
  if (!fs.existsSync(absolute)) return undefined;
  return attempt(() => withLowerCaseShare(fs.realpathSync.native(absolute)));
}

/**
 * Resolves links as far as the path exists, so that it works for a file not yet saved. The result has no `.`,
 * `..`, doubled or trailing separator.
 */
export function realPath(absolute: string): string {
  if (isForeign(absolute)) return absolute;
  const real = realPathIfExists(absolute);
  if (real) return real;
  const parent = path.dirname(absolute);
  if (parent === absolute) return withLowerCaseShare(absolute);
  const joined = path.join(realPath(parent), path.basename(absolute));
  // After a `..` out of a missing folder, the path exists again and may end in a link.
  return realPathIfExists(joined) ?? joined;
}

export interface Link {
  spelled: string;
  real: string;
}

/** The shortest leading part of a path that explains why its real path differs. Nothing if it does not differ. */
export function linkBehind(absolute: string): Link | undefined {
  if (isForeign(absolute)) return undefined;
  const spelled = path.resolve(absolute);
  let link = { spelled, real: realPath(spelled) };
  if (link.real === spelled) return undefined;
  while (
    link.spelled !== path.dirname(link.spelled) &&
    path.basename(link.spelled) === path.basename(link.real) &&
    realPath(path.dirname(link.spelled)) === path.dirname(link.real)
  ) {
    link = { spelled: path.dirname(link.spelled), real: path.dirname(link.real) };
  }
  return link;
}

/** Whether each name in a folder is a link. */
function namesIn(folder: string): Map<string, boolean> {
  return new Map(entriesOf(folder).map((entry) => [entry.name, entry.isSymbolicLink()]));
}

/** Real paths for many files at the cost of one directory listing for each folder. */
export class RealPaths {
  private readonly folders = new Map<
    string,
    { real: string; names?: Map<string, boolean>; byLowerCase?: Map<string, string> }
  >();

  folder(absolute: string): string {
    return this.describe(absolute).real;
  }

  file(absolute: string): string {
    if (isForeign(absolute)) return absolute;
    const parent = path.dirname(absolute);
    const folder = this.describe(parent);
    folder.names ??= namesIn(folder.real);
    const spelled = path.basename(absolute);
    let name = spelled;
    if (!folder.names.has(name) && folder.names.size > 0) {
      // Where the file system ignores case, the build may spell a name otherwise than the disk.
      folder.byLowerCase ??= new Map([...folder.names.keys()].map((each) => [each.toLowerCase(), each]));
      const listed = folder.byLowerCase.get(name.toLowerCase());
      if (listed && fs.existsSync(absolute)) name = listed;
    }
    if (folder.names.get(name)) return realPath(absolute);
    return folder.real === parent && name === spelled ? absolute : path.join(folder.real, name);
  }

  private describe(absolute: string) {
    let folder = this.folders.get(absolute);
    if (!folder) {
      folder = { real: realPath(absolute) };
      this.folders.set(absolute, folder);
    }
    return folder;
  }
}

/** Relative to `root` when inside it, for messages. */
export function shownPath(root: string, file: string): string {
  return isInside(root, file) && file !== root ? path.relative(root, file) : file;
}

/** An account may have no home. Nothing can lie below the null device, while an empty path would mean the checkout. */
export function homeFolder(): string {
  const home = attempt(() => os.homedir());
  return home && path.isAbsolute(home) ? home : os.devNull;
}

export function expandHome(file: string): string {
  return file.replace(/^~(?=$|[\\/])/, homeFolder);
}

/** A glob that a user wrote, as the glob libraries want it. On Windows a backslash parts folders. */
export function normalGlob(glob: string): string {
  return expandHome(glob).split(path.sep).join('/');
}

function xdgFolder(variable: string, posixDefault: string): string {
  const chosen = process.env[variable];
  if (chosen && path.isAbsolute(chosen)) return path.join(chosen, 'clangd-target');
  if (onWindows && process.env.LOCALAPPDATA) return path.join(process.env.LOCALAPPDATA, 'clangd-target');
  return path.join(homeFolder(), posixDefault, 'clangd-target');
}

export const userConfigFolder = () => xdgFolder('XDG_CONFIG_HOME', '.config');
export const userStateFolder = () => xdgFolder('XDG_STATE_HOME', '.local/state');
