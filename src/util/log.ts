import fs from 'node:fs';
import path from 'node:path';
import { attempt } from './errors';
import { statOf } from './files';
import { userStateFolder } from './paths';
import { ensureStateFolder, inStateFolder } from './state-folder';

const MAX_LOG_BYTES = 4 << 20;

const LOG_NAME = 'clangd-target.log';

export const logFile = () => path.join(attempt(ensureStateFolder) ?? userStateFolder(), LOG_NAME);

/** Appends to the log that all of the user's processes share. A log that cannot be written stops nothing. */
export function log(text: string): void {
  attempt(() =>
    inStateFolder([], (folder) => {
      const file = path.join(folder, LOG_NAME);
      const size = statOf(file)?.size ?? 0;
      if (size > MAX_LOG_BYTES) fs.renameSync(file, `${file}.old`);
      fs.appendFileSync(file, `${new Date().toISOString()} [${process.pid}] ${text.trimEnd()}\n`);
    }),
  );
}

export function logError(error: unknown): void {
  log(error instanceof Error ? (error.stack ?? error.message) : String(error));
}
