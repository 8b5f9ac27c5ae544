// This folder is the CLI. It parses the arguments, and runs a row of `COMMANDS` or one of the few commands that
// only a terminal has: `lsp`, `import`, `editor`, and those of `pw ide`.
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import path from 'node:path';
import { version } from '../../package.json';
import type { TerminalCall } from '../commands/calls';
import { COMMANDS, type TerminalOption } from '../commands/commands';
import { isFolder } from '../util/files';
import { exitOnSignals } from '../util/lifetime';
import { EDITOR_NAMES, VSCODE_FILES } from './editors/names';
import { FAILURE, runToCompletion, SUCCESS, WRONG_CALL } from './exit-code';
import { hasFailed, terminalFor } from './terminal';
import { mentionWaits } from './waiting';

type Load = () => Promise<{ inTerminal?: (call: TerminalCall<never>) => Promise<void> }>;

const program = new Command('clangd-target')
  .description('Finds the targets in your compile databases and points clangd at one of them.')
  .version(version)
  .option('-C <dir>', 'run as if started in this folder')
  .option('--json', 'print the result as JSON')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('(--help says more)')
  .exitOverride()
  .hook('preAction', () => {
    const folder = program.opts<{ C?: string }>().C;
    if (folder === undefined) return;
    if (!isFolder(folder)) program.error(`error: -C ${folder} is not a folder`);
    process.env.PWD = path.resolve(folder);
    process.chdir(folder);
  });

/** Adds a command whose code loads only when it runs. */
function define(usage: string, about: string, load: Load, parent = program): Command {
  const command = parent.command(usage).description(about);
  return command.action(async () => {
    const { inTerminal } = await load();
    const words = (command.processedArgs as (string | string[] | undefined)[]).flatMap((word) => word ?? []);
    await inTerminal!({ terminal: terminalFor(command), words, options: command.opts<never>() });
  });
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1.');
  return Number(text);
}

function optionOf({ flags, about, choices, isCount }: TerminalOption): Option {
  const option = new Option(flags, about);
  if (choices) option.choices(choices);
  if (isCount) option.argParser(parseCount);
  return option;
}

for (const [name, { terminal, load }] of Object.entries(COMMANDS)) {
  if (!terminal || !load) continue;
  const command = define(terminal.usage ? `${name} ${terminal.usage}` : name, terminal.about, load);
  for (const option of terminal.options ?? []) command.addOption(optionOf(option));
}

define('lsp [clangd-args...]', "serve an editor on stdio; clangd's flags go after --", () => import('./lsp'))
  .option('--clangd <path>', 'the clangd to run')
  .addOption(new Option('--stdio').hideHelp());

const importers = program.command('import').description('turn a build log into a compile database');
define('msbuild <log>', 'import an MSBuild log', () => import('./import'), importers)
  .option('-o, --output <file>', 'write here, not to stdout')
  .option(
    '--source-directory <dir>',
    'where to look for sources whose project the log does not tell (default: beside the log)',
  )
  .option('--compiler <name>', "the compiler's name (default: cl and clang-cl)")
  .option('--extensions <list>', 'the extensions to import, such as c,cpp')
  .option('--exclude <folder...>', 'leave out the sources under these folders')
  .option('--encoding <name>', 'the code page, such as windows-1252 (default: detected)')
  .option('--pretty', 'indent the JSON');

define('editor', 'print the configuration for an editor', () => import('./editors/command'))
  .addArgument(new Argument('<name>').choices(EDITOR_NAMES))
  .option('--write', "merge it into the project's settings file, after a backup")
  .addOption(new Option('--include <file...>', 'for VS Code: only these files').choices(VSCODE_FILES))
  .addOption(new Option('--exclude <file...>', 'for VS Code: not these files').choices(VSCODE_FILES));

define('cpp', 'take the flags of `pw ide cpp`', () => import('./cpp'))
  .option('-l, --list', 'list the targets')
  .option('-g, --get', 'print the current target')
  .option('-s, --set <target>', 'switch the target')
  .option('--set-default', 'go back to the default target')
  .option('-p, --process', 'read the databases in the search paths')
  .option('-P, --process-files <database...>', 'read these databases too')
  .option('--clangd-command', 'print a plain clangd command')
  .option(
    '--clangd-command-for <system>',
    'the same for json, sh, bash, linux, darwin, cmd, batch, powershell or windows',
  );

define('python', 'take the flags of `pw ide python`', () => import('./python'))
  .option('--venv', "print the Pigweed environment's virtual environment")
  .option('--install-editable <module>', 'install a module into it, in editable mode');

define('setup', 'as `pw ide setup`: the same as sync', () => import('../commands/sync'));

define('vscode', 'as `pw ide vscode`: the same as editor vscode --write', async () => ({
  inTerminal: (await import('./editors/command')).writeVscode,
}))
  .addOption(new Option('--include <file...>', 'only these files').choices(VSCODE_FILES))
  .addOption(new Option('--exclude <file...>', 'not these files').choices(VSCODE_FILES));

exitOnSignals();
mentionWaits();
runToCompletion(async () => {
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? SUCCESS : WRONG_CALL;
    throw error;
  }
  return hasFailed() ? FAILURE : SUCCESS;
});
