import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { projectSettingsFiles } from '../../settings/files';
import { storedChoices, storedRecord } from '../../settings/stored';
import { readText } from '../../util/encoding';
import { attempt } from '../../util/errors';
import { isFile, stampOf } from '../../util/files';
import { remember } from '../../util/maps';
import { ancestorsOf, homeFolder, isInside, realPath, segmentsOf } from '../../util/paths';
import {
  buildDatabases,
  discover,
  hasBuildDatabase,
  hasOwnDatabase,
  isBuildFolderName,
  withoutLinks,
} from './discover';

export interface Root {
  folder: string;
  by: 'settings' | 'database' | 'git';
}

const PROJECT_MARKERS = ['.git', 'CMakeLists.txt', 'meson.build', '.gn'];
/** West, repo and gclient keep checkouts that a given build may not use. */
const MULTI_REPOSITORY_MARKERS = ['.west', '.repo', '.gclient'];

const isCheckout = (folder: string) => fs.existsSync(path.join(folder, '.git'));
const hasSettings = (folder: string) => projectSettingsFiles(folder).files.length > 0;

function isProject(folder: string): boolean {
  return PROJECT_MARKERS.some((name) => fs.existsSync(path.join(folder, name)));
}

/** Whether `file` is one of the usual build folders of `project`, or lies in one. */
function isInBuildFolder(project: string, file: string): boolean {
  const [topFolder = ''] = segmentsOf(path.relative(project, file));
  return isInside(project, file) && isBuildFolderName(topFolder);
}

/** A ROS package's database is a link into the build folder of the workspace above it. */
function projectBehindLink(folder: string, above: string[]): string | undefined {
  const database = realPath(path.join(folder, 'compile_commands.json'));
  if (isInside(folder, database) || hasBuildDatabase(folder)) return undefined;
  if (hasStoredChoices(folder)) return undefined;
  return above.find((project) => isInBuildFolder(project, database));
}

/** A folder with stored choices stays a root, because the choices would otherwise be lost. */
function hasStoredChoices(folder: string): boolean {
  const { target, databases, variants } = storedChoices(path.join(folder, '.clangd-target')).read().value;
  const hasChoices = target !== undefined || databases.length > 0 || Object.keys(variants).length > 0;
  return hasChoices || isFile(storedRecord(folder).file);
}

/**
 * Whether a folder with a database is only a package of the checkout at `root`. One with settings, choices or several
 * builds of its own is a project by itself.
 */
export async function isPackageOf(root: string, folder: string): Promise<boolean> {
  if (!isCheckout(root) || hasSettings(folder)) return false;
  const { databases } = await discover(folder, undefined, 'auto');
  return withoutLinks(databases).length === 1 && !hasStoredChoices(folder);
}

/** The root for a folder that has a database. `above` is its ancestors, nearest first. */
function rootOfDatabaseFolder(folder: string, above: string[]): string {
  const linkedProject = projectBehindLink(folder, above);
  if (linkedProject) return linkedProject;
  // A build folder has a database of its own, but it is part of the project above it.
  const owner = above.find((project) => isInBuildFolder(project, folder));
  if (owner && !isProject(folder) && !hasBuildDatabase(folder)) return owner;
  return folder;
}

const mentions = new Map<string, boolean>();

/** Whether the database names a file in a folder that ends in these segments. One too large to read may. */
function mayBuildIn(database: string, segments: string[]): boolean {
  return remember(mentions, [database, stampOf(database), ...segments].join('\0'), () => {
    const text = attempt(() => readText(database))?.replace(/\\+\/?/g, '/');
    return text?.includes(`${segments.join('/')}/`) ?? true;
  });
}

/** Whether `folder` only holds the checkout beside another project's build, as `~/src` holds `build-other`. */
function isUnrelated(folder: string, checkout: string): boolean {
  if (isProject(folder) || hasOwnDatabase(folder)) return false;
  if (MULTI_REPOSITORY_MARKERS.some((name) => fs.existsSync(path.join(folder, name)))) return false;
  const segments = segmentsOf(path.relative(folder, checkout));
  return ![...buildDatabases(folder)].some((database) => mayBuildIn(database, segments));
}

/** A stray `~/build`, or dotfiles kept in git, must not make one project of all that lies below. */
function withoutSharedFolders(ancestors: string[]): string[] {
  const fileSystemRoot = ancestors.at(-1);
  const shared = [homeFolder(), os.tmpdir(), path.resolve('/tmp')].map((folder) => realPath(folder));
  return ancestors.filter((folder) => folder !== fileSystemRoot && !shared.includes(folder));
}

/** The root of the project that holds `folder`, if anything marks one. */
export function findRoot(folder: string): Root | undefined {
  const ancestors = [...ancestorsOf(folder)];
  const withSettings = ancestors.find(hasSettings);
  if (withSettings) return { folder: withSettings, by: 'settings' };

  const candidates = withoutSharedFolders(ancestors);
  const withDatabase = candidates.find((each) => hasOwnDatabase(each) || hasBuildDatabase(each));
  const checkout = candidates.find(isCheckout);
  const isCheckoutNearer = checkout && withDatabase && !isInside(checkout, withDatabase);
  if (withDatabase && !(isCheckoutNearer && isUnrelated(withDatabase, checkout))) {
    const above = candidates.slice(candidates.indexOf(withDatabase) + 1);
    return { folder: rootOfDatabaseFolder(withDatabase, above), by: 'database' };
  }
  return checkout ? { folder: checkout, by: 'git' } : undefined;
}
