// What is open at a point of some code. That is exact for a preprocessor's output, and a guess for a source's own text.

/** An open brace. */
interface Scope {
  /** The language of `extern "C" {`, which changes nothing about how declarations are written. */
  linkage?: string;
  namespace?: string;
}

export interface Nesting {
  scopes: readonly Scope[];
  continuesStatement: boolean;
}

export const TOP_LEVEL: Nesting = { scopes: [], continuesStatement: false };

export const BRACE =
  /extern\s*"(C|C\+\+)"\s*\{|\bnamespace\s+([\w:]+)[^{};=]*\{|"(?:[^"\\\n]|\\.)*"|'\\?.'|[{}]/g;

/** `code` has no comments, raw strings or directives. */
export function nestingAfter(code: string, before: Nesting): Nesting {
  const lastCharacter = code.trimEnd().at(-1);
  if (!lastCharacter) return before;
  const scopes = [...before.scopes];
  for (const [found, linkage, namespace] of code.matchAll(BRACE)) {
    if (found === '}') scopes.pop();
    else if (found.endsWith('{')) scopes.push({ linkage, namespace });
  }
  return { scopes, continuesStatement: !';{}'.includes(lastCharacter) };
}

/** Whether the point is in a namespace, a function, a class or a statement. */
export function isNested({ scopes, continuesStatement }: Nesting): boolean {
  return continuesStatement || scopes.some(({ linkage }) => !linkage);
}

/** Whether a header has C linkage only from the `extern "C"` around its `#include`. */
export function borrowsCLinkage({ scopes }: Nesting, textOfHeader: () => string): boolean {
  return scopes.at(-1)?.linkage === 'C' && !textOfHeader().includes('extern "C"');
}
