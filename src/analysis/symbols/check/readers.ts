// Chooses the sources that must be verified though they spell neither name, for the headers that meet in them.
import { languageOfSource } from '../../../compdb/language';
import type { Target } from '../../../targets/target';
import { remember } from '../../../util/maps';
import { unique } from '../../../util/text';
import type { Snapshot } from '../../../workspace/snapshot';
import { builds } from '../../views';

export interface Unit {
  source: string;
  /** Those that it may read, of the files that were asked about. */
  files: Set<string>;
}

/** The target's sources that may read one of `files`, each with what it reads of those and of `others`. */
export async function unitsReading(
  snapshot: Snapshot,
  target: Target,
  files: string[],
  others: string[],
): Promise<Unit[]> {
  const { includes } = snapshot;
  const found = files.map(async (file) =>
    builds(snapshot, target, file) ? [file] : includes.sourcesNaming(file, target),
  );
  const sources = new Set((await Promise.all(found)).flat());
  if (sources.size === 0) return [];
  const units = new Map([...sources].map((source) => [source, { source, files: new Set([source]) }]));
  for (const together of await includes.readTogether(unique([...sources, ...files, ...others]), target)) {
    for (const file of together) {
      const unit = units.get(file);
      if (unit) unit.files = new Set([...unit.files, ...together]);
    }
  }
  return [...units.values()];
}

export interface Collisions {
  /** Each edited header must be parsed with a file of each of these groups, which may have the new name. */
  groups: string[][];
  /** And in each language that includes it. */
  inEachLanguage: boolean;
}

/** Sources to add to the `known` ones, so that each header meets all that it can. */
export async function sourcesForCollisions(
  snapshot: Snapshot,
  target: Target,
  { headers, known }: { headers: string[]; known: string[] },
  { groups, inEachLanguage }: Collisions,
): Promise<string[]> {
  if (headers.length === 0 || (groups.length === 0 && !inEachLanguage)) return [];
  const units = await unitsReading(snapshot, target, headers, groups.flat());
  const byLanguage = new Map<string | undefined, string[]>();
  for (const { source } of inEachLanguage ? units : []) {
    remember(byLanguage, languageOfSource(source), () => []).push(source);
  }
  const chosen = new Set(known);
  for (const group of [...groups, ...byLanguage.values()].map((files) => new Set(files))) {
    const reading = units.filter(({ files }) => [...files].some((file) => group.has(file)));
    for (const header of headers) {
      const sources = reading.filter(({ files }) => files.has(header)).map(({ source }) => source);
      if (sources.length > 0 && !sources.some((source) => chosen.has(source))) chosen.add(sources[0]!);
    }
  }
  return [...chosen].slice(known.length);
}
