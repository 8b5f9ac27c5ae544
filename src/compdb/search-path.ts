import { remember } from '../util/maps';
import { resolvePath, type RealPaths } from '../util/paths';
import type { Command } from './command';
import { valuesOf } from './options';

/** Where a command looks for headers, in the compiler's order, as real paths. */
export interface SearchPath {
  quoted: string[];
  user: string[];
  system: string[];
  sysroots: string[];
}

const SEARCH_OPTION = /^([-/](I|i|external:I)|--sysroot)/;

export class SearchPaths {
  private readonly known = new Map<string, SearchPath>();

  constructor(private readonly realPaths: RealPaths) {}

  /** Commands that search alike get the very same object. */
  of({ options, directory, kind }: Command): SearchPath {
    const relevant = options.filter(([word]) => SEARCH_OPTION.test(word));
    let key = directory + kind.family;
    for (const option of relevant) key += `\0${option[0]}\0${option[1]}`;
    return remember(this.known, key, () => {
      const named = (...names: string[]) =>
        valuesOf(relevant, ...names).map((folder) => this.realPaths.folder(resolvePath(directory, folder)));
      const msvc = kind.family === 'msvc';
      return {
        quoted: named('-iquote'),
        user: msvc ? named('-I', '/I') : named('-I'),
        system: msvc
          ? named('/external:I', '-external:I', '/imsvc', '-imsvc')
          : named('-isystem', '-idirafter'),
        sysroots: named('--sysroot=', '--sysroot', '-isysroot'),
      };
    });
  }
}

/** The files that the command includes before its source, as they are spelled there. */
export function forcedIncludes({ options, kind }: Command): string[] {
  if (kind.family === 'msvc') return valuesOf(options, '/FI', '-FI');
  return valuesOf(options, '-include', '-imacros');
}

/** The macros that the command defines (to a value) or undefines (to `undefined`). */
export function macrosOf({ options, kind }: Command): Map<string, string | undefined> {
  const macros = new Map<string, string | undefined>();
  const pattern = kind.family === 'msvc' ? /^[-/]([DU])(\w+)(?:=(.*))?$/ : /^-([DU])(\w+)(?:=(.*))?$/;
  for (const option of options) {
    const [, verb, name, value = '1'] = pattern.exec(option.join('')) ?? [];
    if (name) macros.set(name, verb === 'D' ? value : undefined);
  }
  return macros;
}
