import type { Note } from '../../compdb/command';
import { isMacroOrFolder, type Option } from '../../compdb/options';

const WRITES =
  /(^|[:,=\s])(-MJ|-gen-cdb-fragment-path|-fmodules-cache-path|-(stats|diagnostic-log|serialize-diagnostic|header-include)-file|-module-dependency-dir|-dependency-dot)/;
/** What these would read is not seen here. Those that can be found are expanded before this. */
const READS_MORE_FLAGS = /(^|[:,=\s])--config|^([/-]clang:)?@(?!rpath|loader_path|executable_path)/;

/** Whether Clang's driver may write a file because of this word, even though clangd only parses. */
function mayWrite(word: string): boolean {
  return WRITES.test(word) || READS_MORE_FLAGS.test(word);
}

const isForwarded = (option: Option) => /^(-Xclang|[/-]clang:)/.test(option[0]);

/** The same for an option, and for the value that follows it behind another `-Xclang` or `/clang:`. */
function optionMayWrite(option: Option, previous: Option | undefined): boolean {
  if (isMacroOrFolder(option[0])) return false;
  if (option.some(mayWrite)) return true;
  const before = previous && isForwarded(previous) && isForwarded(option) ? previous.at(-1)! : '';
  return mayWrite(before) && /(^|:)(-MJ|--config|-[\w-]+-(file|path|dir|dot))$/.test(before);
}

export function withoutWritingFlags(options: Option[], note?: Note): Option[] {
  return options.filter((option, at) => {
    const writes = optionMayWrite(option, options[at - 1]);
    if (writes) note?.(`removed ${option.join(' ')}`, 'it could make clangd write a file');
    return !writes;
  });
}
