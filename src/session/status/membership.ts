import path from 'node:path';
import { isAssembly, isHeader, isIncludable } from '../../compdb/language';
import { allParts, type Target } from '../../targets/target';
import { isInside } from '../../util/paths';
import { compareText } from '../../util/text';
import { type Snapshot } from '../../workspace/snapshot';

export type Status = 'active' | 'inactive' | 'orphaned' | 'external' | 'outside' | 'unmanaged';

/** How a file stands to a workspace's targets. */
export interface Membership {
  status: Status;
  /** The targets that build or include it. */
  targets: string[];
  /** For a file that no database lists: the source that includes it, by target. */
  includers?: Map<string, string>;
  /** The status is the safe guess: the includes are still being read, or cannot be followed. */
  doubtful?: boolean;
  /** The target that serves it whatever the filter says: the user's clangd set-up or its neighbours lead there. */
  servedBy?: string;
  /** It is newer than the databases. */
  isNew?: boolean;
  isAssembly?: boolean;
  /** The source whose flags it borrows, though that does not include it. */
  neighbour?: string;
  /** For an unmanaged file: the file or the option that plain clangd takes its flags from. */
  flagsFrom?: string;
}

function assemblyMembership({ targets, current }: Snapshot, file: string): Membership | undefined {
  const building = targets.filter(({ parts }) => parts.some(({ assembly }) => assembly.includes(file)));
  if (building.length === 0 || !current) return undefined;
  const status = building.includes(current) ? 'active' : 'inactive';
  return { status, targets: building.map(({ name }) => name), isAssembly: true };
}

/** The membership of a file that some target has a command for. */
export function builtMembership(snapshot: Snapshot, file: string): Membership | undefined {
  const { indexes, current } = snapshot;
  if (isAssembly(file)) return assemblyMembership(snapshot, file);
  const targets = snapshot.targets.filter(({ parts }) => indexes.builds(parts, file)).map(({ name }) => name);
  if (targets.length === 0 || !current) return undefined;
  if (!indexes.builds(allParts(current), file)) return { status: 'inactive', targets };
  return { status: isInside(snapshot.root, file) ? 'active' : 'external', targets };
}

/** A source that only other targets build may still be included by the current one, as in an amalgamation. */
export async function inactiveMembership(
  snapshot: Snapshot,
  file: string,
  built: Membership,
  timeoutMs: number,
): Promise<Membership> {
  const current = snapshot.current!;
  const found = await snapshot.includes.includersOf(file, current, timeoutMs);
  if (!found) return { ...built, doubtful: true };
  if (found.certain.length === 0) return built;
  const includers = new Map([[current.name, snapshot.includes.chooseIncluder(file, current, found)!]]);
  return { status: 'active', targets: [...built.targets, current.name].sort(compareText), includers };
}

/** The membership of a file in the workspace that no database lists. Waits at most `timeoutMs` milliseconds. */
export async function includedMembership(
  snapshot: Snapshot,
  file: string,
  timeoutMs: number,
): Promise<Membership> {
  const { includes } = snapshot;
  const current = snapshot.current!;
  const deadline = Date.now() + timeoutMs;
  const own = await includes.includersOf(file, current, timeoutMs);

  // When the current target surely includes the file, the other targets' answers change only what is shown.
  const waitsForOthers = timeoutMs === Infinity || own?.certain.length === 0;
  const timeLeft = waitsForOthers ? Math.max(deadline - Date.now(), 0) : 0;
  const includers = new Map<string, string>();
  let isComplete = own !== undefined;
  const ask = async (target: Target) => {
    const found = target === current ? own : await includes.includersOf(file, target, timeLeft);
    const includer = found && includes.chooseIncluder(file, target, found);
    if (includer) includers.set(target.name, includer);
    if (!found) isComplete = false;
  };
  if (own) await Promise.all(snapshot.targets.map(ask));

  const targets = snapshot.targets.map(({ name }) => name).filter((name) => includers.has(name));
  if (includers.has(current.name)) {
    return { status: 'active', targets, includers, doubtful: own!.certain.length === 0 };
  }
  // In doubt a header is served, since dropping one that the target includes takes more away.
  const mayBeIncluded = !own || (own.open && targets.length > 0);
  if (isIncludable(file) && mayBeIncluded) return { status: 'active', targets, includers, doubtful: true };
  const membership = { targets, includers, doubtful: !isComplete };
  if (targets.length > 0) return { ...membership, status: 'inactive' };
  return { ...membership, status: 'orphaned', neighbour: isIncludable(file) ? own?.nearMiss : undefined };
}

/** The membership of a header outside the workspace that the current target can reach. */
export async function externalMembership(
  snapshot: Snapshot,
  file: string,
  { hints, timeoutMs }: { hints: string[]; timeoutMs: number },
): Promise<Membership> {
  const { current, includes, tools } = snapshot;
  if (!current) return { status: 'external', targets: [] };
  const membership: Membership = { status: 'external', targets: [current.name] };
  if (!isIncludable(file)) return membership;
  const isSystem = tools.systemHeaderFolders(current).some((folder) => isInside(folder, file));
  const found = await includes.includersOf(file, current, timeoutMs, { hints, isSystem });
  const includer = found && includes.chooseIncluder(file, current, found);
  if (includer) return { ...membership, includers: new Map([[current.name, includer]]) };
  return { ...membership, neighbour: found?.nearMiss };
}

/** The membership of a header outside the workspace, if only other targets include it or have it from their compiler. */
export async function foreignMembership(
  snapshot: Snapshot,
  file: string,
  timeoutMs: number,
): Promise<Membership | undefined> {
  const { current, targets, tools } = snapshot;
  if (!current || targets.length < 2 || !isIncludable(file)) return undefined;
  const owners = targets.filter((target) =>
    tools.systemHeaderFolders(target).some((folder) => isInside(folder, file)),
  );
  if (owners.includes(current)) return undefined;
  if (owners.length > 0) {
    return { status: 'inactive', targets: owners.map(({ name }) => name), includers: new Map() };
  }
  const membership = await includedMembership(snapshot, file, timeoutMs);
  return membership.status === 'inactive' ? membership : undefined;
}

/** Whether the current target could include a file that lies outside the workspace. */
export async function isReachable(snapshot: Snapshot, file: string, timeoutMs: number): Promise<boolean> {
  const { current, includes } = snapshot;
  if (await isOnIncludePath(snapshot, current, file)) return true;
  if (!current || !isHeader(file)) return false;
  // An `#include` may name it by an absolute path, or by one with `..`.
  const found = await includes.includersOf(file, current, timeoutMs);
  return found !== undefined && found.certain.length + found.possible.length > 0;
}

async function isOnIncludePath(
  snapshot: Snapshot,
  target: Target | undefined,
  file: string,
): Promise<boolean> {
  const { tools, indexes } = snapshot;
  if (!isIncludable(file)) return false;
  if (tools.systemHeaderFolders(target).some((folder) => isInside(folder, file))) return true;
  if (!target) return false;
  const folder = path.dirname(file);
  const besideSource = allParts(target).some((part) => {
    const [next] = indexes.of(part).rows(folder + path.sep);
    return next && path.dirname(next.file) === folder;
  });
  return (
    besideSource || (await tools.writeDatabase(target)).includeFolders.some((each) => isInside(each, file))
  );
}
