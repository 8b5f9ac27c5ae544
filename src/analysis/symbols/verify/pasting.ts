// A macro may put a name together with `##`, so that no text spells it.
import type { DocumentSymbol } from 'vscode-languageserver-protocol';
import type { ClangdEntry } from '../../../targets/write/command-builder';
import { unique } from '../../../util/text';
import type { Helper } from '../../helper';
import type { Change, Fault } from './change';
import type { LocatedSymbol } from '../locate/locate';
import { escaped, spellingsIn } from '../search/spellings';
import { bytesOfWords } from '../search/text-search';
import type { SymbolQuestion } from '../question';
import { isFileScoped } from '../usr';

/** A node of clangd's `textDocument/ast`. `arcana` is Clang's own dump of it. */
interface AstNode {
  detail?: string;
  arcana?: string;
  children?: AstNode[];
}

/** The files that pass a macro what its `##` would complete to the name, as `X(tick)` does for `on_ ## name`. */
export async function pastingFiles({ search, word }: SymbolQuestion): Promise<string[]> {
  const cuts = Array.from({ length: word.length - 1 }, (_, at) => at + 1);
  const anyOf = (pieces: string[]) => `(${pieces.map(escaped).join('|')})`;
  const starts = anyOf(cuts.map((at) => word.slice(0, at)));
  const ends = anyOf(cuts.map((at) => word.slice(at)));
  const pastes = new RegExp(`##(?<=\\b${starts}\\s*##)|##\\s*${ends}\\b`);
  const files = cuts.length > 0 ? await search.filesMatching(pastes, '##') : [];
  const found = files.flatMap((file) => [...search.texts.of(file).content.matchAll(new RegExp(pastes, 'g'))]);
  const prefixes = unique(['', ...found.flatMap((match) => match[1] ?? [])]);
  const suffixes = unique(['', ...found.flatMap((match) => match[2] ?? [])]);
  const middles = prefixes.flatMap((prefix) =>
    suffixes.map((suffix) => word.slice(prefix.length, word.length - suffix.length)),
  );
  const pieces = unique(middles).filter((middle) => middle !== '' && middle !== word);
  const passes = new RegExp(`[(,]\\s*${anyOf(pieces)}\\s*[,)]`);
  return pieces.length > 0 ? search.filesMatching(passes, bytesOfWords(pieces)) : [];
}

/** A definition that a macro pastes together keeps its name, and only the linker would notice. */
export async function pastedDefinitions(
  { word, search }: SymbolQuestion,
  { meanings }: LocatedSymbol,
  change: Change,
  helper: Helper,
  entries: Map<string, ClangdEntry[]>,
): Promise<Fault[]> {
  const isExternal = meanings.every(({ usr }) => !isFileScoped(usr));
  const faults: Fault[] = [];
  for (const file of change.pasting.filter((each) => entries.has(each))) {
    const text = change.texts.get(file) ?? search.texts.of(file).content;
    if (spellingsIn(file, text, word).length > 0) continue;
    const pasted = await helper.withFile(entries.get(file)![0]!, text, async (server, uri) => {
      const ask = <T>(method: string, params = {}) =>
        server.connection.request<T | null>(`textDocument/${method}`, { textDocument: { uri }, ...params });
      const found = (await ask<DocumentSymbol[]>('documentSymbol'))
        ?.flatMap((each) => [each, ...(each.children ?? [])])
        .find(({ name }) => name === word);
      // A static is another symbol than one that the linker sees.
      const tree = found && isExternal ? await ask<AstNode>('ast').catch(() => null) : null;
      const declarations = tree?.children?.filter(({ detail }) => detail === word) ?? [];
      return declarations.some(({ arcana = '' }) => /' static\b/.test(arcana)) ? undefined : found;
    });
    const message = `a macro puts '${word}' together here`;
    if (pasted) faults.push({ target: helper.target.name, file, line: pasted.range.start.line + 1, message });
  }
  return faults;
}
