import path from 'node:path';
import { entriesOf, remove, statOf } from '../../util/files';
import { targetFolder, type TargetConfig } from './target-config';

/** clangd keeps its index beside the database, one `NAME.HASH.idx` shard for each file. `below` leads to another database. */
const indexFolder = (targetConfig: TargetConfig, below: string[]) =>
  targetFolder(targetConfig, ...below, '.cache', 'clangd', 'index');

function shardsOf(targetConfig: TargetConfig, below: string[]): { fileName: string; shard: string }[] {
  const folder = indexFolder(targetConfig, below);
  return entriesOf(folder).flatMap(({ name }) => {
    const fileName = /^(.*)\.[0-9A-F]+\.idx$/.exec(name)?.[1];
    return fileName ? { fileName, shard: path.join(folder, name) } : [];
  });
}

export function removeShards(
  targetConfig: TargetConfig,
  isStale: (fileName: string) => boolean,
  ...below: string[]
): void {
  for (const { fileName, shard } of shardsOf(targetConfig, below)) if (isStale(fileName)) remove(shard);
}

/** By a file's name. Of several files with one name, the earliest counts. */
export function indexingTimes(targetConfig: TargetConfig, ...below: string[]): Map<string, number> {
  const times = new Map<string, number>();
  for (const { fileName, shard } of shardsOf(targetConfig, below)) {
    times.set(fileName, Math.min(times.get(fileName) ?? Infinity, statOf(shard)?.mtimeMs ?? 0));
  }
  return times;
}

/** clangd writes in its index folder, and would follow a link that a checkout committed there. */
export function removeIndexLinks(targetConfig: TargetConfig, ...below: string[]): void {
  const folder = indexFolder(targetConfig, below);
  for (const entry of entriesOf(folder)) if (entry.isSymbolicLink()) remove(path.join(folder, entry.name));
}
