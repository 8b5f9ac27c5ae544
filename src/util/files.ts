// This folder holds small helpers that know nothing of clangd or targets: files, paths, programs, text and
// promises. Every other folder may import it, and it imports none of them.
import fs from 'node:fs';
import path from 'node:path';
import { attempt, codeOf } from './errors';

const WRITE_BUFFER_LENGTH = 64 << 10;
const BUSY_CODES = ['EPERM', 'EACCES', 'EBUSY'];
const BUSY_WAIT_MS = 2000;
const BUSY_RETRY_MS = 20;

export function statOf(file: string): fs.Stats | undefined {
  return attempt(() => fs.statSync(file, { throwIfNoEntry: false }));
}

export function isFile(file: string): boolean {
  return statOf(file)?.isFile() ?? false;
}

export function isFolder(file: string): boolean {
  return statOf(file)?.isDirectory() ?? false;
}

export function entriesOf(folder: string): fs.Dirent[] {
  return attempt(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
}

/** Changes whenever the file does. Empty when there is no file. */
export function stampOf(file: string): string {
  return stampFrom(statOf(file));
}

export function stampFrom(stats: fs.Stats | undefined): string {
  return stats ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}` : '';
}

export function readJson<T>(file: string): T | undefined {
  return isFile(file) ? attempt(() => JSON.parse(fs.readFileSync(file, 'utf8')) as T) : undefined;
}

/** Removes a file, a folder or a link, never what a link points to. */
export function remove(file: string): void {
  fs.rmSync(file, { recursive: true, force: true });
}

export function blockFor(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Windows refuses to replace a file while anyone reads it, as clangd or a virus scanner may for a moment. */
export function renameWhenFree(from: string, to: string): void {
  const deadline = Date.now() + BUSY_WAIT_MS;
  while (true) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (!BUSY_CODES.includes(codeOf(error) ?? '') || Date.now() > deadline) throw error;
      blockFor(BUSY_RETRY_MS);
    }
  }
}

/**
 * Renames a file into place and returns its stamp there. Asking `stampOf` afterwards could give that of another
 * writer's file. If one has come between, the stamp is one that no file has.
 */
export function renameAndStamp(from: string, to: string): string {
  const ours = fs.statSync(from);
  renameWhenFree(from, to);
  const found = statOf(to);
  const isOurs = found?.ino === ours.ino && found.size === ours.size && found.mtimeMs === ours.mtimeMs;
  return isOurs ? stampFrom(found) : 'replaced';
}

/** A name beside `file` that no other writer uses. It holds our pid, so that a leftover can be traced to its writer. */
export function temporaryName(file: string): string {
  return `${file}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
}

/** The pid in a name that `temporaryName` made. */
export function writerPidOf(name: string): number | undefined {
  const pid = /\.(\d+)-\w+\.tmp$/.exec(name)?.[1];
  return pid === undefined ? undefined : Number(pid);
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Removes what killed writers left in `folder`. */
export function removeLeftovers(folder: string): void {
  for (const { name } of entriesOf(folder)) {
    const pid = writerPidOf(name);
    if (pid && !isRunning(pid)) remove(path.join(folder, name));
  }
}

/**
 * Buffers writes to a temporary file, which takes the place of `file` only on `commit`.
 *
 * write-file-atomic needs the whole text at once, and writes through a link, which a checkout could point anywhere.
 */
export class AtomicFile {
  private readonly temporary: string;
  private descriptor: number | undefined;
  private pending = '';

  constructor(
    private readonly file: string,
    mode?: number,
  ) {
    this.temporary = temporaryName(file);
    this.descriptor = fs.openSync(this.temporary, 'wx', mode);
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length > WRITE_BUFFER_LENGTH) this.flush();
  }

  /** Returns the stamp of what was written. */
  commit(): string {
    this.flush();
    this.close();
    return renameAndStamp(this.temporary, this.file);
  }

  /** Safe after `commit`, so it belongs in a `finally`. */
  discard(): void {
    this.close();
    remove(this.temporary);
  }

  private flush(): void {
    fs.writeFileSync(this.descriptor!, this.pending);
    this.pending = '';
  }

  private close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

export function writeAtomic(file: string, text: string | Iterable<string>, mode?: number): void {
  const output = new AtomicFile(file, mode);
  try {
    const pieces = typeof text === 'string' ? [text] : text;
    for (const piece of pieces) output.write(piece);
    output.commit();
  } finally {
    output.discard();
  }
}
