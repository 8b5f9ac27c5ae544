// Searches as text all files that could hold a symbol. That is what keeps a question's cost to the files that spell it.
import fs from 'node:fs';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { includedName } from '../../compdb/directives';
import { isAssembly, isHeader, isLinkerScript, isSource } from '../../compdb/language';
import { forcedIncludes, macrosOf, SearchPaths, type SearchPath } from '../../compdb/search-path';
import { TargetCommands } from '../../targets/store/target-commands';
import { FileIndexes, revisionOf, type Target } from '../../targets/target';
import { declarations } from '../../util/declared-encodings';
import { codeOf } from '../../util/errors';
import { isFile, stampOf } from '../../util/files';
import { remember } from '../../util/maps';
import { isInside, realPath } from '../../util/paths';
import { digest, unique } from '../../util/text';
import { readForSearch, whyUnreadable } from './searched-file';

const FILES_PER_SLICE = 200;
const SKIPPED_FOLDER = /^(\..*|node_modules|CMakeFiles)$/;
/** C++ headers may have no extension, and tables that are included may have any. */
const MAY_BE_INCLUDED = /^[^.]+$|\.(txx|ixx|tbl|tab|x|xmacro|gen|lst|defs?)$/i;
/** An `#include`, or a macro that one may use. */
const NAMES_A_FILE =
  /#[ \t]*(?:(?:include|include_next|import)[ \t]*[<"]([^>"\n]+)|define[ \t]+\w+[ \t]+[<"]([\w./-]+\.\w+)[>"])/g;

export interface Scope {
  root: string;
  targets: Target[];
  /** The compilers' own folders, which are not searched. */
  systemFolders: string[];
}

export interface Listing {
  /** Changes when any file does. */
  digest: string;
  /** Changes when a file that may be included does. */
  headersDigest: string;
  /** The files that may name a linker script. */
  buildFiles: string[];
  linkerScripts: string[];
  /** All that the files include, as they spell it. */
  includedNames: string[];
  /** The files that clangd must be given as text, since it would misread their bytes. */
  misread: string[];
  /** What could not be searched. It is used if a target builds it, or a file includes one of its name. */
  unreadable: { file: string; why: string; isUsed: boolean }[];
}

const BUILD_FILE =
  /^(CMakeLists\.txt|(GNU)?[Mm]akefile.*|meson\.build|BUILD(\.\w+)?|platformio\.ini|.*\.(cmake|mk|gni|bzl))$/;

const listings = new Map<string, string[]>();
const ofCommands = new Map<string, { folders: string[]; names: string[] }>();
const ofFiles = new Map<string, { stamp: string; names: string[]; isMisread: boolean; fault?: string }>();

export const isCode = (file: string) =>
  isSource(file) || isHeader(file) || isAssembly(file) || isLinkerScript(file);

/** The folders that a target's commands search, and the files that they may have a source include. */
function namedByCommands(target: Target) {
  return remember(ofCommands, revisionOf(target), () => {
    const commands = new TargetCommands(target, {});
    const searchPaths = new SearchPaths(commands.realPaths);
    const distinct = new Set<SearchPath>();
    const names = new Set<string>();
    try {
      for (const build of commands.chosen()) {
        const { command } = commands.parse(build);
        distinct.add(searchPaths.of(command));
        for (const name of forcedIncludes(command)) names.add(name);
        for (const value of macrosOf(command).values()) {
          const included = includedName(value ?? '');
          if (included) names.add(included.name);
        }
      }
    } finally {
      commands.close();
    }
    const folders = [...distinct].flatMap(({ quoted, user, system }) => [...quoted, ...user, ...system]);
    return { folders: unique(folders), names: [...names] };
  });
}

export function namesIncludedIn(text: string): string[] {
  return [...text.matchAll(NAMES_A_FILE)].map((match) => match[1] ?? match[2]!);
}

function namedByFile(file: string, stamp: string): string[] {
  if (ofFiles.get(file)?.stamp !== stamp) {
    const { text, ...rest } = readForSearch(file);
    // A part of a string would keep the whole text in memory.
    ofFiles.set(file, { stamp, names: structuredClone(namesIncludedIn(text)), ...rest });
  }
  return ofFiles.get(file)!.names;
}

interface Walk {
  files: Set<string>;
  buildFiles: string[];
  /** Those that count only if something includes them, by their names. */
  others: Map<string, string[]>;
  unreadable: Listing['unreadable'];
}

function entriesIn(folder: string, { unreadable }: Walk): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    // An include path may name a folder that is not there.
    const isMissing = /^(ENOENT|ENOTDIR)$/.test(codeOf(error) ?? '');
    if (!isMissing) unreadable.push({ file: folder, why: whyUnreadable(error), isUsed: false });
    return [];
  }
}

