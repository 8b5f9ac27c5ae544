import { namesIncludedIn, type Listing } from '../../../includes/search/listing';
import { remember } from '../../../util/maps';
import { shownPath } from '../../../util/paths';
import { digest, unique } from '../../../util/text';
import type { Snapshot } from '../../../workspace/snapshot';
import type { Texts } from '../../texts';
import { spellingPattern, spellingsIn, type Spelling } from './spellings';
import { SystemHeaders } from './system-headers';
import { escapeRegex } from '../../../util/regex';

/** The project's text, as it is when one question is asked. */
export class TextSearch {
  private readonly found = new Map<string, Promise<Map<string, Spelling[]>>>();
  private readonly matching = new Map<string, Promise<string[]>>();
  private system: Promise<SystemHeaders> | undefined;

  static async start(snapshot: Snapshot, texts: Texts): Promise<TextSearch> {
    const { targets, tools, includes } = snapshot;
    const systemFolders = targets.flatMap((target) => tools.systemHeaderFolders(target));
    return new TextSearch(snapshot, systemFolders, texts, await includes.listFiles(targets, systemFolders));
  }

  private constructor(
    private readonly snapshot: Snapshot,
    private readonly systemFolders: string[],
    readonly texts: Texts,
    readonly listing: Listing,
  ) {}

  /** Changes when anything does that a source may include. */
  get headersDigest(): string {
    const { indexes, targets } = this.snapshot;
    const parts = targets.flatMap((target) => target.parts);
    const headers = [...this.texts.unsaved].filter(([file]) => !indexes.builds(parts, file));
    return digest(JSON.stringify([this.listing.headersDigest, this.listing.misread, headers]));
  }

  /** The texts that a helper must not take from disk. */
  get drafts(): Map<string, string> {
    return this.texts.draftsWith(this.listing.misread);
  }

  /** The files that could not be searched for a name, each with the reason. A target reads those that are used. */
  async gapsFor(word: string): Promise<{ message: string; isUsed: boolean }[]> {
    const shown = (file: string) => shownPath(this.snapshot.root, file);
    const unreadable = this.listing.unreadable
      .filter(({ file }) => !this.texts.unsaved.has(file))
      .map(({ file, why, isUsed }) => ({ message: `${shown(file)} (${why})`, isUsed }));
    const doubtful = (await this.filesWith(word)).filter((file) => {
      const others = this.texts.otherReadingsOf(file);
      const kindsIn = (text: string) =>
        spellingsIn(file, text, word)
          .map(({ kind }) => kind)
          .join();
      return others.some((other) => kindsIn(other) !== kindsIn(this.texts.of(file).content));
    });
    const why = 'what is code in it depends on its encoding; name that in source_encoding';
    return [...unreadable, ...doubtful.map((file) => ({ message: `${shown(file)} (${why})`, isUsed: true }))];
  }

  async filesMatching(pattern: RegExp): Promise<string[]> {
    const [files] = await this.snapshot.includes.searchFiles([pattern], this.texts.unsaved);
    return files!;
  }

  /** For each system header that has a match or leads to one, the project's files that include it. */
  async includersOfSystem(pattern: RegExp, { withCxxLibrary = true } = {}): Promise<string[][]> {
    const { unsaved } = this.texts;
    const included = [...this.listing.includedNames, ...[...unsaved.values()].flatMap(namesIncludedIn)];
    this.system ??= SystemHeaders.read(this.systemFolders, unique(included));
    const names = (await this.system).namesLeadingTo(pattern, withCxxLibrary);
    if (names.length === 0) return [];
    const patterns = names.map((name) => new RegExp(`[<"]${escapeRegex(name)}[>"]`));
    return this.snapshot.includes.searchFiles(patterns, unsaved);
  }

  /** By file. Comments and ordinary strings do not count. */
  spellingsOf(word: string): Promise<Map<string, Spelling[]>> {
    return remember(this.found, word, async () => this.lexed(await this.filesWith(word), word));
  }

  /** The same for several names, in one pass over the files. */
  async spellingsOfAll(words: string[]): Promise<Spelling[][]> {
    const patterns = words.map((word) => spellingPattern(word));
    const files = await this.snapshot.includes.searchFiles(patterns, this.texts.unsaved);
    return words.map((word, at) => [...this.lexed(files[at]!, word).values()].flat());
  }

  private filesWith(word: string): Promise<string[]> {
    return remember(this.matching, word, () => this.filesMatching(spellingPattern(word)));
  }

  private lexed(files: string[], word: string): Map<string, Spelling[]> {
    const all = files.map((file) => [file, spellingsIn(file, this.texts.of(file).content, word)] as const);
    return new Map(all.filter(([, spellings]) => spellings.length > 0));
  }
}
