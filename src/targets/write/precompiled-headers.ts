// Meson and many Makefiles put only the precompiled form of a header where the compiler looks. The command that
// makes it tells which header it stands for.
import type { Command } from '../../compdb/command';
import { isHeader } from '../../compdb/language';
import { hasOption, outputOf, valuesOf, type Option } from '../../compdb/options';
import { isFile } from '../../util/files';
import { resolvePath } from '../../util/paths';
import type { TargetCommands } from '../store/target-commands';

const withoutSuffix = (file: string) => file.replace(/\.[gp]ch$/, '');

export class PrecompiledHeaders {
  /** By the precompiled file, without its suffix. */
  private headers: Map<string, string> | undefined;

  constructor(private readonly commands: TargetCommands) {}

  /** The command's options, with the header itself in place of each precompiled one that can be traced to it. */
  optionsOf(command: Command): Option[] {
    const { options, directory } = command;
    if (!hasOption(options, /^-include/)) return options;
    const forced = valuesOf(options, '-include').map((name) => resolvePath(directory, name));
    return options.flatMap((option): Option[] => {
      const [word, name] = option;
      if (!name || !word.startsWith('-include')) return [option];
      const { file, header } = this.lookUp(withoutSuffix(name), command) ?? {};
      if (!header || (word === '-include' && header === file)) return [option];
      return word === '-include-pch' && forced.includes(header) ? [] : [['-include', header]];
    });
  }

  private lookUp(name: string, { options, directory }: Command) {
    this.headers ??= this.findHeaders();
    for (const folder of ['.', ...valuesOf(options, '-iquote', '-I')]) {
      const file = resolvePath(resolvePath(directory, folder), name);
      const header = isFile(file) ? file : this.headers.get(file);
      if (header) return { file, header };
    }
    return undefined;
  }

  private findHeaders(): Map<string, string> {
    const headers = new Map<string, string>();
    for (const build of this.commands.chosen()) {
      if (!isHeader(build.row.file)) continue;
      for (const variant of this.commands.variantsOf(build.row.file)) {
        const { options, directory } = this.commands.parse(variant.build).command;
        const output = outputOf(options);
        if (output) headers.set(withoutSuffix(resolvePath(directory, output)), build.row.file);
      }
    }
    return headers;
  }
}
