import type { Option } from '../options';

const WRITES =
  /(^|[:,=\s])(-MJ|-gen-cdb-fragment-path|-fmodules-cache-path|-(stats|diagnostic-log|serialize-diagnostic|header-include)-file|-module-dependency-dir|-dependency-dot)/;
/** What these would read is not seen here. Those that can be found are expanded before this. */
const READS_MORE_FLAGS = /(^|[:,=\s])--config|^([/-]clang:)?@(?!rpath|loader_path|executable_path)/;

/** Whether Clang's driver may write a file because of this word, even though clangd only parses. */
export function mayWrite(word: string): boolean {
  return WRITES.test(word) || READS_MORE_FLAGS.test(word);
}

/** The same for an option, and for the value that follows it behind another `-Xclang` or `/clang:`. */
export function optionMayWrite(option: Option, previous: Option | undefined): boolean {
  const forwarded = (each: Option) => /^(-Xclang|[/-]clang:)/.test(each[0]);
  const awaitsValue =
    previous &&
    forwarded(previous) &&
    forwarded(option) &&
    /^(-MJ|--config|-[\w-]+-(file|path|dir|dot))$/.test(previous.at(-1)!.replace(/^[/-]clang:/, '')) &&
    mayWrite(previous.at(-1)!);
  return !!awaitsValue || (!(option.length === 1 && /^-[DI]/.test(option[0])) && option.some(mayWrite));
}
