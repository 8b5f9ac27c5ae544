import { entriesOfAquery, type BazelFolders } from '../../compdb/bazel';
import { databaseText } from '../../compdb/entry';
import { ensureFolder } from '../../settings/working-folder';
import { readText } from '../../util/encoding';
import { attempt } from '../../util/errors';
import { readJson, writeAtomic } from '../../util/files';
import { updateLocked } from '../../util/locked-update';

const warningsFile = (database: string) => `${database}.warnings`;

/** What a group's database lacks. It is kept with the database, which outlives the process that asked Bazel. */
export function bazelWarnings(database: string): string[] {
  const stored = readJson<unknown>(warningsFile(database));
  return Array.isArray(stored) ? stored.map(String) : [];
}

/** Writes a group's database from the answers to its queries, in order. An unchanged one is left alone. */
export function writeBazelDatabase(request: {
  workingFolder: string;
  file: string;
  answers: string[];
  folders: BazelFolders;
  warnings: string[];
}): void {
  const entries = request.answers.flatMap((answer) => entriesOfAquery(answer, request.folders));
  const text = [...databaseText(entries)].join('');
  ensureFolder(request.workingFolder, 'bazel');
  const warnings = JSON.stringify(request.warnings);
  // A partial database must not be without its warnings, even if this process dies between the two.
  if (request.warnings.length > 0) writeAtomic(warningsFile(request.file), warnings);
  updateLocked(warningsFile(request.file), () => {
    if (attempt(() => readText(request.file, Infinity)) !== text) writeAtomic(request.file, text);
    return warnings;
  });
}
