// A compile database has no link commands, so the scripts that the targets use are told by who names them.
import path from 'node:path';
import type { Listing } from '../../../includes/search/listing';
import type { Target } from '../../../targets/target';
import { readText } from '../../../util/encoding';
import { attempt } from '../../../util/errors';
import { entriesOf, isFile } from '../../../util/files';
import { unique } from '../../../util/text';

const MAX_BUILD_FILE_BYTES = 256 << 20;

function linkCommandsBelow(folder: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return linkCommandsBelow(file);
    return entry.name === 'link.txt' ? [file] : [];
  });
}

/** The files in which Ninja or CMake's Makefiles keep the link commands of a build. */
function generatedBuildFiles(database: string): string[] {
  const folder = path.dirname(database);
  const ninja = path.join(folder, 'build.ninja');
  if (isFile(ninja)) return [ninja];
  return isFile(path.join(folder, 'CMakeCache.txt')) ? linkCommandsBelow(folder) : [];
}

function namedIn(files: string[], scripts: string[]): string[] {
  const named = new Set<string>();
  for (const file of files) {
    const text = attempt(() => readText(file, MAX_BUILD_FILE_BYTES)) ?? '';
    const byName = scripts.filter((script) => text.includes(path.basename(script)));
    // Boards often give their scripts one name, and then the folder tells them apart.
    const byFolder = byName.filter((script) => text.includes(script.split(path.sep).slice(-2).join('/')));
    const isToldApart = (script: string) =>
      byFolder.some((each) => path.basename(each) === path.basename(script));
    for (const script of byName) if (byFolder.includes(script) || !isToldApart(script)) named.add(script);
  }
  return [...named];
}

export function usedLinkerScripts(targets: Target[], { linkerScripts, buildFiles }: Listing): Set<string> {
  const databases = unique(targets.flatMap(({ parts }) => parts.map(({ database }) => database)));
  const generated = databases.map(generatedBuildFiles);
  const isExact = generated.every((files) => files.length > 0);
  const named = namedIn([...databases, ...generated.flat(), ...(isExact ? [] : buildFiles)], linkerScripts);
  // If nothing names any script, leaving them all would surely break the link.
  const used = new Set(named.length > 0 || isExact ? named : linkerScripts);
  for (const script of used) for (const included of namedIn([script], linkerScripts)) used.add(included);
  return used;
}
