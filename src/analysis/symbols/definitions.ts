import { locateInTime, type Found } from './locate/in-time';
import type { SymbolQuestion } from './question';
import { looksLikeDefinition, type Spelling } from './search/spellings';

const LONGEST_SEARCH_MS = 15_000;

/** The definitions of a function, each with the targets that compile it. Only files that seem to have one are parsed. */
export async function findDefinitions(
  question: SymbolQuestion,
): Promise<Found<Spelling & { targets: string[] }>> {
  const { search, word } = question;
  const isDefinition = ({ file, offset, kind }: Spelling) => {
    const { content } = search.texts.of(file);
    return kind === 'link'
      ? content[offset + word.length] === ':'
      : looksLikeDefinition(content, offset, word);
  };
  const deadline = AbortSignal.timeout(LONGEST_SEARCH_MS);
  const { symbol, missing } = await locateInTime(question, deadline, (_, spellings) =>
    spellings.some(isDefinition),
  );
  const found = (symbol?.spellings ?? []).filter(isDefinition).flatMap((spelling) => {
    const { file, offset, kind } = spelling;
    const declaring = symbol!.resolved.filter(
      (resolved) => resolved.file === file && resolved.declaring.includes(offset),
    );
    const assembling = question.targets.filter(({ parts }) =>
      parts.some(({ assembly }) => assembly.includes(file)),
    );
    const targets = kind === 'link' ? assembling : declaring.flatMap(({ target }) => target ?? []);
    return targets.length > 0 ? { ...spelling, targets: targets.map(({ name }) => name) } : [];
  });
  return { found, missing };
}
