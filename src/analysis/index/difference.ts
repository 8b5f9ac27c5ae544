// Works out what the current target's index lacks: the units that it has stale, and those that differ in other targets.
import fs from 'node:fs';
import type { Clangd } from '../../clangd/clangd';
import { indexingTimes, removeShards } from '../../targets/write/clangd-index';
import type { TargetConfig } from '../../targets/write/target-config';
import { attempt } from '../../util/errors';
import { baseName, isInside, realPath } from '../../util/paths';
import type { Unit } from './units';

export type UnitsBySource = Map<string, Unit>;

/** For each target after the first, its units that no earlier target has alike. */
export function differences([first, ...others]: UnitsBySource[]): UnitsBySource[] {
  const keyOf = (source: string, { digest }: Unit) => `${digest} ${source}`;
  const covered = new Set([...first!].map(([source, unit]) => keyOf(source, unit)));
  return others.map((units) => {
    const own = [...units].filter(([source, unit]) => !covered.has(keyOf(source, unit)));
    for (const [source, unit] of own) covered.add(keyOf(source, unit));
    return new Map(own);
  });
}

export const namesReadBy = (units: Iterable<Unit>) =>
  new Set([...units].flatMap(({ read }) => read.map(baseName)));

/**
 * The units that a running clangd's index is wrong about: it follows neither a checkout nor a changed header. Their
 * shards are removed, since the next clangd would trust them too.
 */
export function staleUnits(server: Clangd, config: TargetConfig, units: UnitsBySource): UnitsBySource {
  const indexedAt = indexingTimes(config);
  const stale = [...units].filter(
    ([source, { changedAt }]) =>
      changedAt >= Math.min(indexedAt.get(baseName(source)) ?? 0, server.startedAt),
  );
  const outdated = namesReadBy(
    stale.flatMap(([source, unit]) => (indexedAt.has(baseName(source)) ? unit : [])),
  );
  if (outdated.size > 0) removeShards(config, (name) => outdated.has(name));
  return new Map(stale);
}

/** Tells whether that index is still right about a file. */
export function freshnessTest(
  root: string,
  units: UnitsBySource,
  stale: UnitsBySource,
): (file: string) => boolean {
  if (stale.size === 0) return () => true;
  const filesOf = (each: UnitsBySource) => new Set([...each.values()].flatMap(({ read }) => read));
  const [read, readByStale] = [filesOf(units), filesOf(stale)];
  return (file) => !readByStale.has(file) && (read.has(file) || !isInside(root, file));
}

/** clangd's index loses a header that is included by a link to that very file. */
export function behindLinks(all: UnitsBySource[]): Set<string> {
  const ways = new Set(all.flatMap((units) => [...units.values()].flatMap((unit) => unit.ways)));
  const isLink = (file: string) => attempt(() => fs.lstatSync(file).isSymbolicLink());
  return new Set([...ways].filter(isLink).map(realPath));
}
