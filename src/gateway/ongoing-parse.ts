// After an answer that was not whole, the parsing goes on, so that the next asking finds its results kept.
import type { SymbolQuestion } from '../analysis/symbols/question';
import { findReferences } from '../analysis/symbols/references';

const LONGEST_PARSE_MS = 2 * 60_000;

/** Only the latest name is worth the work. */
let ongoing: { word: string; stop: AbortController } | undefined;

export function stopParsing(): void {
  ongoing?.stop.abort();
}

export function parseOn(question: SymbolQuestion, files: string[] | undefined): void {
  if (ongoing?.word === question.word) return;
  stopParsing();
  const own = { word: question.word, stop: new AbortController() };
  ongoing = own;
  const unasked = { ...question, signal: own.stop.signal, onProgress: undefined };
  // The next asking meets any error again, and reports it.
  void findReferences(unasked, AbortSignal.timeout(LONGEST_PARSE_MS), files)
    .catch(() => {})
    .then(() => {
      if (ongoing === own) ongoing = undefined;
    });
}
