// On Windows, Node's own functions cannot start a `.cmd` or `.bat` file without a shell. cross-spawn starts it
// through cmd.exe and escapes the arguments. On other systems it passes the call on to Node.
import type childProcess from 'node:child_process';
import os from 'node:os';
import crossSpawn from 'cross-spawn';
import { attempt } from './errors';

export const spawn: typeof childProcess.spawn = crossSpawn.spawn;

/** When nothing failed, the result's `error` is `null`, where Node leaves it undefined. */
export const spawnSync: typeof childProcess.spawnSync = crossSpawn.sync;

/** For work in the background, which must not slow the user's typing. */
export function lowerPriority({ pid }: childProcess.ChildProcess): void {
  if (pid) attempt(() => os.setPriority(pid, os.constants.priority.PRIORITY_BELOW_NORMAL));
}
