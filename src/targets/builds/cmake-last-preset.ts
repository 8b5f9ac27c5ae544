// Presets may share a folder, and CMake does not note which of them configured it. We note our own runs.
import path from 'node:path';
import { readJson, stampOf } from '../../util/files';
import { updateLocked } from '../../util/locked-update';

/** By build folder. `cache` is the stamp of its CMakeCache.txt, which changes when anyone else configures it. */
type LastPresets = Record<string, { preset: string; cache: string } | undefined>;

export const cacheFileIn = (folder: string) => path.join(folder, 'CMakeCache.txt');
const recordFile = (ownFolder: string) => path.join(ownFolder, 'last-presets.json');

export function lastPreset(ownFolder: string, folder: string): string | undefined {
  const last = readJson<LastPresets>(recordFile(ownFolder))?.[folder];
  return last?.cache === stampOf(cacheFileIn(folder)) ? last.preset : undefined;
}

export function noteLastPreset(ownFolder: string, folder: string, preset: string): void {
  const file = recordFile(ownFolder);
  const last = { preset, cache: stampOf(cacheFileIn(folder)) };
  updateLocked(file, () => JSON.stringify({ ...readJson<LastPresets>(file), [folder]: last }));
}
