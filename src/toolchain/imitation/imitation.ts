import type { Language } from '../../compdb/language';
import { isMacroOrFolder, type Option } from '../../compdb/options';
import { remember } from '../../util/maps';
import { decidesAbi } from '../cpu/abi';
import { hasMacros, type CompilerReport } from '../ask/report';
import { generatedHeader } from '../run/cache';
import type { KnownClangd } from '../run/clangd-program';
import type { ProbeSetting } from '../run/probe';
import { cpuMacrosOf } from './clangd-macros';
import { builtinDeclarations, keywordDirectives } from './extensions';
import { folderOptions, hostIncludes } from './folders';
import { versionFlags } from './gcc-version';
import { macroDirectives } from './macros';

/** What makes clangd see the macros and headers of one compiler. */
export interface Imitation {
  macros: Option[];
  folders: Option[];
}

/** The names that the command defines or undefines, and that may be a predefined macro's. */
function overriddenNames(report: CompilerReport, options: Option[]): string[] {
  const names = [];
  for (const { 0: word, 1: value } of options) {
    if (word[0] !== '-' || (word[1] !== 'D' && word[1] !== 'U')) continue;
    const name = /^\w*/.exec(value ?? word.slice(2))![0];
    if (name.startsWith('__') || Object.hasOwn(report.macros, name)) names.push(name);
  }
  return names;
}

/** Makes each imitation once. */
export class Imitations {
  /** The headers that were generated. If one is deleted, the commands must be made again. */
  readonly generated = new Set<string>();
  private readonly made = new Map<CompilerReport, Map<string, Imitation>>();
  private readonly cpuMacros = new Map<CompilerReport, string[]>();
  private readonly hostFolders = new Map<Language, Option[]>();

  constructor(private readonly clangd: KnownClangd | undefined) {}

  /** `options` are all that clangd gets for the command. The triple is empty for this machine. */
  of(report: CompilerReport, setting: ProbeSetting, options: Option[]): Imitation {
    const cpuOptions = options.filter((option) => !isMacroOrFolder(option[0]) && decidesAbi(option[0]));
    const clangsMacros = remember(this.cpuMacros, report, () =>
      this.askCpuMacros(report, setting, cpuOptions),
    );
    const overridden = overriddenNames(report, options).filter(
      (name) => name in report.macros || clangsMacros.includes(name),
    );
    const ofReport = remember(this.made, report, () => new Map<string, Imitation>());
    return remember(ofReport, `${setting.triple} ${overridden.join()}`, () => {
      const folders = folderOptions(report, this.clangd, setting.triple !== '');
      const macros = this.macroOptions(report, macroDirectives(report, clangsMacros, overridden));
      const version = this.clangd
        ? versionFlags(report, this.clangd, setting, [...cpuOptions, ...macros, ...folders])
        : [];
      return { macros: [...macros, ...version.map((flag): Option => [flag])], folders };
    });
  }

  hostIncludes(clangd: KnownClangd, language: Language): Option[] {
    return remember(this.hostFolders, language, () => hostIncludes(clangd, language));
  }

  /** On this machine's CPU the two compilers agree, so the question is not worth its time. */
  private askCpuMacros(report: CompilerReport, { language, triple }: ProbeSetting, cpuOptions: Option[]) {
    if (!this.clangd || !triple || !report.triple || !hasMacros(report)) return [];
    const flags = cpuOptions.flat().filter((word) => word.startsWith('-m'));
    return cpuMacrosOf(this.clangd, language, [`--target=${triple}`, ...flags]);
  }

  private macroOptions(report: CompilerReport, directives: string[]): Option[] {
    if (!hasMacros(report)) return [];
    const header = (name: string, lines: string[]) => {
      const file = generatedHeader(name, lines);
      this.generated.add(file);
      return file;
    };
    const options: Option[] = [
      ['-imacros', header('predefined.h', [...directives, ...keywordDirectives(report)])],
    ];
    const declarations = builtinDeclarations(report);
    if (declarations.length > 0) options.push(['-include', header('builtins.h', declarations)]);
    return options;
  }
}
