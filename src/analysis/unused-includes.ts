// Asks each target's clangd whether it can do without the `#include`s that the current one calls unused.
import type { Diagnostic, SemanticTokens } from 'vscode-languageserver-protocol';
import type { Clangd } from '../clangd/clangd';
import { isSource } from '../compdb/language';
import type { Target } from '../targets/target';
import type { BranchQuestion } from './branches/branches';
import { skippedLinesOf } from './branches/conditionals';
import { withHelper } from './helper';
import { builds, otherViews, viewOf } from './views';

export const isUnusedInclude = ({ code }: Diagnostic) => code === 'unused-includes';

/** The lines that are skipped, or called unused. */
async function needlessLines(server: Clangd, uri: string): Promise<Set<number>> {
  const tokens = await server.connection.request<SemanticTokens | null>('textDocument/semanticTokens/full', {
    textDocument: { uri },
  });
  const { diagnostics } = await server.until('diagnosed', () => server.documents.parseResultOf(uri));
  const unused = diagnostics.filter(isUnusedInclude).map(({ range }) => range.start.line);
  return new Set([...skippedLinesOf(server, uri, tokens), ...unused]);
}

/** Those of the `lines` whose `#include` none of the targets needs. */
export async function unusedInAll(
  question: BranchQuestion,
  targets: Target[],
  lines: number[],
): Promise<number[]> {
  const { snapshot, file, text, unsaved } = question;
  let unused = lines;
  for (const target of targets.filter((each) => !isSource(file) || builds(snapshot, each, file))) {
    const view = unused.length > 0 ? await viewOf(snapshot, target, file, unsaved) : undefined;
    if (!view) continue;
    const views = [view, ...(await otherViews(snapshot, target, view, { unsaved }))];
    await withHelper(question, target, { drafts: unsaved }, async (helper) => {
      for (const { entry } of views) {
        const needless = await helper.withFile({ ...entry, surroundings: undefined }, text, needlessLines);
        unused = unused.filter((line) => needless.has(line));
      }
    });
  }
  return unused;
}
