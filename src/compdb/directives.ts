import { withLineFeeds } from '../util/decoder';

/** An open brace. */
interface Scope {
  /** It is that of `extern "C"`, which changes nothing about how declarations are written. */
  isLinkage: boolean;
  namespace?: string;
}

/** One preprocessor line, without comments and with its continuations joined. */
export interface Directive {
  name: string;
  rest: string;
  /** Where it starts and ends in the text. */
  start: number;
  end: number;
  scopes: readonly Scope[];
  /** It stands in a namespace, a function, a class or an initializer. */
  nested: boolean;
}

const COMMENT_OR_LITERAL =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|R"(\w*)\([^]*?\)\1"|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.){1,4}'/g;
const DIRECTIVE_OR_BRACE =
  /^[ \t]*#[ \t]*(\w+)(.*)|extern\s*"C(?:\+\+)?"\s*\{|\bnamespace\s+([\w:]+)\s*\{|"(?:[^"\\\n]|\\.)*"|'.'|[{}]/gm;

const blank = (text: string) => ' '.repeat(text.length);

/** The text with spaces for its comments, raw strings and continuations, so that every offset stays. */
function codeOf(text: string): string {
  return withLineFeeds(text)
    .replace(/\\\r?\n/g, blank)
    .replace(COMMENT_OR_LITERAL, (found) =>
      found.startsWith('/') || found.startsWith('R') ? blank(found) : found,
    );
}

export function directivesOf(text: string): Directive[] {
  const code = codeOf(text);
  const directives: Directive[] = [];
  let scopes: Scope[] = [];
  let continuesStatement = false;
  let previousEnd = 0;
  for (const { 0: found, 1: name, 2: rest = '', 3: namespace, index } of code.matchAll(DIRECTIVE_OR_BRACE)) {
    if (name) {
      const lastCharacter = code.slice(previousEnd, index).trimEnd().at(-1);
      if (lastCharacter) continuesStatement = '=,('.includes(lastCharacter);
      const nested = continuesStatement || scopes.some(({ isLinkage }) => !isLinkage);
      previousEnd = index + found.length;
      directives.push({
        name,
        rest: rest.trim(),
        start: index + found.indexOf('#'),
        end: previousEnd,
        scopes,
        nested,
      });
    } else if (found === '}') {
      scopes = scopes.slice(0, -1);
    } else if (found.endsWith('{')) {
      scopes = [...scopes, { isLinkage: found.startsWith('extern'), namespace }];
    }
  }
  return directives;
}

const MODULE_DECLARATION =
  /^[ \t]*(export\s+)?(module|import)(\s+[\w.]+)?(\s*:\s*[\w.]+|\s*<[^<>;]+>|\s*"[^"]+")?\s*;/m;

/** Whether a text is a unit of a C++ module, or imports one. */
export const usesModules = (text: string) => MODULE_DECLARATION.test(text);

export function isInclude({ name }: Directive): boolean {
  return name === 'include' || name === 'import' || name === 'include_next';
}

/** The file that `"x.h"` or `<x.h>` names. A macro names none. */
export function includedName(spelling: string): { name: string; quoted: boolean } | undefined {
  const [, quoted, angled] = /^(?:"([^"]+)"|<([^>]+)>)/.exec(spelling) ?? [];
  const name = quoted ?? angled;
  return name === undefined ? undefined : { name, quoted: quoted !== undefined };
}

/** The range of the function or other outermost block that an offset is in, or in front of. */
export function topLevelBlockAt(text: string, offset: number): [start: number, end: number] {
  let depth = 0;
  let start = 0;
  for (const { 0: found, index } of codeOf(text).matchAll(DIRECTIVE_OR_BRACE)) {
    // A namespace and `extern "C"` do not count, and their closing braces then find no block open.
    if (found === '{') depth++;
    if (found !== '}') continue;
    depth = Math.max(depth - 1, 0);
    if (depth === 0 && index > offset) return [start, index];
    if (depth === 0) start = index;
  }
  return [start, text.length];
}
