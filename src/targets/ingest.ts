import fs from 'node:fs';
import path from 'node:path';
import { CommandParser } from '../compdb/command';
import { checkEntry, databaseText, isGarbled } from '../compdb/entry';
import { importMsbuild } from '../compdb/msbuild/import';
import { placeOf, readList, SyntaxFault } from '../compdb/reader';
import { StepReader } from '../compdb/step';
import { unityMembers } from '../compdb/unity';
import { decodeChunks, readChunks, readHead, sniffEncoding } from '../util/encoding';
import { UserError } from '../util/errors';
import { stampOf, writeAtomic } from '../util/files';
import { remember } from '../util/maps';
import { linkBehind, realPath, type Link } from '../util/paths';
import { count } from '../util/text';
import type { Database } from './discover';
import { FileIndex, type Row } from './file-index';
import { indexFile, snapshotFile, type Contents } from './source';
import { Splitter } from './split';

const MAX_TARGETS = 1000;

/** What people save under the name of a database by mistake. */
function mistakeIn(file: string): string {
  const head = readHead(file).toString().trim();
  if (/^[^\n{["]*[\\/][^\n]*\.json$/.test(head))
    return '; it holds only a path, as a link does in a checkout without symlink support';
  if (/^(CompileFlags|Diagnostics|If|Index):/m.test(head)) return '; it holds YAML that belongs in .clangd';
  if (head.startsWith('version https://git-lfs')) return '; it is a Git LFS pointer';
  return '';
}

function sortEntries(database: Database, text: string) {
  const parser = new CommandParser(path.dirname(realPath(database.file)));
  const steps = new StepReader(parser);
  const splitter = new Splitter(database);
  const parts = new Map<string, { rows: Row[]; compilers: Map<string, Set<string>> }>();
  const located = new Map<string, Map<string, string[]>>();
  const unityFiles: Record<string, string> = {};
  const links: Record<string, string> = {};
  const noteLink = (spelled: string, real: string) => {
    const byFolder =
      parser.realPaths.folder(path.dirname(spelled)) === path.dirname(real) &&
      path.basename(spelled) === path.basename(real);
    const link = byFolder
      ? remember(folderLinks, path.dirname(spelled), () => linkBehind(path.dirname(spelled)))
      : { spelled, real };
    if (link) links[link.real] = link.spelled;
  };
  const folderLinks = new Map<string, Link | undefined>();
  let garbled: number | undefined;
  let bad: { offset: number; why: string; count: number } | undefined;

  for (const { value, offset, length } of readList(readChunks(text))) {
    const entry = checkEntry(value);
    if (typeof entry === 'string') {
      (bad ??= { offset, why: entry, count: 0 }).count++;
      continue;
    }
    const step = steps.read(entry);
    if (!step) continue;
    if (garbled === undefined && isGarbled(entry)) garbled = offset;
    const directory = parser.directoryOf(entry);
    const files = remember(
      remember(located, directory, () => new Map<string, string[]>()),
      step.file,
      () => {
        const spelled = parser.locate(entry, step.file);
        const file = parser.realPaths.file(spelled);
        if (file !== spelled) noteLink(spelled, file);
        const members = unityMembers(file).map((member) => parser.realPaths.file(member));
        if (members.length > 0) unityFiles[file] = stampOf(file);
        return members.length > 0 ? members : [file];
      },
    );
    const part = remember(parts, splitter.keyOf(entry, directory), () => ({
      rows: [],
      compilers: new Map<string, Set<string>>(),
    }));
    if (parts.size > MAX_TARGETS)
      throw new UserError(
        `${database.file} has more than the limit of ${MAX_TARGETS} targets; check target_inference`,
      );
    for (const file of files) part.rows.push({ file, offset, length });
    // Only a relative path depends on the directory, and there may be thousands of those.
    remember(part.compilers, step.compiler, () => new Set<string>()).add(
      /^[^\\/]+[\\/]/.test(step.compiler) ? directory : '',
    );
  }

  const overlap = () => {
    const lists = [...parts.values()].map(({ rows }) => [...new Set(rows.map(({ file }) => file))]).flat();
    return new Set(lists).size < lists.length;
  };
  const separate = parts.size < 2 || splitter.showsTargets(overlap);
  const groups = separate
    ? [...parts].map(([key, part]) => ({ key, members: [part] }))
    : [{ key: '', members: [...parts.values()] }];
  return { groups, bad, garbled, unityFiles, links };
}

/** Copies a database into `folder` and indexes its entries by target. Commands are cleaned later, on demand. */
export async function ingest(database: Database, root: string, folder: string): Promise<Contents> {
  const { file } = database;
  const snapshot = snapshotFile(folder);
  const warnings: string[] = [];
  const encoding = sniffEncoding(readHead(file));
  let text = snapshot;
  let copying;
  if (file.endsWith('.log')) {
    writeAtomic(
      snapshot,
      databaseText(importMsbuild(file, { sourceDirectory: root }, (warning) => warnings.push(warning))),
    );
  } else if (encoding !== 'utf-8') {
    writeAtomic(snapshot, decodeChunks(file, encoding));
  } else {
    // Another thread copies while this one reads the original. The caller checks that it did not change.
    copying = fs.promises.copyFile(file, snapshot, fs.constants.COPYFILE_FICLONE);
    text = file;
  }

  try {
    const { groups, bad, garbled, unityFiles, links } = sortEntries(database, text);
    const parts = groups.map(({ key, members }, index) => ({
      key,
      files: FileIndex.write(
        indexFile(folder, index),
        members.flatMap(({ rows }) => rows),
      ),
      compilers: members.flatMap(({ compilers }) =>
        [...compilers].flatMap(([name, directories]) =>
          [...directories].map((directory) => ({ name, directory })),
        ),
      ),
    }));
    if (bad) {
      warnings.push(
        `${file}:${placeOf(readChunks(text), bad.offset)}: skipped ${count(bad.count, 'bad entry', 'bad entries')}, the first because ${bad.why}`,
      );
    }
    if (garbled !== undefined) {
      warnings.push(
        `${file}:${placeOf(readChunks(text), garbled)}: this entry is not valid UTF-8, so its paths are misread; save the file as UTF-8`,
      );
    }
    if (parts.length === 0 && warnings.length === 0)
      warnings.push(`${file} has no command that compiles a C-family source`);
    return { parts, warnings, unityFiles, links };
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    throw new UserError(
      `${file}:${placeOf(readChunks(text), error.offset)}: ${error.message}${mistakeIn(text)}`,
    );
  } finally {
    await copying;
  }
}
