import path from 'node:path';
import type { Option } from '../../../compdb/options';
import { isPlainSwitch } from '../../../toolchain/flags/harmless-flags';
import { remember } from '../../../util/maps';
import { nameOf, type Compilers, type Invocation } from '../../compiler/compilers';
import { mayBeKept, type KeptPasses } from './kept';
import { verdictOf, type Message } from './messages';

/** Where preprocessing costs more than this share of compiling, as in light C++, keeping results does not pay. */
const PREPROCESSING_SHARE = 0.22;
const FIRST_TRIES = 4;

const NAMES_PATH = /^(-I|-i(?:system|quote|dirafter|nclude|macros)|--sysroot=?)(.*)/s;

export interface Verdict {
  messages: Message[];
  /** The files that were read. Missing if nobody needed them, or the compiler stopped early. */
  read: string[] | undefined;
}

function isSameFromAnyFolder([word, value]: Option): boolean {
  const [, name, joined] = NAMES_PATH.exec(word) ?? [];
  return name ? path.isAbsolute(value ?? joined!) : /^-[DUx]/.test(word) || isPlainSwitch(word);
}

/** Gives the compiler's verdicts in one `check`, and pays once for what is compiled alike. */
export class Verdicts {
  private readonly byCommand = new Map<string, Promise<Verdict>>();
  private tries = 0;
  private compilingMs = 0;
  private preprocessingMs = 0;

  constructor(
    private readonly compilers: Compilers,
    private readonly kept: KeptPasses,
    private readonly listsFiles: boolean,
  ) {}

  /** Rejects if the compiler gives none. */
  of(invocation: Invocation): Promise<Verdict> {
    const isPortable = invocation.variables.length === 0 && invocation.options.every(isSameFromAnyFolder);
    const key = JSON.stringify(isPortable ? { ...invocation, directory: undefined } : invocation);
    return remember(this.byCommand, key, () => this.judge(invocation));
  }

  private async judge(invocation: Invocation): Promise<Verdict> {
    const { compilers, kept } = this;
    const isWorthKeeping = mayBeKept(invocation) && (kept.has(invocation) || this.mayPreprocess());
    const before = isWorthKeeping ? await kept.fingerprint(invocation) : undefined;
    this.preprocessingMs += before?.milliseconds ?? 0;
    const known = before && kept.get(invocation, before);
    if (known) {
      this.compilingMs += known.milliseconds;
      return { messages: known.messages, read: [...before.stamps.keys()] };
    }

    const run = await compilers.compile(invocation, { listsFiles: this.listsFiles || before !== undefined });
    const messages = verdictOf(run, nameOf(invocation.driver), invocation.directory);
    const { code, milliseconds, read } = run;
    if (mayBeKept(invocation)) this.compilingMs += milliseconds;
    if (before && code === 0) await kept.set(invocation, before, run, { messages, milliseconds });
    return { messages, read };
  }

  private mayPreprocess(): boolean {
    this.tries++;
    return this.tries <= FIRST_TRIES || this.preprocessingMs <= this.compilingMs * PREPROCESSING_SHARE;
  }
}
