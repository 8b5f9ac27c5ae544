// `Remove` in clangd's configuration.
import { groupOptions, takesValue, type Option } from '../../compdb/options';

/** A trailing `*` matches any rest, and an option's name also matches it with a value. */
function matches(word: string, patterns: readonly string[]): boolean {
  return patterns.some((pattern) => {
    if (pattern.endsWith('*')) return word.startsWith(pattern.slice(0, -1));
    const isName = pattern.endsWith('=') || takesValue(pattern) || pattern === '-W' || pattern === '-O';
    return isName ? word.startsWith(pattern) : word === pattern;
  });
}

/** A flag behind `-Xclang` goes with that. */
export function isRemoved([word, value = '']: Option, patterns: readonly string[]): boolean {
  return matches(word, patterns) || (word === '-Xclang' && matches(value, patterns));
}

/** Whether one of a command's options goes, by itself or as the value of the `-Xclang` flag before it. */
export function isRemovedAt(options: Option[], at: number, patterns: readonly string[]): boolean {
  const [before, option] = [options[at - 1], options[at]!];
  const isValue = option[0] === '-Xclang' && before?.[0] === '-Xclang' && takesValue(before[1] ?? '');
  return isRemoved(isValue ? before : option, patterns);
}

export function withoutRemoved(words: string[], patterns: readonly string[]): string[] {
  if (patterns.length === 0) return words;
  return groupOptions(words)
    .filter((_, at, all) => !isRemovedAt(all, at, patterns))
    .flat();
}
