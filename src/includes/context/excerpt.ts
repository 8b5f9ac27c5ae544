// The text that a file has before it includes the next one, made fit to be read from another folder.
import path from 'node:path';
import { includedName, isInclude, type Directive } from '../../compdb/directives';
import type { Nesting } from '../../compdb/nesting';
import type { SourceTree } from '../source-tree';
import type { Trace } from '../trace';
import type { Link } from './chain';

export interface Excerpt {
  /** The file's own lines, each in its place. */
  before: string;
  /** Closes the `#if`s that `before` leaves open. */
  closing: string;
  /** The rest of the file. */
  after: string;
  hasPragmaOnce: boolean;
  /** It names a file in a way that cannot be made absolute. */
  needsItsFolder: boolean;
}

const isPragmaOnce = ({ name, rest }: Directive) => name === 'pragma' && rest === 'once';

/** The file that an `#include` finds only from the place of the original. */
function foundFromOriginal(directive: Directive, file: string, tree: SourceTree, trace: Trace | undefined) {
  const included = isInclude(directive) ? includedName(directive.rest) : undefined;
  if (!included) return undefined;
  if (directive.name !== 'include_next') {
    return included.quoted ? tree.find(path.dirname(file), included.name) : undefined;
  }
  const children = [...(trace?.parents ?? [])].flatMap(([child, parent]) => (parent === file ? child : []));
  return children.find((child) => child.endsWith(path.normalize(`/${included.name}`)));
}

/** Ends all that is open, so that the header starts at the top level. */
export function closingBraces({ scopes, continuesStatement }: Nesting): string {
  const namespaces = scopes.flatMap((scope) => scope.namespace ?? []);
  return [
    ...(continuesStatement ? [';'] : []),
    // Where they are a guess, a brace too many is an error that nobody sees.
    ...scopes.map(() => '};'),
    ...namespaces.map((_, at) => `using namespace ${namespaces.slice(0, at + 1).join('::')};`),
    '',
  ].join('\n');
}

function closingLines(directives: Directive[]): string {
  const opened = directives.filter(({ name }) => name.startsWith('if')).length;
  const closed = directives.filter(({ name }) => name === 'endif').length;
  // With no guard around all of it, clangd does not offer to include the copy.
  return `${'#endif\n'.repeat(Math.max(opened - closed, 0))}#undef CLANGD_TARGET_CONTEXT\n`;
}

export function excerptOf(
  { file, at, alternatives }: Link,
  tree: SourceTree,
  trace: Trace | undefined,
): Excerpt {
  const text = tree.textOf(file);
  const { directives } = tree.parsed(file);
  const earlier = directives.filter(({ start }) => start < at.start);
  const later = directives.filter(({ start }) => start > at.start);
  const rewritten = (from: number, to: number, within: Directive[]) => {
    let result = '';
    let copied = from;
    for (const directive of within) {
      const isDropped = alternatives.includes(directive) || isPragmaOnce(directive);
      const found = isDropped ? undefined : foundFromOriginal(directive, file, tree, trace);
      if (!isDropped && !found) continue;
      const lineBreaks = text.slice(directive.start, directive.end).replace(/[^\n]/g, '');
      result += text.slice(copied, directive.start) + (found ? `#include "${found}"` : '') + lineBreaks;
      copied = directive.end;
    }
    return result + text.slice(copied, to);
  };
  return {
    before: rewritten(0, at.start, earlier),
    closing: closingLines(earlier),
    after: rewritten(at.end, text.length, later),
    hasPragmaOnce: directives.some(isPragmaOnce),
    needsItsFolder: earlier.some(
      (each) => (isInclude(each) && !includedName(each.rest)) || /__has_include\s*\(\s*"/.test(each.rest),
    ),
  };
}
