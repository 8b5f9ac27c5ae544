import path from 'node:path';
import type { Problem } from '../util/errors';
import { isFolder } from '../util/files';
import { expandHome, isInside, realPath } from '../util/paths';
import { ensureStateFolder } from '../util/state-folder';
import { digest } from '../util/text';
import type { LoadedSettings } from './settings';
import { whyUnusable } from './working-folder';

const DIGEST_LENGTH = 8;

export interface Layout {
  root: string;
  workingFolder: string;
  problems: Problem[];
}

/** Where a project's root and working folder are. `home` is the folder that holds its settings. */
export function layoutOf(home: string, { settings, fromCheckout }: LoadedSettings): Layout {
  const problems: Problem[] = [];
  let root = realPath(path.resolve(home, expandHome(settings.workspace_root)));
  if (!isFolder(root)) {
    problems.push({ level: 'error', message: `workspace_root: ${root} is not a folder` });
    root = home;
  }

  const named = path.resolve(home, expandHome(settings.working_dir));
  const asked = path.join(realPath(path.dirname(named)), path.basename(named));
  const inProject = isInside(home, asked) && asked !== home && !isInside(path.join(home, '.git'), asked);
  const ownName = `${path.basename(home)}-${digest(home, DIGEST_LENGTH)}`;
  // A folder that the user names for every project gets a subfolder for each.
  const wanted = inProject ? asked : path.join(realPath(named), ownName);
  const allowed = inProject || (!fromCheckout.includes('working_dir') && !isInside(home, named));
  const why = allowed ? whyUnusable(wanted) : 'is not a folder inside the project';
  if (!why) return { root, workingFolder: wanted, problems };

  const workingFolder = path.join(realPath(ensureStateFolder('work')), ownName);
  problems.push({ level: 'warning', message: `the working folder ${named} ${why}; using ${workingFolder}` });
  return { root, workingFolder, problems };
}
