import fs from 'node:fs';
import type { Command, Note } from '../../compdb/command';
import { hasOption, isMsvcPrecompiledOption, type Option } from '../../compdb/options';
import { remember } from '../../util/maps';
import { resolvePath } from '../../util/paths';

const REASON = 'clangd cannot read the precompiled header of another compiler';
const compiledBeside = new Map<string, boolean>();

function hasCompiledForm(directory: string, header: string): boolean {
  const file = resolvePath(directory, header);
  return remember(compiledBeside, file, () => fs.existsSync(`${file}.gch`) || fs.existsSync(`${file}.pch`));
}

/** Includes a file first, past the driver, which would swap in a `.gch` that lies beside it. */
export function plainInclude(file: string): Option[] {
  return [
    ['-Xclang', '-include'],
    ['-Xclang', file],
  ];
}

/** Makes clangd read a precompiled header as the text that it was made from. */
export function withoutPrecompiledHeaders(command: Command, note?: Note): Option[] {
  const { options, kind, directory } = command;
  if (kind.family === 'msvc') {
    for (const [word] of options) if (isMsvcPrecompiledOption(word)) note?.(`removed ${word}`, REASON);
    return options.filter(([word]) => !isMsvcPrecompiledOption(word));
  }
  if (!hasOption(options, /^(-include|-Xclang)/)) return options;
  const precompiled =
    hasOption(options, /^-Winvalid-pch$/) ||
    options.some(([word, value]) => word === '-include' && value && hasCompiledForm(directory, value));
  return options.flatMap((option, index): Option[] => {
    const [word, value] = option;
    if (
      option.includes('-include-pch') ||
      (word === '-Xclang' && options[index - 1]?.[1] === '-include-pch')
    ) {
      note?.(`removed ${option.join(' ')}`, REASON);
      return [];
    }
    // Every `-include` is rewritten, since the two spellings do not keep their order among each other.
    if (!precompiled || word !== '-include' || !value) return [option];
    note?.(`passed -include ${value} through -Xclang`, REASON);
    return plainInclude(value);
  });
}
