import path from 'node:path';
import { attempt } from '../../util/errors';
import { readJson, writeAtomic } from '../../util/files';
import { remember } from '../../util/maps';
import { ensureStateFolder } from '../../util/state-folder';
import { digest, unique } from '../../util/text';
import { decidesAbi } from '../cpu/abi';
import type { KnownClangd } from '../run/clangd-program';
import { findRejections, type Rejection } from './find-rejections';
import { ProbeFailed, type ProbeSetting } from '../run/probe';

/** Flags that were tried in one command. */
interface Combination {
  flags: string[];
  /** Those that fail only in this company. */
  conflicts: Record<string, Rejection>;
}

/** What is known of one setting. */
interface Finding {
  /** Why clangd cannot use it at all. */
  unusable?: string;
  /** Each flag tried so far, and why it fails by itself (`null`: it does not). */
  flags: Record<string, Rejection | null>;
  combinations: Combination[];
}

export interface Support {
  unusable?: string;
  rejected: Map<string, Rejection>;
}

const MAX_PROBES = 300;
/** A large project has many combinations of the same flags, and few conflict. One that is missed shows as an error. */
const MAX_PROBES_OF_KNOWN_FLAGS = 8;
const MAX_KEPT_COMBINATIONS = 300;

/** A flag's value may be a path that differs for each file, and does not decide whether clangd knows it. */
const identity = (flag: string) =>
  decidesAbi(flag) ? flag : flag.replace(/([= ]).*([\\/]|\.[a-z]).*/s, '$1<path>');

const hasConflicts = ({ conflicts }: Combination) => Object.keys(conflicts).length > 0;

/** The combination that answers for these flags: the same, or a larger one with no conflict. */
function combinationFor({ combinations }: Finding, flags: string[]): Combination | undefined {
  return combinations.find(
    (tried) =>
      flags.every((flag) => tried.flags.includes(flag)) &&
      (tried.flags.length === flags.length || !hasConflicts(tried)),
  );
}

/** Which flags one clangd takes. No fixed list keeps up, so it is asked, and the answers are kept by version. */
export class FlagSupport {
  /** Set if some flags went untried because there were too many. */
  limit: string | undefined;
  private hasFailed = false;
  private readonly file: string | undefined;
  private readonly findings: Record<string, Finding>;
  private readonly answers = new Map<string, Support>();
  private probes = 0;
  private probesOfKnownFlags = 0;

  constructor(readonly clangd: KnownClangd) {
    this.file = attempt(() =>
      path.join(ensureStateFolder('cache', 'answers'), `flags-3-${digest(clangd.version)}.json`),
    );
    this.findings = { ...(this.file && readJson<Record<string, Finding>>(this.file)) };
  }

  of(setting: ProbeSetting, flags: readonly string[]): Support {
    return remember(this.answers, `${setting.language}\0${setting.triple}\0${flags.join('\0')}`, () =>
      this.lookUp(setting, flags),
    );
  }

  private lookUp(setting: ProbeSetting, flags: readonly string[]): Support {
    const key = [setting.language, setting.triple, ...flags.filter(decidesAbi)].join(' ');
    const identities = unique(flags.map(identity));
    if (this.needsProbe(this.findings[key], identities)) this.ask(key, setting, flags);
    const found = this.findings[key];
    const conflicts = found && combinationFor(found, identities)?.conflicts;
    const rejected = new Map<string, Rejection>();
    for (const flag of flags) {
      const rejection = conflicts?.[identity(flag)] ?? found?.flags[identity(flag)];
      if (rejection) rejected.set(flag, rejection);
    }
    return { unusable: found?.unusable, rejected };
  }

  private needsProbe(known: Finding | undefined, flags: string[]): boolean {
    if (!known) return true;
    if (known.unusable) return false;
    if (flags.some((flag) => !(flag in known.flags))) return true;
    if (combinationFor(known, flags)) return false;
    if (known.combinations.some(({ conflicts }) => flags.some((flag) => flag in conflicts))) return true;
    this.probesOfKnownFlags++;
    return this.probesOfKnownFlags <= MAX_PROBES_OF_KNOWN_FLAGS;
  }

  private ask(key: string, setting: ProbeSetting, flags: readonly string[]): void {
    this.probes++;
    if (this.probes > MAX_PROBES) this.limit ??= `there are more than ${MAX_PROBES} sets of flags`;
    if (this.limit || this.hasFailed) return;
    try {
      const found = this.findings[key] ?? { flags: {}, combinations: [] };
      // Finding again a flag that is known to go would cost another run of clangd.
      const tried = flags.filter((flag) => found.flags[identity(flag)]?.instead !== '');
      const answer = findRejections(this.clangd, setting, tried);
      this.findings[key] = found;
      if (typeof answer === 'string') {
        found.unusable = answer;
      } else {
        for (const flag of tried) found.flags[identity(flag)] = answer.alone.get(flag) ?? null;
        const conflicts = Object.fromEntries(
          [...answer.together].map(([flag, why]) => [identity(flag), why]),
        );
        const combination = { flags: unique(flags.map(identity)), conflicts };
        found.combinations = [combination, ...found.combinations].slice(0, MAX_KEPT_COMBINATIONS);
      }
      attempt(() => this.file && writeAtomic(this.file, JSON.stringify(this.findings)));
    } catch (error) {
      if (!(error instanceof ProbeFailed)) throw error;
      // It has been noted as unanswered.
      this.hasFailed = true;
    }
  }
}
