import { hash } from 'node:crypto';
import fs from 'node:fs';
import { attempt } from '../../../util/errors';
import { remember } from '../../../util/maps';

/** What a check knows of a file's bytes. They are not held for long, since a project may read gigabytes. */
export class Contents {
  readonly digest: string;
  private readonly bytes: WeakRef<Buffer>;
  private readonly words = new Map<string, boolean>();

  constructor(readonly file: string) {
    const bytes = fs.readFileSync(file);
    this.digest = hash('sha1', bytes);
    this.bytes = new WeakRef(bytes);
  }

  spells(word: string): boolean {
    return remember(this.words, word, () => {
      const bytes = this.bytes.deref() ?? attempt(() => fs.readFileSync(this.file));
      return bytes?.includes(word) ?? true;
    });
  }
}
