import type { Command, Note } from '../../compdb/command';
import { kindOf } from '../../compdb/compiler';
import { groupOptions, hasOption, type Option } from '../../compdb/options';
import type { FileConfig } from '../../settings/clangd/config';
import { isRemovedAt } from '../../settings/clangd/remove';
import { architectureOf } from '../cpu/cpu';
import { explicitTriple, impliedTriple } from '../cpu/triple';

/** A command as clangd's own configuration leaves it. What we add to it must fit that, not the build's. */
export interface ConfiguredCommand extends Command {
  /** What clangd will append. */
  appended: Option[];
  /** The configuration moves it to another CPU, so the build's CPU flags and headers no longer fit. */
  retargeted: boolean;
  /** Keeps what we add from the configuration's `Remove`. */
  shield?: (options: readonly Option[]) => Option[];
}

/** The command with what clangd will append to it. */
export function withAppended(command: Command & { appended: Option[] }): Command {
  const { options, appended } = command;
  return appended.length > 0 ? { ...command, options: [...options, ...appended] } : command;
}

/** Applies `Compiler` and `Remove`. clangd applies them again; see `shield.ts`. */
export function applyConfig(command: Command, config: FileConfig, note?: Note): ConfiguredCommand {
  if (!config.compiler && config.add.length + config.remove.length === 0) {
    return { ...command, appended: [], retargeted: false };
  }

  const edited = { ...command, appended: groupOptions(config.add) };
  edited.options = command.options.filter((option, at, all) => {
    const removed = isRemovedAt(all, at, config.remove);
    if (removed) note?.(`removed ${option.join(' ')}`, "Remove in clangd's configuration");
    return !removed;
  });
  if (config.add.length > 0) {
    note?.(`clangd will add ${config.add.join(' ')}`, "Add in clangd's configuration");
  }

  // `Compiler: clang` with the CPU flags left in still means the build's CPU, whose headers its compiler knows.
  const kind = kindOf(config.compiler ?? command.compiler);
  const keepsCpu =
    kind.family === 'clang' &&
    !kind.triple &&
    !!command.kind.triple &&
    hasOption(edited.options, /^-m(cpu|arch|mcu)=/);
  if (config.compiler && !keepsCpu) {
    note?.(`replaced ${command.compiler} with ${config.compiler}`, "Compiler in clangd's configuration");
    edited.compiler = config.compiler;
    edited.kind = kind;
    // This machine's GCC has no Cortex, and the flag would make us take it for a renamed cross compiler.
    if (kind.family === 'gcc' && !kind.triple && command.kind.triple) {
      edited.options = edited.options.filter(([word]) => !/^-mcpu=cortex/.test(word));
    }
  }
  if (config.add.includes('--driver-mode=g++')) edited.kind = { ...edited.kind, cxx: true };
  const before = explicitTriple(command) ?? impliedTriple(command);
  const whole = withAppended(edited);
  const after = explicitTriple(whole) ?? impliedTriple(whole);
  return { ...edited, retargeted: architectureOf(before) !== architectureOf(after) };
}

/** The folders that clangd's configuration adds go ahead of the compiler's, as they do with --query-driver. */
export function behindUsersFolders(folders: Option[], { appended }: ConfiguredCommand): Option[] {
  if (folders.length === 0 || appended.length === 0) return folders;
  return [...appended.filter(([word]) => word.startsWith('-isystem')), ...folders];
}
