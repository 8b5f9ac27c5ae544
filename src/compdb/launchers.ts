import { baseName } from '../util/paths';
import { splitWords } from './words';

const LAUNCHER =
  /^(ccache|sccache|distcc|icecc|icerun|buildcache|gomacc|rewrapper|env|nice|time|xcrun)(\.exe)?$/i;
const LAUNCHER_OPTION_WITH_VALUE = /^(-u|--unset|-n|--?sdk)$/;
const SHELL_OPERATOR = /^(&&|\|\|?|;|[12]?>>?(&[12])?)$/;

/** As in `2>&1`. Checking the length first spares most words the pattern. */
const MAX_OPERATOR_LENGTH = 4;

export const isAssignment = (word: string) => /^[A-Za-z_]\w*=/.test(word);

export interface Invocation {
  /** What stood before the compiler. */
  prefix: string[];
  /** Where a leading `cd` went. */
  folder?: string;
  compiler: string | undefined;
  args: string[];
}

/** Passes `cmd /c` and `ninja -t msvc ... --`, which runs a compiler in the environment of one CPU. */
function behindWindowsLaunchers(
  words: readonly string[],
  from = 0,
): { words: readonly string[]; start: number } {
  const name = /^(cmd|ninja)(\.exe)?$/i.exec(baseName(words[from] ?? ''))?.[1]!.toLowerCase();
  if (!name) return { words, start: from };
  // The caller may have only the words before the first option, and must then look at them all.
  if (from === words.length - 1) return { words, start: words.length };
  const isLauncher = name === 'cmd' || words.slice(from + 1, from + 3).join(' ') === '-t msvc';
  const end = words.findIndex(
    (word, at) => at > from && word.toLowerCase() === (name === 'cmd' ? '/c' : '--'),
  );
  if (!isLauncher || end < 0) return { words, start: from };
  const rest = words.slice(end + 1);
  const line = rest.length === 1 ? splitWords(rest[0]!, 'windows') : rest;
  return behindWindowsLaunchers([...words.slice(0, end + 1), ...line], end + 1);
}

/** Finds the compiler behind launchers. clangd knows only some, and parses the rest as the host. */
export function unwrap(given: readonly string[]): Invocation {
  const { words, start } = behindWindowsLaunchers(given);
  let at = start;
  let folder: string | undefined;
  let launcher: string | undefined;
  for (; at < words.length; at++) {
    const word = words[at]!;
    const folderAt = at + (words[at + 1]?.toLowerCase() === '/d' ? 2 : 1);
    if (word === 'cd' && words[folderAt + 1] === '&&') {
      folder = words[folderAt];
      at = folderAt + 1;
    } else if (LAUNCHER.test(baseName(word))) {
      launcher = baseName(word);
    } else if (launcher && word.startsWith('-')) {
      // These two stand in for `cc` when no compiler follows.
      if (/^(distcc|icecc)/.test(launcher)) {
        return { prefix: words.slice(0, at), compiler: 'cc', args: words.slice(at) };
      }
      if (LAUNCHER_OPTION_WITH_VALUE.test(word)) at++;
    } else if (!isAssignment(word) && word !== ':' && word !== '&&') {
      break;
    }
  }
  const end = words.findIndex(
    (word, index) => index > at && word.length <= MAX_OPERATOR_LENGTH && SHELL_OPERATOR.test(word),
  );
  return {
    prefix: words.slice(0, at),
    folder,
    compiler: words[at],
    args: words.slice(at + 1, end < 0 ? undefined : end),
  };
}
