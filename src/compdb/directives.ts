/** One preprocessor line, without comments and with its continuations joined. */
export interface Directive {
  name: string;
  rest: string;
  /** It stands in a function, a class or an initializer, so it cannot be repeated at the top of a file. */
  nested: boolean;
}

const COMMENT_OR_LITERAL =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|R"(\w*)\([^]*?\)\1"|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.){1,4}'/g;
const DIRECTIVE_OR_BRACE =
  /^[ \t]*#[ \t]*(\w+)(.*)|extern\s*"C(?:\+\+)?"\s*\{|"(?:[^"\\\n]|\\.)*"|'.'|[{}]/gm;

export function directivesOf(text: string): Directive[] {
  const code = text
    .replace(/\\\r?\n/g, '')
    .replace(COMMENT_OR_LITERAL, (found) => (found.startsWith('/') || found.startsWith('R') ? ' ' : found));
  const directives: Directive[] = [];
  const scopes: ('linkage' | 'other')[] = [];
  for (const [found, name, rest = ''] of code.matchAll(DIRECTIVE_OR_BRACE)) {
    if (name) directives.push({ name, rest: rest.trim(), nested: scopes.includes('other') });
    else if (found === '}') scopes.pop();
    else if (found.endsWith('{')) scopes.push(found === '{' ? 'other' : 'linkage');
  }
  return directives;
}

export function isInclude({ name }: Directive): boolean {
  return name === 'include' || name === 'import' || name === 'include_next';
}

/** The file that `"x.h"` or `<x.h>` names. A macro names none. */
export function includedName(spelling: string): { name: string; quoted: boolean } | undefined {
  const [, quoted, angled] = /^(?:"([^"]+)"|<([^>]+)>)/.exec(spelling) ?? [];
  const name = quoted ?? angled;
  return name === undefined ? undefined : { name, quoted: quoted !== undefined };
}

/** How often an identifier stands in a text, outside comments, literals and `#include` lines. */
export function countInCode(text: string, identifier: string): number {
  if (!text.includes(identifier)) return 0;
  const code = text.replace(/^[ \t]*#[ \t]*(include|import).*/gm, '').replace(COMMENT_OR_LITERAL, ' ');
  return code.split(/[^\p{L}\p{N}_$]+/u).filter((word) => word === identifier).length;
}
