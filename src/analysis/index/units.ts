// The translation units of one target. Each is kept on disk for as long as no file that it read changes.
import os from 'node:os';
import path from 'node:path';
import pLimit from 'p-limit';
import { isHeader } from '../../compdb/language';
import { ensureFolder } from '../../settings/working-folder';
import { revisionOf, type Target } from '../../targets/target';
import { folderName } from '../../targets/write/target-folders';
import { attempt, UserError } from '../../util/errors';
import { entriesOf, isFile, readJson, stampOf, statOf, writeAtomic } from '../../util/files';
import { digest } from '../../util/text';
import type { Snapshot } from '../../workspace/snapshot';
import { Compilers, type Invocation } from '../compiler/compilers';
import { preprocessorFor } from '../compiler/invocations';
import { preprocess, type Preprocessed } from './preprocess';

const AT_ONCE = Math.max(os.availableParallelism() >> 1, 2);

export interface Unit extends Preprocessed {
  /** Changes when the command does, or any file that was read. */
  state: string;
  /** When the last of those files changed. */
  changedAt: number;
  command: string;
}

interface Stored {
  files: [file: string, stamp: string][];
  /** `read` and `ways` have places in `files`. */
  units: [source: string, unit: Omit<Unit, 'read' | 'ways'> & { read: number[]; ways: number[] }][];
}

interface Command {
  invocation: Invocation;
  key: string;
}

/** A folder counts by the headers and folders in it, since every save may touch it. */
function stampFor(file: string): string {
  if (!file.endsWith(path.sep)) return stampOf(file);
  const entries = entriesOf(file).filter(
    (entry) => !entry.name.startsWith('.') && (entry.isDirectory() || isHeader(entry.name)),
  );
  return digest(entries.map(({ name }) => name).join('/'));
}

export class Units {
  private readonly units = new Map<string, Unit>();
  /** Each file that a unit read, as it was then. */
  private readonly stamps = new Map<string, string>();
  private commands: { revision: string; bySource: Map<string, Command> } | undefined;
  private isLoaded = false;

  /** By source. Only what has changed is preprocessed. Rejects, with the reason, if the target's compiler cannot. */
  async refresh(snapshot: Snapshot, target: Target, signal: AbortSignal): Promise<Map<string, Unit>> {
    const file = path.join(snapshot.workingFolder, 'units', `${folderName(target.name)}.json`);
    if (!this.isLoaded) attempt(() => this.load(file));
    const compilers = new Compilers(signal);
    try {
      const commands = await this.commandsOf(snapshot, target, compilers);
      const earlier = new Map(this.units);
      this.forgetChanged(commands);
      const missing = [...commands].filter(([source]) => !this.units.has(source) && isFile(source));
      const systemFolders = snapshot.tools.systemHeaderFolders(target);
      const failed = new Map<string, Unit>();
      await pLimit(AT_ONCE).map(missing, async ([source, { invocation, key }]) => {
        const startedAt = Date.now();
        const found = await preprocess(compilers, invocation, systemFolders);
        const unit = this.unitOf(
          found ?? { digest: digest(key + target.name), read: [source], ways: [] },
          key,
          startedAt,
          earlier.get(source),
        );
        // What a failed run would have read is not known, so it is tried again next time.
        (found ? this.units : failed).set(source, unit);
      });
      if (missing.length > failed.size) attempt(() => this.save(file, snapshot.workingFolder));
      return new Map([...this.units, ...failed]);
    } finally {
      compilers.close();
    }
  }

  private async commandsOf(snapshot: Snapshot, target: Target, compilers: Compilers) {
    const revision = JSON.stringify([
      revisionOf(target),
      snapshot.compilers.get(target.name),
      snapshot.trust.isGiven,
    ]);
    if (this.commands?.revision === revision) return this.commands.bySource;
    const sources = [...snapshot.indexes.filesOf(target.parts)];
    const bySource = new Map<string, Command>();
    for (const [source, [command]] of await snapshot.tools.buildCommandsFor(target, sources)) {
      const invocation = await preprocessorFor({ snapshot, compilers }, target, command!);
      if (typeof invocation === 'string') throw new UserError(invocation);
      bySource.set(source, { invocation, key: digest(JSON.stringify(invocation)) });
    }
    this.commands = { revision, bySource };
    return bySource;
  }

  private forgetChanged(commands: Map<string, Command>): void {
    const changed = new Set(
      [...this.stamps].flatMap(([file, stamp]) => (stampFor(file) === stamp ? [] : file)),
    );
    for (const file of changed) this.stamps.delete(file);
    for (const [source, { command, read, ways }] of this.units) {
      const isOutdated = changed.size > 0 && [...read, ...ways].some((file) => changed.has(file));
      if (isOutdated || command !== commands.get(source)?.key) this.units.delete(source);
    }
  }

  private unitOf(found: Preprocessed, command: string, startedAt: number, earlier: Unit | undefined): Unit {
    const timeOf = (file: string) => statOf(file)?.ctimeMs ?? startedAt;
    let changedAt = Math.max(...found.read.map(timeOf));
    if (earlier?.command === command) {
      // A link may lead to another file now, and that may be old.
      const isSame = earlier.digest === found.digest && earlier.read.join() === found.read.join();
      changedAt = Math.max(changedAt, isSame ? earlier.changedAt : startedAt);
    }
    for (const file of [...found.read, ...found.ways].filter((each) => !this.stamps.has(each))) {
      // A file that was saved during the run may have been read before that.
      const isSettled = file.endsWith(path.sep) || timeOf(file) < startedAt;
      this.stamps.set(file, isSettled ? stampFor(file) : 'unsettled');
    }
    const state = digest(JSON.stringify([command, changedAt, found.digest, found.read]));
    return { ...found, command, changedAt, state };
  }

  private load(file: string): void {
    this.isLoaded = true;
    const { files, units } = readJson<Stored>(file)!;
    for (const [each, stamp] of files) this.stamps.set(each, stamp);
    const named = (places: number[]) => places.map((at) => files[at]![0]);
    for (const [source, unit] of units)
      this.units.set(source, { ...unit, read: named(unit.read), ways: named(unit.ways) });
  }

  private save(file: string, workingFolder: string): void {
    const files = [...this.stamps];
    const places = new Map(files.map(([each], at) => [each, at]));
    const placed = (names: string[]) => names.map((name) => places.get(name)!);
    const units: Stored['units'] = [...this.units].map(([source, unit]) => [
      source,
      { ...unit, read: placed(unit.read), ways: placed(unit.ways) },
    ]);
    ensureFolder(workingFolder, 'units');
    writeAtomic(file, JSON.stringify({ files, units } satisfies Stored));
  }
}
