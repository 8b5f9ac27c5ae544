import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { readText } from '../../util/encoding';
import { attempt, codeOf } from '../../util/errors';
import { isRunning, remove, statOf } from '../../util/files';
import { realPath } from '../../util/paths';
import { ensureStateFolder } from '../../util/state-folder';
import { digest } from '../../util/text';

const POLL_MS = 200;
/** A lock is empty between being made and being written, and for good if its owner died just then. */
const EMPTY_LOCK_MS = 3000;

function tryToTake(lock: string): boolean {
  try {
    fs.writeFileSync(lock, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

function isAbandoned(lock: string): boolean {
  const owner = Number(attempt(() => readText(lock)));
  return owner ? !isRunning(owner) : Date.now() - (statOf(lock)?.mtimeMs ?? Infinity) > EMPTY_LOCK_MS;
}

/** Waits until no other process of ours works in the folder. The lock names its owner, so a dead one's is taken over. */
export async function withFolderLock(
  folder: string,
  signal: AbortSignal,
  work: () => Promise<void>,
): Promise<void> {
  const lock = path.join(ensureStateFolder('locks'), digest(realPath(folder)));
  while (!tryToTake(lock)) {
    if (isAbandoned(lock)) remove(lock);
    else await setTimeout(POLL_MS, undefined, { signal });
  }
  try {
    await work();
  } finally {
    remove(lock);
  }
}
