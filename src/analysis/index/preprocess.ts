// Asks the build's preprocessor what a source is made of under one command.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { valuesOf } from '../../compdb/options';
import { decidesAbi } from '../../toolchain/abi';
import { isGenerated } from '../../toolchain/cache';
import { isFile } from '../../util/files';
import { remember } from '../../util/maps';
import { isInside, resolvePath } from '../../util/paths';
import { unique } from '../../util/text';
import type { Compilers, Invocation } from '../compiler/compilers';
import { realFileOf } from '../compiler/process';

const LINE_MARKER = /^# (\d+) "(.*)".*\n/gm;

export interface Preprocessed {
  /** Equal for two commands under which the project's code is the same. */
  digest: string;
  /** The real paths of the files that were read. */
  read: string[];
  /** The links that led to them, and with a trailing separator the folders in which another could appear. */
  ways: string[];
}

/**
 * `undefined` if the preprocessor failed. The text of system headers is left out of the digest, because it differs
 * between Debug and Release and gives no name of the project another meaning.
 */
export async function preprocess(
  compilers: Compilers,
  invocation: Invocation,
  systemFolders: string[],
): Promise<Preprocessed | undefined> {
  const { directory, language, driver, options } = invocation;
  const hash = createHash('sha1').update(language);
  // In C++ the types of another CPU may choose another overload.
  if (language !== 'c') hash.update([driver.program, ...options.filter(([word]) => decidesAbi(word))].join());

  const ownFiles = new Map<string, string | undefined>();
  const ownFileAt = (name: string) =>
    remember(ownFiles, name, () => {
      const file = name.startsWith('<') ? undefined : realFileOf(directory, name.replace(/\\(.)/g, '$1'));
      return file &&
        isFile(file) &&
        !isGenerated(file) &&
        !systemFolders.some((folder) => isInside(folder, file))
        ? file
        : undefined;
    });
  let current: string | undefined;
  let line = 0;
  // Two branches may have the same text, so its place counts too.
  const take = (text: string) => {
    for (const code of current ? text.split('\n').slice(0, -1) : []) {
      if (code.trim()) hash.update(`${current}:${line}:${code.trim()}\n`);
      line++;
    }
  };
  let rest = '';
  const {
    code,
    read,
    names = [],
  } = await compilers.preprocessIdly(invocation, (bytes) => {
    const text = rest + bytes.toString('latin1');
    const end = text.lastIndexOf('\n') + 1;
    let from = 0;
    for (const { index, 0: marker, 1: number, 2: name } of text.slice(0, end).matchAll(LINE_MARKER)) {
      take(text.slice(from, index));
      current = ownFileAt(Buffer.from(name!, 'latin1').toString());
      line = Number(number);
      from = index + marker.length;
    }
    take(text.slice(from, end));
    rest = text.slice(end);
  });
  if (code !== 0 || !read) return undefined;
  const files = read.filter((file) => !isGenerated(file));
  const spelled = names.map((name) => resolvePath(directory, name)).filter((name) => !read.includes(name));
  const searched = valuesOf(options, '-I', '-iquote', '-isystem').map((folder) =>
    resolvePath(directory, folder),
  );
  const beside = [...ownFiles.values()].flatMap((file) => (file ? path.dirname(file) : []));
  const folders = unique([...searched, ...beside]).map((folder) => folder + path.sep);
  return { digest: hash.digest('hex'), read: files, ways: [...spelled, ...folders] };
}
