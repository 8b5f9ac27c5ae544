import path from 'node:path';
import { readText } from '../../util/encoding';
import { attempt } from '../../util/errors';
import { isFile } from '../../util/files';
import { ancestorsOf, userConfigFolder } from '../../util/paths';

const nameOf = (flag: string) => /^--?([\w-]+)/.exec(flag)?.[1];
const VALUE_MAY_FOLLOW =
  /^--?(compile-commands-dir|limit-references|rename-file-limit|background-index-priority|offset-encoding)$/;

export function flagValue(flags: readonly string[], name: string): string | undefined {
  const at = flags.findLastIndex((flag) => nameOf(flag) === name);
  return at < 0 ? undefined : (/=(.*)/s.exec(flags[at]!)?.[1] ?? flags[at + 1]);
}

/** The user's flags with ours in place of any of the same name: clangd 14 does not start with one given twice. */
export function withFlags(flags: readonly string[], ours: readonly string[]): string[] {
  const replaced = (flag = '') => ours.some((each) => nameOf(each) === nameOf(flag));
  const kept = flags.filter(
    (flag, at) => !replaced(flag) && !(replaced(flags[at - 1]) && VALUE_MAY_FOLLOW.test(flags[at - 1]!)),
  );
  // LazyVim passes this one bare, and clangd 22 would take the next flag as its value.
  const needsValue = (flag: string, at: number) =>
    /^--?function-arg-placeholders$/.test(flag) && !/^\w/.test(kept[at + 1] ?? '');
  return [...kept.map((flag, at) => (needsValue(flag, at) ? `${flag}=true` : flag)), ...ours];
}

/** Whether any of clangd's own configuration files for `folder` has a line like this. */
export function configSays(folder: string, line: RegExp): boolean {
  const users = path.join(userConfigFolder(), '..', 'clangd', 'config.yaml');
  return [...[...ancestorsOf(folder)].map((each) => path.join(each, '.clangd')), users]
    .filter(isFile)
    .some((config) => line.test(attempt(() => readText(config).replace(/#.*/g, '')) ?? ''));
}
