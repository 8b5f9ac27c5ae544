import path from 'node:path';
import { ownFilesOf, type Target } from '../../targets/target';
import { shownPath } from '../../util/paths';
import { count } from '../../util/text';
import { bazelWarnings } from '../../workspace/refresh/bazel';
import type { Snapshot } from '../../workspace/snapshot';
import { unchecked, type Found } from './report';

/**
 * Sources may be missing from a broken database or its last good copy, so the check cannot be called clean. `named`
 * are the targets that the user asked for.
 */
export function databaseFaults(
  snapshot: Snapshot,
  { checksAll, named }: { checksAll: boolean; named: Target[] | undefined },
): [string, Found[]][] {
  const faults = new Map<string, string>();
  if (checksAll) {
    for (const { database, badEntries, isEmpty } of snapshot.storedDatabases) {
      if (badEntries > 0) {
        faults.set(database.file, `it has ${count(badEntries, 'bad entry', 'bad entries')}`);
      }
      if (isEmpty) faults.set(database.file, 'the database is empty');
      if (bazelWarnings(database.file).length > 0) faults.set(database.file, 'Bazel gave only part of it');
    }
    for (const file of snapshot.missingDatabases) faults.set(file, 'the database does not exist');
    if (!snapshot.targets.some((target) => ownFilesOf(target) > 0)) {
      faults.set(snapshot.current!.parts[0]!.database, 'it builds no file of the workspace');
    }
  }
  for (const file of snapshot.brokenDatabases) faults.set(file, 'the database is broken');
  const asked = named?.flatMap(({ parts }) => parts.map(({ database }) => database));
  return [...faults]
    .filter(([file]) => !asked || asked.includes(file))
    .map(([file, why]) => [shownPath(snapshot.root, path.dirname(file)), [unchecked(file, why)]]);
}
