import { EventEmitter } from 'node:events';
import { findTarget } from '../targets/target';
import { UserError } from '../util/errors';
import { remember } from '../util/maps';
import { timeoutMs } from '../util/waiting';
import type { Snapshot } from '../workspace/snapshot';
import { Clangd } from './clangd';
import { adoptDatabase } from './early-start';
import {
  clangdName,
  startOptionsFor,
  type Client,
  type EarlyStart,
  type StartOptions,
} from './start-options';

const MAX_CRASHES = 4;
const CRASH_WINDOW_MS = 180_000;
/** A clangd that did not start in time gets one more try, with this many times as long. */
const SECOND_START_FACTOR = 5;
const MAX_HUNG_STARTS = 2;
const WARM_IDLE_MS = 15 * 60_000;
const HELPER_IDLE_MS = 2 * 60_000;
/** How many clangds of other targets stay on after they have answered in a skipped branch. */
const MAX_HELPERS = 1;

/** One target's place in the pool. It outlives the processes that fill it. */
interface Slot {
  server?: Clangd;
  crashes: { at: number; failure: string; identity: string; hungAtStart: boolean }[];
  /** How many callers of `with` are using it. */
  users: number;
  /** It has served the editor, so it is worth keeping warm. */
  hasServed: boolean;
  usedAt: number;
  /** Set while the database of a clangd that started early is being written. */
  adopting?: Promise<void>;
  /** An early start came to nothing, and another might do the same for ever. */
  startsLate?: boolean;
}

interface PoolOwner {
  /** The newest snapshot of a workspace, unless it has been closed. */
  snapshotOf(home: string): Snapshot | undefined;
  /** Whether some document needs this clangd. */
  isNeeded(server: Clangd): boolean;
}

/** Stops all but the `most` that were used last, and those that have been idle for too long. */
function stopSurplus(idle: Slot[], most: number, maxIdleMs: number): void {
  for (const [rank, slot] of idle.sort((a, b) => b.usedAt - a.usedAt).entries()) {
    if (rank >= most || Date.now() - slot.usedAt > maxIdleMs) slot.server!.stop();
  }
}

/** The running clangds, at most one for each target of each workspace. */
export class Pool extends EventEmitter<{ started: [Clangd]; written: [] }> {
  /** By the workspace's home, then by target. Plain clangd has no target. */
  private readonly slots = new Map<string, Map<string | undefined, Slot>>();
  private readonly timer = setInterval(() => this.trim(), HELPER_IDLE_MS / 4).unref();
  private closed = false;

  constructor(
    readonly client: Client,
    private readonly owner: PoolOwner,
  ) {
    super();
  }

  get servers(): Clangd[] {
    const slots = [...this.slots.values()].flatMap((byTarget) => [...byTarget.values()]);
    return slots.flatMap(({ server }) => (server?.alive ? server : []));
  }

  /**
   * Runs `use` with the target's clangd, which is started or replaced as needed and kept meanwhile. With `early`, its
   * database may still be forbidden.
   */
  async with<T>(
    home: string,
    target: string | undefined,
    use: (server: Clangd) => T | Promise<T>,
    { early = false } = {},
  ): Promise<T> {
    const byTarget = remember(this.slots, home, () => new Map<string | undefined, Slot>());
    const slot = remember(byTarget, target, () => ({ crashes: [], users: 0, hasServed: false, usedAt: 0 }));
    slot.users++;
    try {
      return await use(await this.readyServer(slot, home, target, early));
    } finally {
      slot.users--;
      slot.usedAt = Date.now();
      this.trim();
    }
  }

  /** Has every clangd look at the headers of its open files again. The save of any one file does that. */
  recheckHeaders(): void {
    for (const { documents, connection } of this.servers) {
      const [uri] = documents.uris;
      if (uri) connection.notify('textDocument/didSave', { textDocument: { uri } });
    }
  }

  /** Stops a workspace's clangds, or all, and forgets their crashes. Those that are needed start again. */
  restart(home?: string): void {
    for (const [slotHome, byTarget] of this.slots) {
      if (home !== undefined && slotHome !== home) continue;
      for (const slot of byTarget.values()) {
        slot.crashes = [];
        slot.server?.stop();
      }
    }
  }

