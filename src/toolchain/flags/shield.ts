// clangd applies `Remove` to the whole command, our flags included. It does not look into a `--config` file.
import type { Option } from '../../compdb/options';
import { isRemoved } from '../../settings/clangd/remove';
import { remember } from '../../util/maps';
import { generatedFile, isGenerated } from '../run/cache';

const quoted = (word: string) => `"${word.replace(/["\\]/g, '\\$&')}"`;

const configWith = (words: string[]) => generatedFile('flags.cfg', `${words.map(quoted).join('\n')}\n`);

export class Shields {
  private readonly byFlags = new Map<string, string>();

  get generated(): string[] {
    return [...this.byFlags.values()];
  }

  /** The build's own flags have been removed already, so any that still match are ours. */
  apply(options: readonly Option[], patterns: readonly string[]): Option[] {
    // clangd must see the language. The words behind `-Xclang` belong together.
    const isHit = (option: Option) => !option[0].startsWith('-x') && isRemoved(option, patterns);
    const movesXclang = options.some((option) => option[0] === '-Xclang' && isHit(option));
    const moves = (option: Option) => (option[0] === '-Xclang' ? movesXclang : isHit(option));
    const words = options.filter(moves).flat();
    const file = remember(this.byFlags, words.join('\0'), () => configWith(words));
    return [['--config', file], ...options.filter((option) => !moves(option))];
  }
}

/** A command's words with more flags in its shield, if it has one. Clang 14 takes only one such file. */
export function withShielded(words: string[], flags: string[]): string[] | undefined {
  const at = words.findIndex((word, index) => words[index - 1] === '--config' && isGenerated(word));
  return at < 0 ? undefined : words.with(at, configWith([`@${words[at]}`, ...flags]));
}
