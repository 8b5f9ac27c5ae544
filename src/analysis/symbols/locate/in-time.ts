// A question that only reads takes what has been located by its deadline, and says what is missing.
import { messageOf } from '../../../util/errors';
import { unreadableDatabases } from '../../../workspace/snapshot';
import type { SymbolQuestion } from '../question';
import type { Spelling } from '../search/spellings';
import { locateSymbol } from './locate';

export interface Found<T> {
  found: T[];
  /** The targets and files that could not be searched whole, each with the reason. */
  missing: string[];
}

export async function locateInTime(
  question: SymbolQuestion,
  deadline: AbortSignal,
  isWorthParsing?: (file: string, spellings: Spelling[]) => boolean,
) {
  const signal = AbortSignal.any([question.signal, deadline]);
  const { symbol, failures } = await locateSymbol({ ...question, signal }, isWorthParsing);
  question.signal.throwIfAborted();
  const why = (error: unknown) => (error === deadline.reason ? 'still being read' : messageOf(error));
  const missing = [
    ...unreadableDatabases(question.snapshot).map((file) => `${file} (it is broken)`),
    ...(await question.search.gapsFor(question.word)).map(({ message }) => message),
    ...[...failures].map(([target, error]) => `${target} (${why(error)})`),
  ];
  return { symbol, missing };
}
