// Has each file that spells a name parsed under each target that builds or includes it.
import os from 'node:os';
import pLimit from 'p-limit';
import { isAssembly, isLinkerScript } from '../../../compdb/language';
import type { Target } from '../../../targets/target';
import { abortable } from '../../../util/async';
import { isInCodePage } from '../../../util/encoding';
import { digest } from '../../../util/text';
import { uriOfFile } from '../../../util/uris';
import { withHelper, type Helper } from '../../helper';
import { builds, otherViews, viewOf, type View } from '../../views';
import type { SymbolQuestion } from '../question';
import { occurrencesIn, type Occurrences } from './occurrences';
import type { Spelling } from '../search/spellings';
import { configDigestOf } from '../../../workspace/snapshot';

const MAX_KEPT_FILES = 5000;
/** Two helpers work at a time. */
export const FILES_AT_ONCE = Math.max(2, Math.min(os.availableParallelism() >> 1, 4));

export interface ResolvedFile extends Occurrences {
  file: string;
  target?: Target;
  view?: View;
}

export interface Resolution {
  resolved: ResolvedFile[];
  /** By target. */
  failures: Map<string, unknown>;
}

/** By all that they rest on, oldest first. */
const kept = new Map<string, Occurrences>();

class Resolver {
  readonly resolution: Resolution = { resolved: [], failures: new Map() };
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
      this.resolution.resolved.some((each) => each.file === file && each.compiled.includes(offset));
    await this.inEach(targets, async (target) => {
      const views = this.resolution.resolved
        .filter((each) => each.target === target)
        .map(({ view }) => view!);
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
      !this.resolution.resolved.some((each) => each.file === file) &&
      !signal.aborted
    ) {
      const document = { uri: uriOfFile(file), text: search.texts.of(file).content, word };
      this.resolution.resolved.push({
        ...(await occurrencesIn(serving, document, this.spelled.get(file)!)),
        file,
      });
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
    const resolveTarget = async (target: Target) => {
      const views = await abortable(signal, viewsOf(target));
      if (views.length === 0) return;
      await withHelper(this.question, target, { drafts: this.drafts }, async (helper) => {
        // Two views of one file cannot be open together, and only the first round has each file once.
        await pLimit(total ? FILES_AT_ONCE : 1).map(views, async (view) => {
          this.resolution.resolved.push({
            ...(await this.occurrencesOf(helper, view)),
            file: view.entry.file,
            target,
            view,
          });
          this.done++;
          if (total) onProgress?.(`reading ${target.name}`, Math.round((100 * this.done) / total));
        });
      });
    };
    const open = targets.filter(({ name }) => !this.resolution.failures.has(name));
    await Promise.all(
      open.map((target) =>
        resolveTarget(target).catch((error: unknown) => this.resolution.failures.set(target.name, error)),
      ),
    );
  }

  private async occurrencesOf(helper: Helper, { entry }: View): Promise<Occurrences> {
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
    const occurrences = kept.get(key) ?? (await this.parse(helper, entry, text, spellings));
    kept.delete(key);
    kept.set(key, occurrences);
    if (kept.size > MAX_KEPT_FILES) kept.delete(kept.keys().next().value!);
    return occurrences;
  }

  /** A fragment makes sense only between the text around it. */
  private async parse(
    helper: Helper,
    entry: View['entry'],
    own: string,
    spellings: Spelling[],
  ): Promise<Occurrences> {
    const { word } = this.question;
    const { before = '', after = '', entry: parsed = entry } = entry.surroundings ?? {};
    const text = before + own + after;
    const moved = spellings.map((spelling) => ({ ...spelling, offset: spelling.offset + before.length }));
    const occurrences = await helper.withFile(parsed, text, (server, uri) =>
      occurrencesIn(server, { uri, text, word }, moved),
    );
    if (!entry.surroundings) return occurrences;
    const back = (offsets: number[]) =>
      offsets.map((offset) => offset - before.length).filter((offset) => offset >= 0 && offset < own.length);
    return {
      compiled: back(occurrences.compiled),
      declaring: back(occurrences.declaring),
      dependent: back(occurrences.dependent),
      meanings: occurrences.meanings.map((each) => ({
        ...each,
        offsets: back(each.offsets),
        expansions: back(each.expansions),
      })),
      outline: [],
    };
  }
}

/** `spelled` has the files to parse. If the question is aborted, it answers with what it has. */
export async function resolve(
  question: SymbolQuestion,
  spelled: Map<string, Spelling[]>,
): Promise<Resolution> {
  const resolver = new Resolver(question, spelled);
  await resolver.run();
  return resolver.resolution;
}
