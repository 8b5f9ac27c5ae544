// What the settings and the builds say of the sources' encodings. Sources are read in many places and on several
// threads, and all must agree, so this is kept once for the process and is sent along with each job.
import type * as Minimatch from 'minimatch';
import path from 'node:path';
import { isInside, ignoresCase, normalGlob } from './paths';

export interface Declaration {
  root: string;
  /** `source_encoding`: one encoding, or one for each glob. */
  setting: string | Record<string, string> | null;
  /** Those that the builds name, as with `-finput-charset`. */
  charsets: string[];
}

const byRoot = new Map<string, Declaration>();

export function declareEncodings(declaration: Declaration): void {
  byRoot.set(declaration.root, declaration);
}

export const declarations = () => [...byRoot.values()];

function matches(glob: string, root: string, file: string): boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Sources are read in step, and few need it.
  const { minimatch } = require('minimatch') as typeof Minimatch;
  const pattern = normalGlob(glob).replace(/^\.\/|\/$/g, '');
  const name = (path.isAbsolute(pattern) ? file : path.relative(root, file)).replaceAll(path.sep, '/');
  const options = { dot: true, nocase: ignoresCase, matchBase: true, braceExpandMax: 1000 };
  return [pattern, `${pattern}/**`].some((each) => minimatch(name, each, options));
}

/** A file outside every workspace, as in an SDK, goes by the first. */
export function declaredFor(file: string): { setting: string | undefined; charsets: string[] } {
  const around = declarations().filter(({ root }) => isInside(root, file));
  const [declaration] = [...around.sort((a, b) => b.root.length - a.root.length), ...declarations()];
  const { root = '', setting, charsets = [] } = declaration ?? {};
  if (typeof setting === 'string') return { setting, charsets };
  return {
    setting: Object.entries(setting ?? {}).find(([glob]) => matches(glob, root, file))?.[1],
    charsets,
  };
}
