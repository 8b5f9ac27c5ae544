import path from 'node:path';
import { allParts, foldersAboveSources, revisionOf, type Target } from '../target';
import { mayWrite } from '../../toolchain/writing-flags';
import { readText } from '../../util/encoding';
import { attempt } from '../../util/errors';
import { isFile } from '../../util/files';
import { remember } from '../../util/maps';
import { isInside, realPath } from '../../util/paths';
import { unique } from '../../util/text';

const MAX_BYTES = 1 << 20;
const MAX_CACHED_TARGETS = 100;
const foldersByTarget = new Map<string, string[]>();

/** Clang reads flags from `.cfg` files beside the compiler, so one in the checkout can bring any flag. */
function isCompilerInCheckout(compiler: string, config: string, home: string): boolean {
  return /[\\/]/.test(compiler) && isInside(home, realPath(path.resolve(path.dirname(config), compiler)));
}

async function isRisky(config: string, home: string): Promise<boolean> {
  const text = attempt(() => readText(config, MAX_BYTES));
  if (text === undefined) return true;
  // Only an escape can spell that key another way, so a file with neither needs no parsing.
  if (!/CompileFlags|\\/.test(text)) return false;

  const { parseAllDocuments, visit } = await import('yaml');
  let risky = false;
  for (const document of parseAllDocuments(text)) {
    // clangd's parser accepts some text that ours rejects, so then anything that looks like a flag counts.
    if (document.errors.length > 0 && /["']|-M|-f|-gen|-X|--config|@/.test(text)) return true;
    visit(document, {
      Pair(_, { key, value }) {
        if (String(key) === 'Compiler' && isCompilerInCheckout(String(value), config, home)) risky = true;
      },
      Scalar(_, { value }) {
        if (mayWrite(String(value))) risky = true;
      },
    });
  }
  return risky;
}

export interface RiskyConfigRequest {
  home: string;
  target: Target | undefined;
  folders: string[];
}

/** The `.clangd` files in `folders`, or above the target's sources, that could make clangd write a file. */
export async function riskyConfigs({ home, target, folders }: RiskyConfigRequest): Promise<string[]> {
  if (foldersByTarget.size > MAX_CACHED_TARGETS) foldersByTarget.clear();
  const aboveSources = target
    ? remember(foldersByTarget, home + revisionOf(target), () => foldersAboveSources(home, allParts(target)))
    : [];
  const risky = [];
  for (const folder of unique([...folders, ...aboveSources])) {
    const config = path.join(folder, '.clangd');
    if (isFile(config) && (await isRisky(config, home))) risky.push(config);
  }
  return risky;
}
