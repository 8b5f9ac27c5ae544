import { languageOf, type Command, type Note } from '../command';
import type { Language } from '../language';
import { groupOptions, hasOption, isMacroOrFolder, type Option } from '../options';
import { gccAbiDefaults } from './abi';
import type { KnownClangd } from './clangd';
import { FlagSupport } from './flag-support';
import { withoutPrecompiledHeaders } from './precompiled';
import { explicitTriple, impliedTriple, standInFor } from './triple';
import { optionMayWrite } from './writing-flags';

/** What a user asked to change in a target's commands. `*` in a flag to remove matches any text. */
export interface FlagEdits {
  add: string[];
  remove: string[];
}

/** Options that are never tried on clangd: it takes them all, or their values name files of the project. */
const ALWAYS_TAKEN =
  /^-([IDULlFBMWxo]|c$|i(nclude|macros|system|quote|dirafter|sysroot|framework|vfsoverlay)|X|mllvm|-?target|-sysroot|-config|f(plugin|pass-plugin|modules-cache-path|module-(map-)?file|(sanitize|profile)\S*(list|use)))/;
const OWN_CLANGD = 'give the target a clangd that does, under target_overrides';

/** Turns a build's commands into ones that clangd parses as the build's compiler would. */
export class Cleaner {
  /** Why clangd will still misread or refuse some commands. */
  readonly warnings = new Set<string>();
  private readonly support: FlagSupport | undefined;
  private readonly removed: RegExp | undefined;

  constructor(
    private readonly clangd: KnownClangd | undefined,
    private readonly edits: FlagEdits,
  ) {
    this.support = clangd && new FlagSupport(clangd);
    const patterns = edits.remove.map((flag) => flag.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*'));
    this.removed = patterns.length > 0 ? new RegExp(`^(${patterns.join('|')})$`) : undefined;
  }

  /** The options for clangd, without the compiler and the file. */
  clean(original: Command, file: string, note?: Note): Option[] {
    const command = { ...original, options: this.edit(withoutPrecompiledHeaders(original, note), note) };
    const language = languageOf(command, file);
    const add = (flags: string[], reason: string): Option[] => {
      if (flags.length > 0) note?.(`added ${flags.join(' ')}`, reason);
      return flags.map((flag) => [flag]);
    };
    if (command.kind.family === 'msvc') {
      // In this mode clangd passes over options that it does not know.
      const hasMode = hasOption(command.options, /^--driver-mode=/);
      return [
        ...add(hasMode ? [] : ['--driver-mode=cl'], 'the options are those of MSVC'),
        ...command.options,
      ];
    }

    const named = explicitTriple(command);
    const triple = named ?? impliedTriple(command) ?? '';
    const { options, standIn } = this.withoutRejected(command.options, language, triple, note);
    const target = add(
      triple && !named && !standIn ? [`--target=${triple}`] : [],
      'the compiler builds for it',
    );
    const defaults = add(
      this.gccDefaults(command, language, triple),
      'GCC and Clang have different defaults',
    );
    const warnings = add(
      this.warningFlags(command),
      "Clang's warnings are not the compiler's, so they are no errors",
    );
    return [
      ...target,
      ...defaults,
      ...options,
      ...add(standIn ?? [], `this clangd does not know ${triple}`),
      ...warnings,
    ];
  }

  private edit(options: Option[], note?: Note): Option[] {
    const { removed, edits } = this;
    const drop = (option: Option, reason: string) => void note?.(`removed ${option.join(' ')}`, reason);
    const asked = (option: Option) =>
      [option[0], option.join(''), option.join(' ')].some((form) => removed!.test(form));
    const kept = removed
      ? options.filter((option) => !asked(option) || drop(option, 'remove_flags in target_overrides'))
      : options;
    if (edits.add.length > 0) note?.(`added ${edits.add.join(' ')}`, 'add_flags in target_overrides');
    const all = edits.add.length > 0 ? [...kept, ...groupOptions(edits.add)] : kept;
    return all.filter(
      (option, at) =>
        !optionMayWrite(option, all[at - 1]) || drop(option, 'it could make clangd write a file'),
    );
  }

  private withoutRejected(options: Option[], language: Language, triple: string, note?: Note) {
    if (!this.support) return { options };
    const { version } = this.support.clangd;
    // The probe parts an option from its value at the first space, so the option itself may have none.
    const flags = options
      .filter(
        ({ 0: word }) =>
          word.startsWith('-') && !isMacroOrFolder(word) && !ALWAYS_TAKEN.test(word) && !word.includes(' '),
      )
      .map((option) => option.join(' '));
    let support = this.support.of({ language, triple }, flags);
    const standIn = support.unusable ? standInFor(triple) : undefined;
    if (standIn) {
      this.warnings.add(
        `${version} does not know ${triple}, so a similar 32-bit CPU stands in; ${OWN_CLANGD}`,
      );
      support = this.support.of({ language, triple: standIn[0]!.split('=')[1]! }, flags);
    } else if (support.unusable) {
      const cure = triple ? `; if it does not know that CPU, ${OWN_CLANGD}` : '';
      this.warnings.add(
        `${version} cannot parse ${language} for ${triple || 'this machine'}: ${support.unusable}${cure}`,
      );
    }
    if (this.support.failure)
      this.warnings.add(`could not ask ${version} which flags it takes: ${this.support.failure}`);
    if (support.rejected.size === 0) return { options, standIn };

    const kept = options.flatMap((option): Option[] => {
      const flag = option.join(' ');
      const rejection = support.rejected.get(flag);
      if (!rejection) return [option];
      const { instead, error } = rejection;
      if (instead === undefined) {
        const cure = 'use a newer clangd, or replace the flag under target_overrides';
        this.warnings.add(
          `${version} rejects ${flag} (${error}), which stays because it decides the ABI or the language; ${cure}`,
        );
        return [option];
      }
      note?.(instead ? `replaced ${flag} with ${instead}` : `removed ${flag}`, `clangd rejects it: ${error}`);
      return instead ? [[instead]] : [];
    });
    return { options: kept, standIn };
  }

  private gccDefaults({ kind, options }: Command, language: Language, triple: string): string[] {
    if (kind.family !== 'gcc') return [];
    const abi = triple
      ? gccAbiDefaults(
          triple,
          options.map(([word]) => word),
        )
      : [];
    // GCC has defaulted to C++17 since 11, Clang only since 16.
    const behind =
      language === 'c++' && this.clangd && this.clangd.major < 16 && !hasOption(options, /^(--?std=|-ansi$)/);
    return behind ? [...abi, '-std=gnu++17'] : abi;
  }

  private warningFlags({ kind, options }: Command): string[] {
    if (!hasOption(options, /^-Werror/)) return [];
    const blanket = kind.family !== 'clang' && hasOption(options, /^-Werror$/);
    return [...(blanket ? ['-Wno-error'] : []), '-Wno-unknown-warning-option'];
  }
}
