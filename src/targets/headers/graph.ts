import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { remember } from '../../util/maps';
import { TargetCommands, type Build } from '../commands';
import type { Target } from '../target';
import type { IncludeWalker } from './walk';

const MAX_INCLUDERS = 50;
const SLICE_MS = 15;

/** The sources of a target that include a file, best first. */
export interface Includers {
  certain: string[];
  /** Those that do if some `#if` holds. */
  possible: string[];
  /** Some source may include it in a way that we cannot follow. */
  open: boolean;
}

/** Higher for a source that is more likely to include the header, and to be the one that the user means. */
function closeness(header: string, source: string): number {
  let shared = 0;
  while (shared < header.length && header[shared] === source[shared]) shared++;
  const stem = (file: string) => file.slice(file.lastIndexOf(path.sep) + 1, file.lastIndexOf('.'));
  return (stem(header) === stem(source) ? 10_000 : 0) + header.lastIndexOf(path.sep, shared);
}

/** Who includes what in one target. It reads only as many commands as a question needs, and each once. */
export class IncludeGraph {
  private readonly commands: TargetCommands;
  private readonly unread: Set<Build>;
  private readonly includers = new Map<string, Omit<Includers, 'open'>>();
  private open = false;

  constructor(
    target: Target,
    variants: Record<string, string>,
    private readonly walker: IncludeWalker,
  ) {
    this.commands = new TargetCommands(target, variants);
    this.unread = new Set(this.commands.chosen());
  }

  /** Stops at the first sure includer, unless `every` one is wanted. */
  async includersOf(file: string, every: boolean): Promise<Includers> {
    const ranked = [...this.unread]
      .map((build) => ({ build, rank: closeness(file, build.row.file) }))
      .sort((a, b) => b.rank - a.rank);
    const hasOneAsClose = (rank: number) =>
      this.includers.get(file)?.certain.some((source) => closeness(file, source) >= rank);
    let pauseAt = Date.now() + SLICE_MS;
    try {
      for (const { build, rank } of ranked) {
        if (!every && hasOneAsClose(rank)) break;
        if (this.unread.has(build)) this.read(build);
        if (Date.now() < pauseAt) continue;
        // Other questions get their turn, so a long search holds up none of them.
        await setImmediate();
        pauseAt = Date.now() + SLICE_MS;
      }
    } finally {
      this.commands.close();
    }
    const best = (sources: string[] = []) =>
      sources.toSorted((a, b) => closeness(file, b) - closeness(file, a) || (a < b ? -1 : 1));
    const found = this.includers.get(file);
    return { certain: best(found?.certain), possible: best(found?.possible), open: this.open };
  }

  private read(build: Build): void {
    const source = build.row.file;
    const { command } = this.commands.parse(build);
    const reach = this.walker.recorded(command, source) ?? this.walker.follow(command, source);
    this.unread.delete(build);
    this.open ||= reach.open;
    for (const [file, { certain }] of reach.files) {
      if (file === source) continue;
      const found = remember(this.includers, file, () => ({ certain: [], possible: [] }));
      const list = certain ? found.certain : found.possible;
      if (list.length < MAX_INCLUDERS) list.push(source);
    }
  }
}
