// Runs the build's own GCC or Clang, with all that it writes kept in a scratch folder.
import { setMaxListeners } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isHeader } from '../../../compdb/language';
import type { Option } from '../../../compdb/options';
import { parseDepfile } from '../../../includes/dependency-files';
import type { BuildCommand } from '../../../targets/write/build-commands';
import { generatedFolder } from '../../../toolchain/cache';
import { syntaxOnlyOptions } from '../../../toolchain/syntax-only';
import { attempt } from '../../../util/errors';
import { remove } from '../../../util/files';
import { remember } from '../../../util/maps';
import { baseName } from '../../../util/paths';
import { compilerEnvironment, realFileOf, runToEnd, type Ended } from './process';

/** A compiler, as it describes itself. `cc` may be either kind. */
export interface Driver {
  program: string;
  isClang: boolean;
  major: number;
}

/** One source under one command. */
export interface Invocation extends Pick<BuildCommand, 'directory' | 'input' | 'language'> {
  driver: Driver;
  options: Option[];
}

export interface Run extends Ended {
  /** The real paths of the files that it read, if it was asked for them and got to the end. */
  read?: string[];
}

export function invocationOf(command: BuildCommand, driver: Driver): Invocation {
  const { directory, input, language } = command;
  return { driver, directory, input, language, options: syntaxOnlyOptions(command, driver.isClang) };
}

export const nameOf = ({ program }: Driver) => baseName(program);

/** The compilers of one `check`. Close it after use. */
export class Compilers {
  private readonly drivers = new Map<string, Promise<Driver | undefined>>();
  private readonly env = compilerEnvironment();
  private scratch: string | undefined;
  private empty: string | undefined;
  private runs = 0;

  constructor(private readonly signal: AbortSignal) {
    setMaxListeners(0, signal);
    process.on('exit', this.close);
  }

  /** `undefined` if the program is neither GCC nor Clang. */
  driverAt(program: string): Promise<Driver | undefined> {
    return remember(this.drivers, program, async () => {
      const { code, stderr } = await this.run([program, '-v'], path.dirname(program));
      const [, kind, major] = /\b(gcc|clang) version (\d+)/.exec(stderr) ?? [];
      if (code === null) throw new Error(`${baseName(program)} was killed`);
      return kind ? { program, isClang: kind === 'clang', major: Number(major) } : undefined;
    });
  }

  compile(invocation: Invocation, { listsFiles }: { listsFiles: boolean }): Promise<Run> {
    // GCC before 7 refuses `-o` here for a header.
    const output = isHeader(invocation.input) ? [] : ['-o', this.scratchFile(`${this.runs}.o`)];
    return this.runOn(invocation, ['-fsyntax-only', ...output], listsFiles ? ['-MD'] : []);
  }

  preprocess(invocation: Invocation): Promise<Run> {
    // With `-g`, GCC would print the working folder.
    return this.runOn(invocation, invocation.driver.isClang ? ['-E'] : ['-E', '-fno-working-directory'], [
      '-MD',
    ]);
  }

  /** It goes on past a header that is missing. */
  async filesRead(invocation: Invocation): Promise<string[] | undefined> {
    return (await this.runOn(invocation, [], ['-M', '-MG'])).read;
  }

  /** The command that the driver would give to the compiler proper, after spec files and `-march=native`. */
  expand({ driver, directory, language }: Invocation, options: Option[]): Promise<Ended> {
    const input = ['-x', language, this.emptyHeader];
    return this.run([driver.program, ...options.flat(), '-fsyntax-only', '-###', ...input], directory);
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    if (this.scratch) remove(this.scratch);
  };

  private async runOn(invocation: Invocation, mode: string[], listing: string[]): Promise<Run> {
    const { driver, directory, options, input } = invocation;
    const depfile = this.scratchFile(`${this.runs}.d`);
    this.runs++;
    const words = [
      driver.program,
      // GCC takes a precompiled header, however stale, only for the first file that is included.
      ...(driver.isClang ? [] : ['-include', this.emptyHeader]),
      ...options.flat(),
      ...this.ownFlags(invocation),
      ...mode,
      ...(listing.length > 0 ? [...listing, '-MF', depfile, '-MT', 'read'] : []),
      input,
    ];
    const ended = await this.run(words, directory);
    const listed = listing.length > 0 ? attempt(() => fs.readFileSync(depfile, 'utf8')) : undefined;
    if (listed === undefined) return ended;
    remove(depfile);
    return { ...ended, read: parseDepfile(listed).map((name) => realFileOf(directory, name)) };
  }

  private ownFlags({ driver: { isClang, major }, options }: Invocation): string[] {
    if (isClang) {
      const usesModules = options.some(([word]) => word === '-fmodules');
      return [
        // Flags for the assembler are unused here, and `-Werror` would make that an error.
        ...['-Qunused-arguments', '-fno-caret-diagnostics', '-ferror-limit=0', '-fno-crash-diagnostics'],
        ...(usesModules ? [`-fmodules-cache-path=${this.scratchFile('modules')}`] : []),
      ];
    }
    return [
      '-fmessage-length=0',
      ...(major >= 5 ? ['-fno-diagnostics-show-caret', '-fdiagnostics-color=never'] : []),
      ...(major >= 11 ? ['-fdiagnostics-column-unit=byte'] : []),
    ];
  }

  /** The preprocessed text names it, so its path must be the same in each check. */
  private get emptyHeader(): string {
    this.empty ??= path.join(generatedFolder({ 'empty.h': '' }), 'empty.h');
    return this.empty;
  }

  private scratchFile(name: string): string {
    this.scratch ??= fs.mkdtempSync(path.join(os.tmpdir(), 'clangd-target-check-'));
    return path.join(this.scratch, name);
  }

  private run(words: string[], cwd: string): Promise<Ended> {
    return runToEnd(words, { cwd, env: this.env, signal: this.signal });
  }
}
