export type Quoting = 'posix' | 'windows';

const POSIX_WORD = /(?:[^ \t\r\n'"\\]+|\\[^]?|'[^']*'?|"(?:[^"\\]+|\\[^]?)*"?)+/g;
const POSIX_QUOTED = /\\([^]?)|'([^']*)'?|"((?:[^"\\]+|\\[^]?)*)"?/g;

function unquotePosix(_: string, escaped?: string, single?: string, double?: string): string {
  if (escaped !== undefined) return escaped === '\n' ? '' : escaped || '\\';
  return single ?? double!.replace(/\\([$`"\\])|\\\n/g, '$1');
}

function splitPosix(command: string): string[] {
  const words: string[] = [];
  for (const word of command.match(POSIX_WORD) ?? []) {
    if (!/['"\\]/.test(word)) words.push(word);
    else if (!/^(\\\n)+$/.test(word)) words.push(word.replace(POSIX_QUOTED, unquotePosix));
  }
  return words;
}

/** The C runtime's rules: backslashes are special only before a quote, and `""` in quotes is a quote. */
function splitWindows(command: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quoted = false;
  let justClosed = false;
  for (const [piece, backslashes] of command.matchAll(/(\\*)"|[ \t\r\n]+|\\+|[^ \t\r\n"\\]+/g)) {
    const reopens = justClosed && piece === '"';
    justClosed = false;
    if (backslashes !== undefined) {
      const escaped = backslashes.length % 2 === 1;
      word = (word ?? '') + '\\'.repeat(backslashes.length >> 1) + (escaped || reopens ? '"' : '');
      if (!escaped) justClosed = !(quoted = !quoted);
    } else if (quoted || !/^[ \t\r\n]/.test(piece)) {
      word = (word ?? '') + piece;
    } else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}

/** Splits a command line as its system's shell would, with no expansion. */
export function splitWords(command: string, quoting: Quoting): string[] {
  return quoting === 'posix' ? splitPosix(command) : splitWindows(command);
}

export const SHELLS = ['sh', 'json', 'cmd', 'powershell'] as const;
export type Shell = (typeof SHELLS)[number];

function quoteForCmd(word: string): string {
  // cmd expands %NAME% even in quotes, so a percent sign is escaped outside them.
  const quote = (part: string) =>
    `"${part.replace(/(\\*)("|$)/g, (_, run: string, end) => run + run + (end ? '""' : ''))}"`;
  return /^[\w\-.:\\/]+$/.test(word) ? word : word.split('%').map(quote).join('^%');
}

/** The inverse of `splitWords`, for a person to paste. */
export function joinWords(words: readonly string[], shell: Shell = 'sh'): string {
  switch (shell) {
    case 'json':
      return JSON.stringify(words);
    case 'cmd':
      return words.map(quoteForCmd).join(' ');
    case 'powershell':
      // PowerShell takes typographic quotes for plain ones.
      return `& ${words.map((word) => `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`).join(' ')}`;
    case 'sh':
      return words
        .map((word) => (/^[\w\-+=.,:@%/]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
        .join(' ');
  }
}
