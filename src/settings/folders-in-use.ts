// A running editor lists the folders that its clangds read, so that no other process cleans them up.
import path from 'node:path';
import { attempt } from '../util/errors';
import { entriesOf, isRunning, readJson, remove, writeAtomic } from '../util/files';
import { ensureStateFolder } from '../util/state-folder';

const ownFolders = new Set<string>();

const listsFolder = () => ensureStateFolder('in-use');

/** They stay in use until this process ends. */
export function markInUse(folders: string[]): void {
  if (folders.every((folder) => ownFolders.has(folder))) return;
  attempt(() => {
    const list = path.join(listsFolder(), String(process.pid));
    if (ownFolders.size === 0) process.on('exit', () => remove(list));
    for (const folder of folders) ownFolders.add(folder);
    writeAtomic(list, JSON.stringify([...ownFolders]));
  });
}

export function isInUse(folder: string): boolean {
  const lists = attempt(listsFolder);
  // With no way to know, nothing is cleaned up.
  if (!lists) return true;
  return entriesOf(lists).some(({ name }) => {
    const list = path.join(lists, name);
    if (!/^\d+$/.test(name)) return false;
    if (isRunning(Number(name))) return readJson<string[]>(list)?.includes(folder) ?? false;
    remove(list);
    return false;
  });
}
