// A pass is kept under what the compiler's own preprocessor makes of the source, and that runs again for each check.
// So every lookup is made anew, and no rule of ours says what a source reads or looks for.
import fs from 'node:fs';
import path from 'node:path';
import { hasOption, valuesOf, type Option } from '../../../compdb/options';
import { ensureFolder } from '../../../settings/working-folder';
import { attempt } from '../../../util/errors';
import { readJson, stampOf, writeAtomic } from '../../../util/files';
import { remember } from '../../../util/maps';
import { isInside } from '../../../util/paths';
import { digest } from '../../../util/text';
import type { Compilers, Invocation, Run } from '../../compiler/compilers';
import { Contents } from './contents';
import type { Message } from './messages';

/** A source is kept for this many targets or states. */
const MAX_KEPT_OF_SOURCE = 24;
/** These count by what the preprocessor makes of them. */
const ONLY_PREPROCESSES = /^-([DUI]|g|i(nclude$|macros|system|quote|dirafter))/;
/** These bring in what the preprocessed text does not show. */
const HIDES_INPUT = /^-f(modules|module-|prebuilt-module|profile-use|preprocessed|directives-only)/;

export interface Pass {
  messages: Message[];
  /** How long the compiler took. */
  milliseconds: number;
}

/** What the preprocessor made of a source at one moment. */
export interface Fingerprint {
  key: string;
  /** The files that it read, each as it was then. */
  stamps: Map<string, string>;
  /** A file of the project asks whether another exists, which no list of files that were read would show. */
  probes: boolean;
  milliseconds: number;
}

/** Preprocessing is most of the time that C takes, so there it would save nothing. */
export const mayBeKept = ({ language, options }: Invocation) =>
  language !== 'c' && !hasOption(options, HIDES_INPUT);

export class KeptPasses {
  private readonly expansions = new Map<string, Promise<string | undefined>>();
  private readonly contents = new Map<string, Contents>();

  constructor(
    private readonly compilers: Compilers,
    private readonly project: { root: string; workingFolder: string },
  ) {}

  /** Whether some pass of this source is kept, in whatever state. */
  has(invocation: Invocation): boolean {
    return fs.existsSync(this.fileOf(invocation));
  }

  get(invocation: Invocation, { key }: Fingerprint): Pass | undefined {
    const pass = this.read(invocation).find(([each]) => each === key)?.[1];
    return Array.isArray(pass?.messages) ? pass : undefined;
  }

  /** Keeps a pass, if the run that gave it read the very files of the fingerprint. */
  async set(invocation: Invocation, before: Fingerprint, { read = [] }: Run, pass: Pass): Promise<void> {
    const readTheSame =
      new Set(read).size === before.stamps.size &&
      read.every((file) => before.stamps.get(file) === stampOf(file));
    if (!readTheSame) return;
    if (before.probes && (await this.fingerprint(invocation))?.key !== before.key) return;
    const all = [[before.key, pass], ...this.read(invocation)].slice(0, MAX_KEPT_OF_SOURCE);
    attempt(() => {
      ensureFolder(this.project.workingFolder, 'passes');
      writeAtomic(this.fileOf(invocation), JSON.stringify(all));
    });
  }

  /** `undefined` if the source cannot be preprocessed. */
  async fingerprint(invocation: Invocation): Promise<Fingerprint | undefined> {
    const command = await this.expansionOf(invocation);
    const { code, stdoutDigest, stderr, read, milliseconds } = await this.compilers.preprocess(invocation);
    if (!command || code !== 0 || !read) return undefined;
    const stamps = new Map(read.map((file) => [file, stampOf(file)]));
    const macros = valuesOf(invocation.options, '-D', '-U');
    const files = attempt(() =>
      [...stamps].map(([file, stamp]) =>
        remember(this.contents, `${file}\0${stamp}`, () => new Contents(file)),
      ),
    );
    if (!files) return undefined;
    // A warning may depend on what the preprocessed text lacks: a comment, a column, or that a token is a macro's.
    const digests = files.map(({ file, digest }) => [file, digest]);
    const isSpelled = (macro: string) => {
      const name = /^\w*/.exec(macro)![0];
      return files.some((each) => each.spells(name)) || macros.some((each) => each.includes(name, 1));
    };
    const probes = (each: Contents) => each.spells('__has_include') || each.spells('__has_embed');
    return {
      key: digest(JSON.stringify([command, stdoutDigest, stderr, digests, macros.filter(isSpelled)]), 40),
      stamps,
      probes: files.some((each) => isInside(this.project.root, each.file) && probes(each)),
      milliseconds,
    };
  }

  /** Equal for two targets that differ only in what they tell the preprocessor. */
  private expansionOf(invocation: Invocation): Promise<string | undefined> {
    const { driver, directory, language, variables } = invocation;
    const options = invocation.options.filter(([word]: Option) => !ONLY_PREPROCESSES.test(word));
    return remember(
      this.expansions,
      JSON.stringify([driver, directory, language, variables, options]),
      async () => {
        const { code, stderr } = await this.compilers.expand(invocation, options);
        const compilerProper = /^ "?(.+?)"? "?-/m.exec(stderr)?.[1];
        if (code !== 0 || !compilerProper) return undefined;
        const anywhere = stderr.replace(/-f\w+-compilation-dir=[^"]*/g, '');
        return JSON.stringify([
          driver,
          stampOf(driver.program),
          stampOf(compilerProper),
          variables,
          options,
          anywhere,
        ]);
      },
    );
  }

  private read(invocation: Invocation): [string, Pass][] {
    const stored = readJson<unknown>(this.fileOf(invocation));
    return Array.isArray(stored) ? (stored.filter(Array.isArray) as [string, Pass][]) : [];
  }

  private fileOf({ input }: Invocation): string {
    return path.join(this.project.workingFolder, 'passes', `${digest(input)}.json`);
  }
}
