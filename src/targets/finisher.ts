import path from 'node:path';
import { Cleaner } from '../compdb/clean/cleaner';
import { systemIncludes } from '../compdb/clean/system-includes';
import { languageOf, type Command, type Note } from '../compdb/command';
import type { Entry } from '../compdb/entry';
import { isSource } from '../compdb/language';
import type { Option } from '../compdb/options';
import { own, remember } from '../util/maps';
import { baseName, isInside, resolvePath } from '../util/paths';
import { TargetCommands, type Build } from './commands';
import { compilerKey, type Recipe } from './recipe';

export type FinalEntry = Entry & { arguments: string[] };

/** Makes the commands that clangd gets for one target. Close it after use. */
export class Finisher {
  readonly commands: TargetCommands;
  readonly cleaner: Cleaner;
  private readonly inCheckout = new Map<string, boolean>();

  constructor(private readonly recipe: Recipe) {
    this.commands = new TargetCommands(recipe.target, recipe.variants);
    this.cleaner = new Cleaner(recipe.clangd, recipe.edits);
  }

  /** A build's command, cleaned, with its compiler found. */
  command(build: Build, note?: Note): Command {
    const { file } = build.row;
    const { command, spelled } = this.commands.parse(build, note);
    const options = this.cleaner.clean(command, file, note);
    const compiler =
      own(this.recipe.compilers, compilerKey(command.compiler, command.directory)) ?? command.compiler;
    if (compiler !== command.compiler)
      note?.(`replaced ${command.compiler} with ${compiler}`, 'that is where it was found');
    if (this.recipe.queried.includes(compiler)) {
      const folders = systemIncludes(compiler, command, languageOf(command, file), this.recipe.clangd);
      if (!folders)
        this.cleaner.warnings.add(
          `${compiler} did not list its system headers when run with -E -v, so they may be missing`,
        );
      if (folders?.length) note?.(`added ${folders.flat().join(' ')}`, "the compiler's own system folders");
      options.push(...(folders ?? []));
    }

    const original = spelled();
    if (original !== file && isSource(original)) {
      const linked = this.commands.realPaths.file(original) === file;
      const folder = this.commands.realPaths.folder(path.dirname(original));
      note?.(
        `replaced ${baseName(original)} with ${file}`,
        linked ? 'that is its real path' : 'the unity file includes it',
      );
      if (linked && folder !== path.dirname(file)) {
        options.unshift([command.kind.family === 'msvc' ? '/I' : '-iquote', folder]);
        note?.(`added ${options[0]!.join(' ')}`, 'the compiler looks for includes beside the link');
      }
    }
    // Clang reads flags from `.cfg` files beside the driver, and those of the checkout are not trusted.
    const inCheckout =
      /[\\/]/.test(compiler) &&
      !this.recipe.queried.includes(compiler) &&
      this.isInCheckout(compiler, command.directory);
    if (inCheckout)
      note?.(`replaced ${compiler} with ${baseName(compiler)}`, 'it is in the checkout, and not trusted');
    return { ...command, compiler: inCheckout ? baseName(compiler) : compiler, options };
  }

  private isInCheckout(program: string, directory: string): boolean {
    const key = `${directory}\0${program}`;
    return remember(this.inCheckout, key, () =>
      isInside(this.recipe.home, this.commands.realPaths.folder(resolvePath(directory, `${program}/..`))),
    );
  }

  close(): void {
    this.commands.close();
  }
}

export function entryFor(
  { directory, compiler, kind }: Command,
  options: readonly Option[],
  file: string,
): FinalEntry {
  const words = [compiler];
  for (const option of options) for (const word of option) words.push(word);
  // To MSVC's driver a POSIX path looks like an option.
  words.push(...(kind.family === 'msvc' ? ['--', file] : [file]));
  return { directory, file, arguments: words };
}