function addFilesBelow(folder: string, walk: Walk): void {
  for (const entry of entriesIn(folder, walk)) {
    const { name } = entry;
    const file = path.join(folder, name);
    if (entry.isDirectory()) {
      if (!SKIPPED_FOLDER.test(name)) addFilesBelow(file, walk);
    } else if (BUILD_FILE.test(name)) {
      walk.buildFiles.push(file);
    } else if (isCode(name) || MAY_BE_INCLUDED.test(name)) {
      walk.files.add(entry.isSymbolicLink() ? realPath(file) : file);
    } else {
      remember(walk.others, name, () => []).push(file);
    }
  }
}

/** Adds what is included though its extension or its folder does not say so. Returns the stamp of each file. */
async function addIncluded({ files, others }: Walk, names: Set<string>): Promise<Map<string, string>> {
  const addNamed = (name: string) => {
    names.add(name);
    for (const file of others.get(path.basename(name)) ?? []) files.add(realPath(file));
  };
  for (const name of names) addNamed(name);
  const stamps = new Map<string, string>();
  // A file's text also changes with the encoding that it is said to have.
  const encodings = digest(JSON.stringify(declarations()));
  for (const file of files) {
    stamps.set(file, `${stampOf(file)} ${encodings}`);
    for (const name of namedByFile(file, stamps.get(file)!)) {
      if (!names.has(name)) addNamed(name);
      const beside = /(^|\/)\./.test(name) && path.resolve(path.dirname(file), name);
      if (beside && !files.has(beside) && isFile(beside)) files.add(realPath(beside));
    }
    if (stamps.size % FILES_PER_SLICE === 0) await setImmediate();
  }
  return stamps;
}

/** Lists the workspace's files, and those outside it that a target builds or has on its include path. */
export async function listFiles({ root, targets, systemFolders }: Scope): Promise<Listing> {
  const indexes = new FileIndexes();
  const parts = targets.flatMap((target) => target.parts);
  const sources = indexes.filesOf(parts);
  const built = new Set([...sources, ...parts.flatMap(({ assembly }) => assembly)]);
  const files = new Set(built);
  const isHidden = (folder: string) =>
    path
      .relative(root, folder)
      .split(path.sep)
      .some((name) => SKIPPED_FOLDER.test(name));
  const besideSources = unique([...sources].map((file) => path.dirname(file)));
  const named = targets.map(namedByCommands);
  const further = unique([...named.flatMap(({ folders }) => folders), ...besideSources])
    .filter((folder) => !isInside(folder, root) && isHidden(folder))
    .filter((folder) => !systemFolders.some((system) => isInside(system, folder)))
    .sort();
  const walk: Walk = { files, buildFiles: [], others: new Map(), unreadable: [] };
  const walked: string[] = [];
  for (const folder of [root, ...further]) {
    if (walked.some((each) => each !== root && isInside(each, folder))) continue;
    walked.push(folder);
    addFilesBelow(folder, walk);
    await setImmediate();
  }

  const includedNames = new Set(named.flatMap(({ names }) => names));
  const stampsByFile = await addIncluded(walk, includedNames);
  const listed = [...files];
  listings.set(root, listed);
  const stamps = listed.map((file) => `${file} ${stampsByFile.get(file)}`);
  const includedBases = new Set([...includedNames].map((name) => path.basename(name)));
  for (const file of listed) {
    const why = ofFiles.get(file)!.fault;
    const isUsed = built.has(file) || includedBases.has(path.basename(file));
    // Any other file is mostly a program, and `._main.c` is what macOS leaves on foreign disks.
    const isMeant = isUsed || (isCode(file) && !path.basename(file).startsWith('._'));
    if (why && isMeant) {
      walk.unreadable.push({ file, why, isUsed: isUsed && (built.has(file) || isCode(file)) });
    }
  }
  return {
    digest: digest(stamps.join('\n')),
    headersDigest: digest(stamps.filter((_, at) => !sources.has(listed[at]!)).join('\n')),
    buildFiles: walk.buildFiles,
    linkerScripts: listed.filter(isLinkerScript),
    includedNames: [...includedNames],
    misread: listed.filter((file) => ofFiles.get(file)!.isMisread),
    unreadable: walk.unreadable,
  };
}

export interface SearchRequest {
  root: string;
  patterns: RegExp[];
  /** These texts replace what is on disk. */
  unsaved: Map<string, string>;
}

/** For each pattern, the files of the last listing that match it. */
export async function searchFiles({ root, patterns, unsaved }: SearchRequest): Promise<string[][]> {
  const found = patterns.map((): string[] => []);
  for (const [number, file] of unique([...(listings.get(root) ?? []), ...unsaved.keys()]).entries()) {
    const text = unsaved.get(file) ?? readForSearch(file).text;
    for (const [at, pattern] of patterns.entries()) if (pattern.test(text)) found[at]!.push(file);
    if (number % FILES_PER_SLICE === 0) await setImmediate();
  }
  return found;
}
