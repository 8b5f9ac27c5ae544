import path from 'node:path';
import { Trust } from '../settings/trust';
import type { Target } from '../targets/target';
import { remember } from '../util/maps';
import { ancestorsOf, isInside } from '../util/paths';
import type { Jobs } from './jobs/jobs';

/**
 * Finds the files of an untrusted checkout that clangd must not read; see `targets/write/risky-configs.ts`. The tree
 * is not walked: files are reviewed as clangd is about to read them.
 */
export class ConfigReview {
  private readonly risky = new Set<string>();
  private readonly reviews = new Map<string, Promise<void>>();
  private isTrusted: boolean;

  constructor(
    private readonly home: string,
    private readonly jobs: Jobs,
    private readonly onChange: () => void,
  ) {
    this.isTrusted = new Trust(home).isGiven;
  }

  /** The risky files that have been found so far. */
  get files(): string[] {
    return this.isTrusted ? [] : [...this.risky].sort();
  }

  /** Makes the next reviews read the files again. */
  invalidate(): void {
    this.reviews.clear();
    this.isTrusted = new Trust(this.home).isGiven;
  }

  /** Reviews the files above the target's sources, which clangd applies as it indexes. Returns `files`. */
  async reviewTarget(root: string, target: Target | undefined): Promise<string[]> {
    await remember(this.reviews, `target ${target?.name}`, () =>
      this.review([path.join(root, '.clangd')], target),
    );
    return this.files;
  }

  /** `commands` is the file from which plain clangd would take the flags, if that is to serve it. */
  reviewFile(file: string, commands: string | undefined): Promise<void> {
    const folder = path.dirname(file);
    const configs = [...ancestorsOf(folder)].map((each) => path.join(each, '.clangd'));
    const files = [...configs, ...(commands ? [commands] : [])].filter((each) => isInside(this.home, each));
    return remember(this.reviews, `${folder}\0${commands}`, () => this.review(files, undefined));
  }

  private async review(files: string[], target: Target | undefined): Promise<void> {
    if (this.isTrusted) return;
    // The known ones are read again, since they may have been corrected.
    const known = this.files;
    const found = await this.jobs.riskyConfigs({ home: this.home, target, files: [...files, ...known] });
    const before = this.files.join();
    for (const file of known) this.risky.delete(file);
    for (const file of found) this.risky.add(file);
    if (this.files.join() !== before) this.onChange();
  }
}
