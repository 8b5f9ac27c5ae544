// Has each file that spells a name parsed under each target that builds or includes it.
import os from 'node:os';
import pLimit from 'p-limit';
import type { Clangd } from '../../../clangd/clangd';
import { isAssembly, isLinkerScript } from '../../../compdb/language';
import type { Target } from '../../../targets/target';
import { abortable } from '../../../util/async';
import { isInCodePage } from '../../../util/encoding';
import { digest } from '../../../util/text';
import { uriOfFile } from '../../../util/uris';
import { withHelper, type Asking, type Helper } from '../../helper';
import { builds, otherViews, viewOf, type View } from '../../views';
import type { TextSearch } from '../search/text-search';
import { sightingIn, type Sighting } from './occurrences';
import type { Spelling } from '../search/spellings';
import { configDigestOf } from '../../../workspace/snapshot';

const MAX_KEPT_SIGHTINGS = 5000;
/** Two helpers work at a time. */
export const FILES_AT_ONCE = Math.max(2, Math.min(os.availableParallelism() >> 1, 4));

export interface SymbolQuestion extends Asking {
  search: TextSearch;
  word: string;
  origin: { file: string; offset: number };
  targets: Target[];
  /** The clangd that has the origin open. It answers for a file that no target has. */
  serving: Clangd | undefined;
  /** The open sources that no database lists yet, each with the source whose flags it borrows. */
  newSources: Map<string, { target: Target; neighbour: string }>;
  /** Whether clangd may be shown a file. */
  mayOpen?: (file: string) => Promise<boolean>;
  onProgress?: (message: string, percentage: number) => void;
}

export interface Seen extends Sighting {
  file: string;
  target?: Target;
  view?: View;
}

export interface Survey {
  seen: Seen[];
  /** By target. */
  failures: Map<string, unknown>;
}

/** By all that they rest on, oldest first. */
const kept = new Map<string, Sighting>();

class Surveyor {
  readonly survey: Survey = { seen: [], failures: new Map() };
  private readonly headersDigest: string;
  private done = 0;
  private drafts = new Map<string, string>();

  constructor(
    private readonly question: SymbolQuestion,
    private readonly spelled: Map<string, Spelling[]>,
  ) {
    this.headersDigest = question.search.headersDigest;
  }

  async run(): Promise<void> {
    const { targets, origin, serving, word, search, signal } = this.question;
    const files = await this.allowed(
      [...this.spelled.keys()].filter((file) => !isAssembly(file) && !isLinkerScript(file)),
    );
    // clangd counts the columns of a file on disk as if it were UTF-8.
    const texts = search.texts.draftsWith([...search.listing.misread, ...files.filter(isInCodePage)]);
    this.drafts = new Map((await this.allowed([...texts.keys()])).map((file) => [file, texts.get(file)!]));
    await this.inEach(targets, (target) => this.viewsIn(target, files), files.length * targets.length);

    // Another variant or includer may compile what these have skipped, or take the name from another header.
    const isCompiled = ({ file, offset }: Spelling) =>
      this.survey.seen.some((each) => each.file === file && each.compiled.includes(offset));
    await this.inEach(targets, async (target) => {
      const views = this.survey.seen.filter((each) => each.target === target).map(({ view }) => view!);
      const headers = views.flatMap(({ entry, source }) => (entry.file === source ? [] : entry.file));
      const isUnsettled = ({ entry: { file } }: View) =>
        !this.spelled.get(file)!.every(isCompiled) || (headers.length > 1 && headers.includes(file));
      const way = { unsaved: this.drafts, related: headers };
      const others = views
        .filter(isUnsettled)
        .map((view) => otherViews(this.question.snapshot, target, view, way));
      return (await Promise.all(others)).flat();
    });

    const { file } = origin;
    if (
      serving &&
      this.spelled.has(file) &&
      !this.survey.seen.some((each) => each.file === file) &&
      !signal.aborted
    ) {
      const document = { uri: uriOfFile(file), text: search.texts.of(file).content, word };
      this.survey.seen.push({ ...(await sightingIn(serving, document, this.spelled.get(file)!)), file });
    }
  }

  private async allowed(files: string[]): Promise<string[]> {
    const answers = await Promise.all(files.map(async (file) => this.question.mayOpen?.(file)));
    return files.filter((_, at) => answers[at] !== false);
  }

