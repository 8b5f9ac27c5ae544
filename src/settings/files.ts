import path from 'node:path';
import { isFile } from '../util/files';
import { homeFolder, isInside, realPath, userConfigFolder } from '../util/paths';

const OURS = ['.clangd-target.yaml', '.clangd-target.user.yaml'];
const PIGWEED = ['.pw_ide.yaml', '.pw_ide.user.yaml'];

export const PROJECT_FILE_NAMES = [...OURS, ...PIGWEED];

export const userSettingsFile = () => path.join(userConfigFolder(), 'config.yaml');
export const userPigweedFile = () => path.join(homeFolder(), PIGWEED[0]!);

/** The project's settings files, later ones winning. pw_ide's count only where there is none of ours. */
export function projectSettingsFiles(folder: string): { files: string[]; pigweed: boolean } {
  const existing = (names: string[]) => names.map((name) => path.join(folder, name)).filter(isFile);
  const ours = existing(OURS);
  const theirs = ours.length > 0 || folder === homeFolder() ? [] : existing(PIGWEED);
  return { files: [...ours, ...theirs], pigweed: theirs.length > 0 };
}

/** The file that `PW_IDE_CONFIG_FILE` names. As in `pw ide`, it takes the place of all of pw_ide's other files. */
export function pigweedOverrideFile(folder: string): string | undefined {
  const { PW_IDE_CONFIG_FILE: named, PW_PROJECT_ROOT: project } = process.env;
  if (!named) return undefined;
  const file = path.resolve(folder, named);
  const { files, pigweed } = projectSettingsFiles(folder);
  if (files.length > 0) return pigweed ? file : undefined;
  // The variable stays set when the user goes on to a project that is not Pigweed's.
  const isPigweedProject =
    (project !== undefined && realPath(path.resolve(project)) === folder) ||
    isFile(path.join(folder, 'pigweed.json')) ||
    (isFile(file) && isInside(folder, realPath(file)));
  return isPigweedProject ? file : undefined;
}
