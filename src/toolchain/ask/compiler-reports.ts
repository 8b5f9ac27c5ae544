import path from 'node:path';
import type { Command } from '../../compdb/command';
import type { Language } from '../../compdb/language';
import { groupOptions } from '../../compdb/options';
import { isFolder, stampOf } from '../../util/files';
import { remember } from '../../util/maps';
import { realPath } from '../../util/paths';
import { cachedAnswer } from '../run/cache';
import { familyOf } from '../toolchain';
import { watchUnanswered } from '../run/unanswered';
import { NAMES_PATH, questionFor, relevantOptions, valueIn, type Access, type Question } from './question';
import type { CompilerReport } from './report';

const MAX_QUESTIONS = 500;
const CHANGES_ANSWER = [
  'CPATH',
  'C_INCLUDE_PATH',
  'CPLUS_INCLUDE_PATH',
  'GCC_EXEC_PREFIX',
  'COMPILER_PATH',
  'SDKROOT',
];

/** A spec file that is missing or broken is in no report, and may be mended. */
function namedSpecFiles({ options, cwd }: Question): string[] {
  return options
    .filter(([word]) => word.includes('specs'))
    .map((option) => path.resolve(cwd, valueIn(option)));
}

/** All that an answer rests on. */
function keyOf(question: Question, language: Language): unknown[] {
  const { compiler, options, cwd } = question;
  return [
    [compiler, realPath(compiler), stampOf(compiler)],
    [language, options, cwd],
    namedSpecFiles(question).map(stampOf),
    CHANGES_ANSWER.map((name) => process.env[name]),
  ];
}

/** A C library may be installed, or the compiler behind a script replaced, while the program stays the same. */
function isFresh({ folders, absentFolders, specFiles = {} }: CompilerReport): boolean {
  return (
    folders.every(isFolder) &&
    !absentFolders.some(isFolder) &&
    Object.entries(specFiles).every(([file, stamp]) => stampOf(file) === stamp)
  );
}

/** Asks compilers about themselves, once for each distinct set of options. */
export class CompilerReports {
  readonly warnings = new Set<string>();
  /** The files and folders that would change an answer by changing or appearing. */
  readonly inputs = new Set<string>();
  private readonly byOptions = new Map<string, CompilerReport | undefined>();
  private questions = 0;

  of(command: Command, language: Language, access: Access): CompilerReport | undefined {
    const { compiler, directory, vendorOptions } = command;
    const relevant = relevantOptions(
      vendorOptions ? { ...command, options: groupOptions(vendorOptions) } : command,
    );
    const folder = relevant.some(([word]) => NAMES_PATH.test(word)) ? directory : '';
    return remember(this.byOptions, `${compiler}\0${language}\0${folder}\0${relevant.join('\0')}`, () => {
      const question = questionFor(compiler, relevant, { directory, access });
      const report = cachedAnswer(
        'compiler',
        keyOf(question, language),
        () => this.ask(command, question, language, access),
        isFresh,
      );
      const inputs = [...(report?.absentFolders ?? []), ...Object.keys(report?.specFiles ?? {})];
      for (const input of [...namedSpecFiles(question), ...inputs]) this.inputs.add(input);
      if (!report) return undefined;
      return { ...report, refused: [...report.refused, ...question.withheld.map((each) => each.join(' '))] };
    });
  }

  private ask({ kind }: Command, question: Question, language: Language, access: Access) {
    this.questions++;
    if (this.questions > MAX_QUESTIONS) {
      this.warnings.add(
        `${question.compiler} was asked about only ${MAX_QUESTIONS} sets of flags, so some files lack its macros and headers`,
      );
      return undefined;
    }
    const unanswered = watchUnanswered();
    const report = familyOf(kind).ask?.(question, language);
    // clangd finds the headers of this machine's compiler unaided.
    if (!report && access !== 'system' && unanswered().length === 0) {
      this.warnings.add(
        `${question.compiler} did not list its system headers when run with -E -v, so they may be missing`,
      );
    }
    return report;
  }
}
