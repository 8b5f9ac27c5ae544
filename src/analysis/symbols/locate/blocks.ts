import type { DocumentSymbol, SymbolInformation, SymbolKind } from 'vscode-languageserver-protocol';
import type { Text } from '../../../clangd/text';
import { topLevelBlockAt } from '../../../compdb/directives';

export type Outline = (DocumentSymbol | SymbolInformation)[];

/** Method, constructor, function and operator. */
const FUNCTIONS: SymbolKind[] = [6, 9, 12, 25];

function functionsIn(outline: Outline): DocumentSymbol['range'][] {
  return outline.flatMap((each) => {
    const isFunction = FUNCTIONS.includes(each.kind);
    if ('location' in each) return isFunction ? each.location.range : [];
    return isFunction ? each.range : functionsIn(each.children ?? []);
  });
}

/**
 * The function or other outermost block that an offset is in. Counting braces stops too early at `: member{0}` or at a
 * default argument, so clangd's outline widens the range.
 */
export function blockAround(text: Text, outline: Outline, offset: number): [start: number, end: number] {
  const around = functionsIn(outline)
    .map(({ start, end }) => [text.offsetAt(start), text.offsetAt(end)] as const)
    .filter(([start, end]) => start <= offset && offset < end);
  const bounds = [...topLevelBlockAt(text.content, offset), ...around.flat()];
  return [Math.min(...bounds), Math.max(...bounds)];
}
