// `PathMatch` and `PathExclude` are POSIX extended expressions: `\d` is a `d`, and `(?:` and `*?` are errors.
import { remember } from '../../util/maps';
import { compileRegex } from '../../util/regex';

const TOKEN = /\\[^]|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\{\d+,?\d*\}|[^]/gu;
const REPEAT = /^(?:[*+?]|\{\d)/;
const IGNORES_CASE = ['win32', 'darwin'].includes(process.platform);

function isMisplaced(token: string, previous = ''): boolean {
  if (REPEAT.test(token)) return ['(', '|', '^'].includes(previous) || REPEAT.test(previous);
  // No alternative may be empty.
  return (token === '|' && ['(', '|'].includes(previous)) || (token === ')' && previous === '|');
}

function inRe2(token: string): string {
  if (token.startsWith('[')) return token.replaceAll('\\', '\\\\');
  return token.replace(/^\\(?=[\p{L}\d])/u, '');
}

type Matcher = (path: string) => boolean;
const matchers = new Map<string, Matcher | undefined>();

/** Nothing for a pattern that clangd refuses. It then goes on as if the pattern were not there. */
export function pathMatcher(pattern: string): Matcher | undefined {
  return remember(matchers, pattern, () => {
    const tokens = [...(`^(${pattern})$`.match(TOKEN) ?? [])];
    if (tokens.some((token, index) => isMisplaced(token, tokens[index - 1]))) return undefined;
    const regex = compileRegex((IGNORES_CASE ? '(?i)' : '') + tokens.map(inRe2).join(''));
    return regex && ((path) => regex.matcher(path).find());
  });
}
