import type { Option } from '../../compdb/options';
import { macroValue, type CompilerReport } from '../ask/report';
import { cachedAnswer } from '../run/cache';
import type { KnownClangd } from '../run/clangd-program';
import { parsesCleanly, type ProbeSetting } from '../run/probe';

const HEADERS = ['stdint.h', 'stdio.h', 'stdlib.h', 'string.h', 'math.h', 'wchar.h'];
/** With this, libstdc++'s `<math.h>` is the C library's alone, which parses in less than half the time. */
const ONLY_C_LIBRARY = '#define _GLIBCXX_INCLUDE_NEXT_C_HEADERS\n';
const SAMPLE =
  ONLY_C_LIBRARY +
  HEADERS.map((name) => `#if __has_include(<${name}>)\n#include <${name}>\n#endif\n`).join('');

/**
 * Clang calls itself GCC 4.2. Under a later version glibc uses types and attributes that Clang lacks, so the real
 * one is given only if the C library parses with it. `options` has the compiler's folders and macros.
 */
export function versionFlags(
  report: CompilerReport,
  clangd: KnownClangd,
  setting: ProbeSetting,
  options: Option[],
): string[] {
  if (!('__GNUC__' in report.macros) || '__clang__' in report.macros) return [];
  const parts = ['__GNUC__', '__GNUC_MINOR__', '__GNUC_PATCHLEVEL__'].map(
    (name) => macroValue(report, name) ?? '0',
  );
  const flag = `-fgnuc-version=${parts.join('.')}`;
  const flags = [flag, '-D_GNU_SOURCE', ...options.map((option) => option.join(' '))];
  const isBearable = cachedAnswer('version', [clangd.version, setting, flag, report.folders], () =>
    parsesCleanly(clangd, setting, flags, SAMPLE),
  );
  return isBearable ? [flag] : [];
}
