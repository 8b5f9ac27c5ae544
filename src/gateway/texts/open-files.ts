// The files that the editor has open, served or not. Only one that the user has modified stands in for the disk.
import { savedText, Texts } from '../../analysis/texts';
import { isCode } from '../../includes/search/walk';
import { decodeSource, withLineFeeds } from '../../util/decoder';
import { isInCodePage } from '../../util/encoding';
import { realPath } from '../../util/paths';
import { fileOfUri } from '../../util/uris';
import type { Context, OpenFile, OpenFiles } from '../context';

export async function openFiles({ router, neovim }: Context): Promise<OpenFiles> {
  if (neovim) return neovim.openFiles();
  const open: OpenFiles = new Map();
  for (const { uri, text, freshness } of router.documents) {
    const named = fileOfUri(uri);
    const file = named && realPath(named);
    // One file may be open under two names.
    if (!file || open.get(file)?.isModified) continue;
    open.set(file, { text: text.content, isModified: freshness === 'modified' });
  }
  return open;
}

/** Neovim falls back on Latin-1 for any code page, and the build will read the bytes that it saves. */
function asSaved(file: string, { text, encoding }: OpenFile): string {
  const isCodePage = encoding === 'latin1' && isInCodePage(file);
  return isCodePage ? decodeSource(file, Buffer.from(text, 'latin1')) : withLineFeeds(text);
}

/** The text that a build would read for each, once all is saved. */
export function textsOf(open: OpenFiles): Map<string, string> {
  return new Map(
    [...open].map(([file, each]) => [file, each.isModified ? asSaved(file, each) : savedText(file)]),
  );
}

/** The editor's files at one moment, and what a build would read. */
export interface Sources {
  root: string;
  open: OpenFiles;
  texts: Texts;
}

/** A rename also edits assembly, linker scripts and tables, whatever their file type. `edited` are those it will. */
export async function sourcesOf(context: Context, root: string, edited: string[] = []): Promise<Sources> {
  const { neovim } = context;
  const [open, loaded = []] = await Promise.all([openFiles(context), neovim?.loadedFiles()]);
  for (const file of loaded.filter((each) => !open.has(each) && (isCode(each) || edited.includes(each)))) {
    open.set(file, await neovim!.readFile(file, false));
  }
  return { root, open, texts: new Texts(textsOf(open)) };
}
