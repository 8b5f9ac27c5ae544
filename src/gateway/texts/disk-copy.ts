import { isReadingOf } from '../../util/decoder';
import { readBytes } from '../../util/encoding';
import { attempt } from '../../util/errors';
import { stampOf } from '../../util/files';

/** A stale text is one that nobody has changed, of a file that has changed since, as after a checkout. */
export type Freshness = 'saved' | 'modified' | 'stale';

/** A file that is missing counts as empty, like the buffer of a new one. */
export function isOnDisk(file: string, text: string): boolean {
  return isReadingOf(file, attempt(() => readBytes(file)) ?? Buffer.alloc(0), text);
}

/** How a document's text relates to its file. LSP does not say, so this remembers the last text that was the file's. */
export class DiskCopy {
  /** `stamp` is set while the file is known to have this text. */
  private unmodified: { text: string; stamp?: string } | undefined;
  private lastMismatch: { text: string; stamp: string } | undefined;

  constructor(private readonly file: string) {}

  /** The editor says that this text has no unsaved change. */
  noteUnmodified(text: string): void {
    this.unmodified = { text };
    this.lastMismatch = undefined;
  }

  freshnessOf(text: string): Freshness {
    const stamp = stampOf(this.file);
    const { unmodified, lastMismatch } = this;
    if (unmodified?.stamp === stamp) return text === unmodified.text ? 'saved' : 'modified';
    const wasCompared = lastMismatch?.stamp === stamp && lastMismatch.text === text;
    if (!wasCompared && isOnDisk(this.file, text)) {
      this.unmodified = { text, stamp };
      return 'saved';
    }
    this.lastMismatch = { text, stamp };
    return text === unmodified?.text ? 'stale' : 'modified';
  }
}
