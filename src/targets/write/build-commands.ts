import path from 'node:path';
import { languageOf, type Command } from '../../compdb/command';
import { clangKnowsExtension, isSource, type Language } from '../../compdb/language';
import type { Option } from '../../compdb/options';
import { isUnityFile } from '../../compdb/unity';
import { TargetCommands, type Compilation } from '../store/target-commands';
import type { Target } from '../target';

/** A command as the build runs it. Nothing in it is fitted to clangd. */
export interface BuildCommand extends Command {
  language: Language;
  /** The file to compile: the source, the link by which the build names it, or the unity file that includes it. */
  input: string;
  /** The build rewrites the source before it compiles it, as Arduino does with a sketch. */
  isRewritten: boolean;
}

function buildCommandOf(commands: TargetCommands, build: Compilation): BuildCommand {
  const { file } = build.row;
  const { command, spelled } = commands.parse(build);
  const compiled = spelled();
  const isCopy = isSource(compiled) && !isUnityFile(compiled) && commands.realPaths.file(compiled) !== file;
  // The copy may be older than the source, but the compiler looks for includes beside it.
  const besideCopy: Option[] = isCopy ? [['-iquote', path.dirname(compiled)]] : [];
  return {
    ...command,
    options: [...besideCopy, ...command.options],
    language: languageOf(command, file),
    input: isCopy || !isSource(compiled) ? file : compiled,
    isRewritten: isCopy && !clangKnowsExtension(file),
  };
}

/** Every command that a target has for each of these sources. */
export function buildCommands({ target, sources }: { target: Target; sources: string[] }) {
  const commands = new TargetCommands(target, {});
  const commandsOf = (source: string) =>
    commands.variantsOf(source).map(({ build }) => buildCommandOf(commands, build));
  try {
    return new Map(sources.map((source) => [source, commandsOf(source)]));
  } finally {
    commands.close();
  }
}
