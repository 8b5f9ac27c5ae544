import { Text } from '../clangd/text';
import { otherReadings, sourceEncoding } from '../util/decoder';
import { readBytes, readSource } from '../util/encoding';
import { attempt } from '../util/errors';
import { remember } from '../util/maps';

/** Empty for a file that cannot be read. */
export const savedText = (file: string) => attempt(() => readSource(file)) ?? '';

/** The open files whose text is not that on disk. An editor gives the disk's text for one that is not modified. */
export function unsavedAmong(open: Map<string, string>): Map<string, string> {
  return new Map([...open].filter(([file, text]) => savedText(file) !== text));
}

/** Files as a build would read them, once all is saved. Each is read once, so that one question rests on one state. */
export class Texts {
  readonly unsaved: Map<string, string>;
  private readonly read = new Map<string, Text>();

  /** `open` has the text of open files, by real path. */
  constructor(open: Map<string, string>) {
    this.unsaved = unsavedAmong(open);
  }

  /** Its positions are in UTF-16. */
  of(file: string): Text {
    return remember(this.read, file, () => new Text(this.unsaved.get(file) ?? savedText(file), 'utf-16'));
  }

  /** What else a file may say, if nothing tells its code page and its code depends on that. */
  otherReadingsOf(file: string): string[] {
    const others = otherReadings(this.of(file).content);
    return others.length > 0 && attempt(() => sourceEncoding(file, readBytes(file))) ? [] : others;
  }

  /** The unsaved texts, and those of these files. */
  draftsWith(files: string[]): Map<string, string> {
    return new Map([...files.map((file) => [file, this.of(file).content] as const), ...this.unsaved]);
  }
}