  private async viewsIn(target: Target, files: string[]): Promise<View[]> {
    const { snapshot } = this.question;
    const views = await Promise.all(
      files.map(
        async (file) =>
          (await viewOf(snapshot, target, file, this.drafts)) ?? this.borrowedView(target, file),
      ),
    );
    this.done += views.filter((view) => !view).length;
    // Headers go first, so that clangd knows a base class when it meets an override.
    const rank = ({ entry }: View) => Number(builds(snapshot, target, entry.file));
    return views.filter((view) => view !== undefined).sort((a, b) => rank(a) - rank(b));
  }

  private async borrowedView(target: Target, file: string): Promise<View | undefined> {
    const lender = this.question.newSources.get(file);
    if (lender?.target !== target) return undefined;
    const entry = await this.question.snapshot.includes.commandFor(file, target, {
      neighbour: lender.neighbour,
    });
    return entry && { entry, source: file };
  }

  private async inEach(
    targets: Target[],
    viewsOf: (target: Target) => Promise<View[]>,
    total?: number,
  ): Promise<void> {
    const { signal, onProgress } = this.question;
    const surveyTarget = async (target: Target) => {
      const views = await abortable(signal, viewsOf(target));
      if (views.length === 0) return;
      await withHelper(this.question, target, { drafts: this.drafts }, async (helper) => {
        // Two views of one file cannot be open together, and only the first round has each file once.
        await pLimit(total ? FILES_AT_ONCE : 1).map(views, async (view) => {
          this.survey.seen.push({ ...(await this.sight(helper, view)), file: view.entry.file, target, view });
          this.done++;
          if (total) onProgress?.(`reading ${target.name}`, Math.round((100 * this.done) / total));
        });
      });
    };
    const open = targets.filter(({ name }) => !this.survey.failures.has(name));
    await Promise.all(
      open.map((target) =>
        surveyTarget(target).catch((error: unknown) => this.survey.failures.set(target.name, error)),
      ),
    );
  }

  private async sight(helper: Helper, { entry }: View): Promise<Sighting> {
    const { word, search, snapshot, launch } = this.question;
    const text = search.texts.of(entry.file).content;
    const clangd = snapshot.tools.clangdFor(helper.target).program;
    const key = digest(
      JSON.stringify([
        word,
        text,
        entry,
        this.headersDigest,
        clangd,
        launch.argv,
        snapshot.trust.missing(snapshot.configReview.files),
        configDigestOf(snapshot, [entry.file]),
      ]),
    );
    const spellings = this.spelled.get(entry.file)!;
    const sighting = kept.get(key) ?? (await this.sightAnew(helper, entry, text, spellings));
    kept.delete(key);
    kept.set(key, sighting);
    if (kept.size > MAX_KEPT_SIGHTINGS) kept.delete(kept.keys().next().value!);
    return sighting;
  }

  /** A fragment makes sense only between the text around it. */
  private async sightAnew(
    helper: Helper,
    entry: View['entry'],
    own: string,
    spellings: Spelling[],
  ): Promise<Sighting> {
    const { word } = this.question;
    const { before = '', after = '', entry: parsed = entry } = entry.surroundings ?? {};
    const text = before + own + after;
    const moved = spellings.map((spelling) => ({ ...spelling, offset: spelling.offset + before.length }));
    const sighting = await helper.withFile(parsed, text, (server, uri) =>
      sightingIn(server, { uri, text, word }, moved),
    );
    if (!entry.surroundings) return sighting;
    const back = (offsets: number[]) =>
      offsets.map((offset) => offset - before.length).filter((offset) => offset >= 0 && offset < own.length);
    return {
      compiled: back(sighting.compiled),
      declaring: back(sighting.declaring),
      dependent: back(sighting.dependent),
      meanings: sighting.meanings.map((each) => ({
        ...each,
        offsets: back(each.offsets),
        expansions: back(each.expansions),
      })),
      outline: [],
    };
  }
}

/** `spelled` has the files to parse. If the question is aborted, it answers with what it has. */
export async function survey(question: SymbolQuestion, spelled: Map<string, Spelling[]>): Promise<Survey> {
  const surveyor = new Surveyor(question, spelled);
  await surveyor.run();
  return surveyor.survey;
}
