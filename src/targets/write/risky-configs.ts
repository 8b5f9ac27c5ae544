// clangd reads some of a checkout's files by itself, so we cannot take a flag out of them. Until the checkout is
// trusted, clangd is kept from those that have a flag which is not known to be harmless.
import path from 'node:path';
import { checkEntry, wordsOf } from '../../compdb/entry';
import { unwrap } from '../../compdb/launchers';
import { groupOptions } from '../../compdb/options';
import { readList } from '../../compdb/reader';
import { readConfigYaml } from '../../settings/clangd/config-yaml';
import { harmlessOptions, isGpuCompiler } from '../../toolchain/flags/harmless-flags';
import { readChunks, readText } from '../../util/encoding';
import { attempt } from '../../util/errors';
import { isFile, stampOf } from '../../util/files';
import { isRecord, remember } from '../../util/maps';
import { isInside, realPath } from '../../util/paths';
import { unique } from '../../util/text';
import { allParts, foldersAboveSources, revisionOf, type Target } from '../target';

const MAX_BYTES = 1 << 20;
const MAX_REMEMBERED = 100;
const foldersByTarget = new Map<string, string[]>();
const verdicts = new Map<string, boolean>();

export const isDotClangd = (file: string) => path.basename(file) === '.clangd';

function areHarmless(words: string[]): boolean {
  // clangd passes over a word that is no option, such as a path.
  const options = groupOptions(words).filter(([word]) => /^([-@]|\/clang:)/.test(word));
  return harmlessOptions(options, true).length === options.length;
}

/** Clang reads flags from `.cfg` files beside the compiler, so one in the checkout can bring any flag. */
function isRiskyCompiler(compiler: string, folder: string, home: string): boolean {
  if (isGpuCompiler(compiler)) return true;
  if (!/[\\/]/.test(compiler)) return false;
  return isInside(home, realPath(path.dirname(path.resolve(folder, compiler))));
}

function isRiskyConfig(file: string, home: string): boolean {
  const { documents, isCertain } = readConfigYaml(file);
  if (!isCertain) return true;
  return documents.some((document) => {
    if (!isRecord(document) || !isRecord(document.CompileFlags)) return false;
    const { Add = [], Compiler = '' } = document.CompileFlags;
    // A relative compiler starts from each command's folder, which may be anywhere in the checkout.
    const compiler = [Compiler].flat().join('');
    const isRelative = /[\\/]/.test(compiler) && !path.isAbsolute(compiler);
    return isRelative || isRiskyCompiler(compiler, home, home) || !areHarmless([Add].flat().map(String));
  });
}

function isRiskyDatabase(file: string, home: string): boolean {
  for (const { value } of readList(readChunks(file))) {
    const entry = checkEntry(value);
    if (typeof entry === 'string') return true;
    const words = wordsOf(entry);
    const folder = path.resolve(path.dirname(file), entry.directory);
    // clangd knows fewer launchers than we do, so it may take either word for the compiler.
    const compilers = [words[0] ?? '', unwrap(words).compiler ?? ''];
    if (compilers.some((compiler) => isRiskyCompiler(compiler, folder, home))) return true;
    if (!areHarmless(words.slice(1).filter((word) => word !== '--'))) return true;
  }
  return false;
}

function readsAsRisky(file: string, home: string): boolean {
  if (isDotClangd(file)) return isRiskyConfig(file, home);
  if (file.endsWith('.json')) return isRiskyDatabase(file, home);
  return !areHarmless(
    readText(file, MAX_BYTES)
      .split('\n')
      .flatMap((line) => line.trim() || []),
  );
}

/** What we cannot read, clangd still may. */
function isRisky(file: string, home: string): boolean {
  if (verdicts.size > MAX_REMEMBERED) verdicts.clear();
  const key = [home, file, stampOf(file)].join('\0');
  return remember(verdicts, key, () => attempt(() => readsAsRisky(file, home)) ?? true);
}

export interface RiskyConfigRequest {
  home: string;
  /** The `.clangd` files above its sources count too. */
  target: Target | undefined;
  /** Each is a `.clangd`, a `compile_flags.txt` or a database, and need not exist. */
  files: string[];
}

export function riskyConfigs({ home, target, files }: RiskyConfigRequest): string[] {
  if (foldersByTarget.size > MAX_REMEMBERED) foldersByTarget.clear();
  const aboveSources = target
    ? remember(foldersByTarget, home + revisionOf(target), () => foldersAboveSources(home, allParts(target)))
    : [];
  return unique([...files, ...aboveSources.map((folder) => path.join(folder, '.clangd'))]).filter(
    (file) => isFile(file) && isRisky(file, home),
  );
}
