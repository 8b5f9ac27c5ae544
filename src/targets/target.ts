import { remember } from '../util/maps';
import { FileIndex } from './file-index';
import { indexFile, type CompilerName } from './source';

/** The commands that one database has for one target. */
export interface Part {
  /** The folder of the stored database, and this part's number in it. */
  folder: string;
  number: number;
  database: string;
  files: number;
  compilers: CompilerName[];
}

export interface Target {
  name: string;
  files: number;
  /** In order: the first to build a file wins. */
  parts: Part[];
  /** Other targets' parts, which follow under `cascade_targets`. */
  borrowed: Part[];
}

export const allParts = (target: Target) => [...target.parts, ...target.borrowed];

/** Changes when the target's raw commands may have. */
export const revisionOf = (target: Target) =>
  allParts(target)
    .map(({ folder, number }) => indexFile(folder, number))
    .join('\n');

/** Loads each part's index once. */
export class Indexes {
  private readonly loaded = new Map<string, FileIndex>();

  of({ folder, number }: Part): FileIndex {
    const file = indexFile(folder, number);
    return remember(this.loaded, file, () => new FileIndex(file));
  }

  builds(parts: readonly Part[], file: string): boolean {
    return parts.some((part) => this.of(part).rowsOf(file).length > 0);
  }

  filesOf(parts: readonly Part[]): Set<string> {
    const files = new Set<string>();
    for (const part of parts) for (const { file } of this.of(part).rows()) files.add(file);
    return files;
  }
}