  close(): void {
    this.closed = true;
    clearInterval(this.timer);
    this.restart();
  }

  /** Stops the idle clangds beyond `warm_targets`, least recently used first. */
  trim(): void {
    for (const [home, byTarget] of this.slots) {
      const snapshot = this.owner.snapshotOf(home);
      const warm: Slot[] = [];
      const helpers: Slot[] = [];
      for (const [target, slot] of byTarget) {
        if (!slot.server?.alive) continue;
        const isServing = (snapshot && target === snapshot.serving?.name) || this.owner.isNeeded(slot.server);
        if (isServing) slot.hasServed = true;
        if (isServing || slot.users > 0) slot.usedAt = Date.now();
        else if (!snapshot || !findTarget(snapshot.targets, target)) slot.server.stop();
        else if (slot.hasServed) warm.push(slot);
        else helpers.push(slot);
      }
      stopSurplus(warm, snapshot?.settings.warm_targets ?? 0, WARM_IDLE_MS);
      stopSurplus(helpers, MAX_HELPERS, HELPER_IDLE_MS);
    }
  }

  private async readyServer(
    slot: Slot,
    home: string,
    target: string | undefined,
    early: boolean,
  ): Promise<Clangd> {
    for (;;) {
      if (!early) await slot.adopting;
      // A clangd that has its database goes on serving until the next one is written.
      const isInTime = slot.server?.alive ? slot.adopting !== undefined : !slot.startsLate;
      const options = await this.newestOptions(home, target, early && isInTime);
      const lacksDatabase = !early && slot.server?.documents.database === 'forbidden';
      if (slot.server?.identity !== options.identity || lacksDatabase) slot.server?.stop();
      const server = slot.server?.alive ? slot.server : this.start(slot, options);
      try {
        await server.initialized;
      } catch (error) {
        // One that died is started again, until it has crashed too often.
        if (server.alive) throw error;
      }
      if (server.alive) return server;
    }
  }

  /** Writing a database takes time, and the workspace may be reloaded meanwhile. */
  private async newestOptions(
    home: string,
    target: string | undefined,
    mayStartEarly: boolean,
  ): Promise<StartOptions> {
    for (;;) {
      const snapshot = this.owner.snapshotOf(home);
      if (!snapshot) throw new UserError(`${home} is no longer open`);
      const options = await startOptionsFor(this.client, snapshot, target, { mayStartEarly });
      if (this.closed) throw new UserError('the editor has gone');
      if (this.owner.snapshotOf(home) === snapshot) return options;
    }
  }

  private start(slot: Slot, options: StartOptions): Clangd {
    const { identity } = options;
    // Other commands or flags may well fix a crash, so they get a fresh count.
    slot.crashes = slot.crashes.filter((crash) => crash.identity === identity);
    const hungStarts = slot.crashes.filter(({ hungAtStart }) => hungAtStart).length;
    if (slot.crashes.length >= MAX_CRASHES || hungStarts >= MAX_HUNG_STARTS) {
      const { failure } = slot.crashes.at(-1)!;
      throw new UserError(
        `${clangdName(options.target)} ${failure}. It failed ${slot.crashes.length} times and stays stopped; see the log, then restart it`,
      );
    }
    const server = new Clangd(options, timeoutMs() * (hungStarts > 0 ? SECOND_START_FACTOR : 1));
    slot.server = server;
    slot.hasServed = false;
    server.on('gone', (failure) => {
      if (!failure) return;
      // One that never got to serve clears no earlier failure, however long it took over that.
      const recent = slot.crashes.filter(
        ({ at }) => !server.capabilities || Date.now() - at < CRASH_WINDOW_MS,
      );
      slot.crashes = [...recent, { at: Date.now(), failure, identity, hungAtStart: server.hungAtStart }];
    });
    slot.adopting = options.early && this.adopt(slot, server, options.early);
    this.emit('started', server);
    return server;
  }

  private async adopt(slot: Slot, server: Clangd, early: EarlyStart): Promise<void> {
    const isAdopted = await adoptDatabase(server, early);
    if (slot.server === server) slot.adopting = undefined;
    if (!isAdopted) {
      slot.startsLate = true;
      server.stop();
    }
    this.emit('written');
  }
}
