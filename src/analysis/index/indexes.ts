// This folder adds the other targets to the index of the current one, in stages. `preprocess.ts` and `units.ts` say
// what each source is made of, `difference.ts` which of those the current index lacks, `target-index.ts` indexes
// them, and `symbol.ts` asks there for a symbol. `Indexes` keeps all of it going for one workspace.
import pLimit from 'p-limit';
import type { Clangd } from '../../clangd/clangd';
import type { Encoding } from '../../clangd/text';
import type { Launch } from '../../settings/clangd/launch';
import type { Target } from '../../targets/target';
import { Queue } from '../../util/async';
import { messageOf } from '../../util/errors';
import { remember } from '../../util/maps';
import { digest } from '../../util/text';
import { uriOfFile } from '../../util/uris';
import { distinctTargets, type Snapshot } from '../../workspace/snapshot';
import type { Helper } from '../helper';
import { behindLinks, differences, freshnessTest, staleUnits, type UnitsBySource } from './difference';
import { startIndex } from './target-index';
import { Units } from './units';

const MAX_RUNNING = 3;
const IDLE_MS = 2 * 60_000;

/** Some units of one target, which need an index of their own. */
export interface Part {
  target: Target;
  units: UnitsBySource;
  /** Changes when the index must. */
  identity: string;
}

export interface Plan {
  parts: Part[];
  /** Why each of these targets cannot be indexed. */
  failures: Map<string, string>;
  unindexed: Set<string>;
  /** Whether the serving clangd's index is right about a file. One of `parts` has those that it is not. */
  isFresh: (file: string) => boolean;
}

interface Running {
  identity: string;
  helper: Promise<Helper>;
  isInUse: boolean;
  timer?: NodeJS.Timeout;
}

export class Indexes {
  private readonly units = new Map<string, Units>();
  private readonly refreshes = new Queue();
  /** By target, the one that was used last at the end. */
  private readonly running = new Map<string, Running>();
  private readonly turns = new Map<string, Queue>();
  private readonly slots = pLimit(MAX_RUNNING);
  private readonly closing = new AbortController();

  constructor(private readonly client: { launch: Launch; encoding: Encoding }) {}

  /** The units of each target, the current one first, or why there are none. */
  refresh(snapshot: Snapshot): Promise<[Target, UnitsBySource | string][]> {
    return this.refreshes.run(async () => {
      const all: [Target, UnitsBySource | string][] = [];
      for (const target of distinctTargets(snapshot)) {
        const units = remember(this.units, target.name, () => new Units());
        all.push([target, await units.refresh(snapshot, target, this.closing.signal).catch(messageOf)]);
      }
      return all;
    });
  }

  /** What must be asked besides `serving`, whose index must be done. */
  async plan(snapshot: Snapshot, serving: Clangd): Promise<Plan> {
    const all = await this.refresh(snapshot);
    const known = all.map(([, units]) => (typeof units === 'string' ? new Map<string, never>() : units));
    const stale = staleUnits(serving, await snapshot.tools.configFor(all[0]![0]), known[0]!);
    // What clangd has open, it knows from its own parse.
    const closed = new Map([...stale].filter(([source]) => !serving.documents.has(uriOfFile(source))));
    const parts = [closed, ...differences(known)].map((units, at) => {
      const [target] = all[at]!;
      const states = [...units.values()].map(({ state }) => state).sort();
      return {
        target,
        units,
        identity: digest(JSON.stringify([states, snapshot.tools.clangdFor(target).program])),
      };
    });
    return {
      parts: parts.filter(({ units }) => units.size > 0),
      failures: new Map(all.flatMap(([{ name }, why]) => (typeof why === 'string' ? [[name, why]] : []))),
      unindexed: behindLinks(known),
      isFresh: freshnessTest(snapshot.root, known[0]!, closed),
    };
  }

  /** Runs `use` once the part is indexed. That goes on even if nobody waits for it. */
  with<T>(snapshot: Snapshot, part: Part, use: (helper: Helper) => Promise<T>): Promise<T> {
    const { name } = part.target;
    const inSlot = async () => {
      const running = this.start(snapshot, part);
      try {
        return await use(await running.helper);
      } catch (error) {
        this.stop(name);
        throw error;
      } finally {
        running.isInUse = false;
        if (this.running.get(name) === running)
          running.timer = setTimeout(() => this.stop(name), IDLE_MS).unref();
      }
    };
    return remember(this.turns, name, () => new Queue()).run(() => this.slots(inSlot));
  }

  close(): void {
    this.closing.abort();
    for (const name of this.running.keys()) this.stop(name);
  }

  private start(snapshot: Snapshot, { target, units, identity }: Part): Running {
    const { launch, encoding } = this.client;
    if (this.running.get(target.name)?.identity !== identity) this.stop(target.name);
    const asking = { snapshot, launch, signal: this.closing.signal };
    const running = this.running.get(target.name) ?? {
      identity,
      helper: startIndex(asking, target, units, encoding),
      isInUse: true,
    };
    clearTimeout(running.timer);
    running.isInUse = true;
    this.running.delete(target.name);
    this.running.set(target.name, running);
    const [idle] = [...this.running].filter(([, { isInUse }]) => !isInUse);
    if (this.running.size > MAX_RUNNING && idle) this.stop(idle[0]);
    return running;
  }

  private stop(name: string): void {
    const running = this.running.get(name);
    this.running.delete(name);
    clearTimeout(running?.timer);
    running?.helper.then((helper) => helper.stop()).catch(() => {});
  }
}
