// Asks clangd which files a source includes. It needs no trust, serves every compiler, and takes the very branches
// that the editor will show.
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import pLimit from 'p-limit';
import { languageOf, type Command } from '../compdb/command';
import type { Option } from '../compdb/options';
import { splitForcedIncludes } from '../compdb/search-path';
import { entryFor, withBuilder } from '../targets/write/command-builder';
import type { TargetConfig } from '../targets/write/target-config';
import { isGenerated } from '../toolchain/run/cache';
import { startClangd, type ClangdProgram } from '../toolchain/run/clangd-program';
import { withLanguage } from '../toolchain/flags/language-options';
import { withoutWritingFlags } from '../toolchain/flags/writing-flags';
import { remove } from '../util/files';
import { remember } from '../util/maps';
import { resolvePath, type RealPaths } from '../util/paths';
import type { IncludeWalker } from './walk';

/** What the preprocessor read for one source. */
export interface Trace {
  /** For each file, the one that first included it. That is empty for the source, and for what the command includes. */
  parents: Map<string, string>;
  /** The real file behind each path that led through a link. */
  links: Map<string, string>;
  /** clangd's code for the first error, after which the real compiler may have taken other branches. */
  error: string | undefined;
}

const limit = pLimit(Math.min(os.availableParallelism(), 4));
const LIST_INCLUDES: Option[] = [['-Xclang', '-H'], ['-Xclang', '-sys-header-deps'], ['-ferror-limit=0']];
/** Stands for an error code where Clang has read a file in the wrong encoding without a word. */
const MISREAD = 'misread';
/** The exit codes of `--check`, without errors and with. After any other, the log may be cut short. */
const FINISHED: (number | null)[] = [0, 3];
const WRAPPER = 'clangd-target-trace.h';

/** Returns clangd's log. It skips the body of a function in a header, so nothing in there is more than preprocessed. */
async function preprocess(clangd: ClangdProgram, command: Command, files: string[]): Promise<string> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'clangd-target-'));
  try {
    const main = path.join(folder, 'trace.c');
    const includes = files.map((file) => `#include "${file}"\n`).join('');
    fs.writeFileSync(path.join(folder, WRAPPER), `void clangd_target_trace(void) {\n${includes}}\n`);
    fs.writeFileSync(main, `#include "${WRAPPER}"\n`);
    const entry = entryFor(command, command.options, main);
    fs.writeFileSync(path.join(folder, 'compile_commands.json'), JSON.stringify([entry]));
    const args = [
      `--check=${main}`,
      `--compile-commands-dir=${folder}`,
      '--enable-config=false',
      '--log=error',
    ];
    const child = startClangd(clangd, args, folder);
    const [log] = await Promise.all([text(child.stderr), once(child, 'close')]);
    return FINISHED.includes(child.exitCode) ? log : '';
  } finally {
    remove(folder);
  }
}

/** `-H` prints each file that is entered after as many dots as it is deep. The wrapper has one. */
function parseTrace(log: string, directory: string, realPaths: RealPaths): Trace {
  const links = new Map<string, string>();
  const parents = new Map<string, string>();
  const open = ['', ''];
  for (const [, dots, spelled] of log.matchAll(/^(\.\.+) (.*?)\r?$/gm)) {
    const named = resolvePath(directory, spelled!.replace(/\\(.)/g, '$1'));
    const file = realPaths.file(named);
    if (file !== named) links.set(named, file);
    open[dots!.length] = file;
    if (!parents.has(file)) parents.set(file, open[dots!.length - 1] ?? '');
  }
  return { parents, links, error: /^E\[[\d:.]+\] \[(pp_\w+|unsupported_bom)\]/m.exec(log)?.[1] };
}

/** The traces of one target's sources. clangd does not tell what it looked for in vain, so none is kept on disk. */
export class Tracer {
  private readonly traces = new Map<string, Promise<Trace | undefined>>();

  constructor(
    private readonly targetConfig: TargetConfig,
    private readonly walker: IncludeWalker,
  ) {}

  /** `undefined` if clangd cannot be run on the source. */
  of(source: string): Promise<Trace | undefined> {
    return remember(this.traces, source, () => limit(() => this.trace(source)).catch(() => undefined));
  }

  private async trace(source: string): Promise<Trace | undefined> {
    const { clangd } = this.targetConfig;
    const whole = this.commandFor(source);
    if (!clangd || !whole) return undefined;

    // `-H` does not list what the command itself includes.
    const resolver = this.walker.resolverFor(whole);
    const isOfMacros = ([word, value = '']: Option) => word === '-imacros' && !isGenerated(value);
    const parts = splitForcedIncludes({
      ...whole,
      options: whole.options.filter((each) => !isOfMacros(each)),
    });
    const names = [
      ...whole.options.filter(isOfMacros).map(([, name]) => name),
      ...parts.map(({ name }) => name),
    ];
    const forced = names.flatMap((name) =>
      name ? (resolver.search(`"${name}"`, whole.directory) ?? name) : [],
    );
    const options = parts.flatMap((part) => (part.name ? [] : part.options));
    const command = { ...whole, options: [...options, ...LIST_INCLUDES] };
    const log = await preprocess(clangd, command, [...forced, source]);
    const trace = parseTrace(log, whole.directory, this.walker.tree.realPaths);
    if ([...trace.parents.keys()].some((file) => this.walker.tree.isMisread(file))) trace.error ??= MISREAD;
    return trace.parents.has(source) ? trace : undefined;
  }

  private commandFor(source: string): Command | undefined {
    return withBuilder(this.targetConfig, (builder) => {
      const build = builder.commands.chosenFor(source);
      if (!build) return undefined;
      const command = builder.command(build);
      const whole = { ...command, options: [...command.options, ...withoutWritingFlags(command.appended)] };
      return { ...whole, options: withLanguage(whole, languageOf(whole, source)) };
    });
  }
}
