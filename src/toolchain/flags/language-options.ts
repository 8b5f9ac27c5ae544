import type { Command, Note } from '../../compdb/command';
import type { Language } from '../../compdb/language';
import type { Option } from '../../compdb/options';

/** The command's options, made to read a file of any name as `language`. */
export function withLanguage({ options, kind }: Command, language: Language, asHeader = false): Option[] {
  const others = options.filter(([word]) => !/^(-x|--language|[/-]T[CP]$)/.test(word));
  if (kind.family === 'msvc') return [...others, [language === 'c' ? '/TC' : '/TP']];
  const hasHeaderForm = !/^(cuda|hip|clcpp)$/.test(language);
  return [...others, ['-x', asHeader && hasHeaderForm ? `${language}-header` : language]];
}

const STANDARD = /^(--?std=|[/-]std:)/;

/** For a command that was written for another language. Clang builds no AST under the other's standard. */
export function withoutOtherStandard(options: Option[], language: Language, note?: Note): Option[] {
  const isCxx = !/^(c|objective-c|cl)$/.test(language);
  return options.filter(([word]) => {
    const isOthers = STANDARD.test(word) && word.includes('++') !== isCxx;
    if (isOthers) note?.(`removed ${word}`, `the file is read as ${language}`);
    return !isOthers;
  });
}
