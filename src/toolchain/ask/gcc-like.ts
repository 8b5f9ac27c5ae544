// Asks a compiler that takes GCC's options, as Clang and most wrappers do.
import path from 'node:path';
import type { Option } from '../../compdb/options';
import { isFolder, stampOf } from '../../util/files';
import { realPath } from '../../util/paths';
import { decidesAbi } from '../cpu/abi';
import { NAMES_PATH, valueIn, type Question } from './question';
import { isGcc, macrosIn, runCompiler, type Ask } from './report';
import { acceptedTrials } from './trials';
import { askFeatureTests } from './vocabulary';

const SEARCH_LIST = /#include <\.\.\.> search starts here:\r?\n([^]*?)End of search list/;
const CHOOSES_LIBRARY = /^(-nostd|-stdlib=|--target=|-target$)/;

function isNamedIn(messages: string, option: Option): boolean {
  const errors = messages.split('\n').filter((line) => line.includes('error'));
  const names = NAMES_PATH.test(option[0]) ? [option[0], valueIn(option)] : [option[0]];
  return errors.some((error) => names.some((name) => error.includes(`'${name}'`)));
}

/**
 * The database may be from another version of the compiler, so options that it refuses are left out. After a
 * failure they are too, but that gives only a guess, which `cachedAnswer` does not keep.
 */
function describe(question: Question, language: string) {
  const run = (options: Option[]) => {
    const answer = runCompiler(question, ['-x', language, ...options.flat(), '-E', '-dM', '-v', '-']);
    const searchList = answer.succeeded ? SEARCH_LIST.exec(answer.stderr)?.[1] : undefined;
    return { ...answer, options, searchList };
  };
  const first = run(question.options);
  if (first.searchList !== undefined) return first;

  const unnamed = question.options.filter((option) => !isNamedIn(first.stderr, option));
  const library = unnamed.filter(([word]) => CHOOSES_LIBRARY.test(word) || NAMES_PATH.test(word));
  const essential = unnamed.filter((option) => library.includes(option) || decidesAbi(option.join(' ')));
  let tried = question.options;
  for (const options of [unnamed, essential, library]) {
    if (options.length === tried.length) continue;
    tried = options;
    const answer = run(options);
    if (answer.searchList !== undefined) return answer;
  }
  return undefined;
}

function cpuOptionsIn(log: string): string[] {
  const options = /^COLLECT_GCC_OPTIONS=.*/m.exec(log)?.[0] ?? '';
  return [...options.matchAll(/'(-m(?:arch|cpu|abi|float-abi|fpu)=[^']+|-mthumb)'/g)].map(
    ([, flag]) => flag!,
  );
}

export const askGccLike: Ask = (question, language) => {
  const isDialectOfCxx = /^(cuda|hip|clcpp)$/.test(language);
  const answer = describe(question, isDialectOfCxx ? 'c++' : language);
  if (!answer) return undefined;

  const { stdout, stderr, options, searchList } = answer;
  const refused = question.options
    .filter((option) => !options.includes(option))
    .map((each) => each.join(' '));
  const describesCommand = !isDialectOfCxx && language !== 'cl' && !refused.some(decidesAbi);
  const defined = describesCommand ? macrosIn(stdout) : {};
  const withoutUndef = options.filter(([word]) => word !== '-undef');
  const undefines = describesCommand && withoutUndef.length < options.length;
  const usual = undefines ? describe({ ...question, options: withoutUndef }, language) : undefined;
  const macros = usual ? { ...macrosIn(usual.stdout), ...defined } : defined;
  const run = (more: string[], code: string) =>
    runCompiler(question, ['-x', language, ...options.flat(), ...more, '-fmax-errors=0', '-'], code);
  const compile = (code: string) => {
    const { succeeded, failure, stderr: messages } = run(['-fsyntax-only'], code);
    return succeeded || (!failure && /^trial\d/m.test(messages)) ? messages : undefined;
  };
  const absolute = (folder: string) => path.resolve(question.cwd, folder.trim());
  const specFiles = [...stderr.matchAll(/^Reading specs from (.*)/gm)].map(([, file]) => absolute(file!));
  return {
    triple: /^Target: (\S+)/m.exec(stderr)?.[1],
    macros,
    leftByUndef: undefines ? Object.keys(defined) : undefined,
    folders: searchList!
      .split('\n')
      .filter((line) => line.trim())
      .map(absolute)
      .filter(isFolder)
      .map(realPath),
    absentFolders: [...stderr.matchAll(/^ignoring nonexistent directory "(.*)"/gm)].map(([, folder]) =>
      absolute(folder!),
    ),
    specFiles: Object.fromEntries(specFiles.map((file) => [file, stampOf(file)])),
    refused,
    cpuOptions: describesCommand ? cpuOptionsIn(stderr) : [],
    accepts: '__GNUC__' in macros ? acceptedTrials(language, compile) : [],
    featureTests: isGcc({ macros }) ? askFeatureTests(question.compiler, language, stderr, run) : undefined,
  };
};
