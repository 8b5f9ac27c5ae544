import path from 'node:path';
import { entriesOf, remove } from '../util/files';
import { targetFolder } from './working-folder';

/** clangd keeps its index beside the database, one `NAME.HASH.idx` shard for each file. */
const indexFolder = (workingFolder: string, target: string) =>
  targetFolder(workingFolder, target, '.cache', 'clangd', 'index');

export function removeShards(
  workingFolder: string,
  target: string,
  isStale: (fileName: string) => boolean,
): void {
  const folder = indexFolder(workingFolder, target);
  for (const { name } of entriesOf(folder)) {
    const indexed = /^(.*)\.[0-9A-F]+\.idx$/.exec(name)?.[1];
    if (indexed && isStale(indexed)) remove(path.join(folder, name));
  }
}

/** clangd writes in its index folder, and would follow a link that a checkout committed there. */
export function removeIndexLinks(workingFolder: string, target: string): void {
  const folder = indexFolder(workingFolder, target);
  for (const entry of entriesOf(folder)) if (entry.isSymbolicLink()) remove(path.join(folder, entry.name));
}
