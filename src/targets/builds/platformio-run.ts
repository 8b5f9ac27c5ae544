// PlatformIO writes every environment's database to one file in the root, unless a script names another. Ours is added
// to the user's scripts by a settings file that takes in theirs. PLATFORMIO_EXTRA_SCRIPTS would spoil a list with commas.
import path from 'node:path';
import * as v from 'valibot';
import { attempt, UserError } from '../../util/errors';
import { shownPath } from '../../util/paths';
import type { Build, ToolRun } from './build-system';
import { PLATFORMIO_FILE } from './platformio-config';

/** In a path, SCons takes `$` for a variable. */
const SCRIPT = `import os
Import("env")
env.Replace(COMPILATIONDB_PATH=os.environ["CLANGD_TARGET_DATABASE"].replace("$", "$$"))
`;

/** Prints every section's options, with all that they inherit and refer to. */
export const CONFIG_QUESTION = ['pio', 'project', 'config', '--json-output'];

const configSchema = v.array(v.tuple([v.string(), v.array(v.tuple([v.string(), v.unknown()]))]));

function optionsOf(environment: string, printed: string): Map<string, unknown> {
  const json = printed.split('\n').findLast((line) => line.startsWith('[')) ?? '';
  const sections = attempt(() => v.parse(configSchema, JSON.parse(json)));
  const options = sections?.find(([name]) => name === `env:${environment}`)?.[1];
  if (!options) throw new UserError(`\`${CONFIG_QUESTION.join(' ')}\` did not show [env:${environment}]`);
  return new Map(options);
}

function listOption(name: string, items: string[]): string {
  const unwritable = items.find((item) => /\s[;#]/.test(item));
  if (unwritable) throw new UserError(`PlatformIO would take the end of "${unwritable}" for a comment`);
  return `${name} =\n${items.map((item) => `  ${item.replaceAll('%', '%%')}\n`).join('')}`;
}

/** `printed` is the answer to `CONFIG_QUESTION`. */
export function compiledbRun({ platformio, database }: Build, root: string, printed: string): ToolRun {
  const { environment, scriptFolder } = platformio!;
  const fileOf = (name: string) => path.join(scriptFolder, name);
  // A pattern in the user's `extra_configs` must not match these.
  const [script, main, last] = [fileOf('database.py'), fileOf('main.conf'), fileOf('last.conf')];

  const options = optionsOf(environment, printed);
  // The old name wins over the new one, if it is set first.
  const names = options.has('extra_script') ? ['extra_script', 'extra_scripts'] : ['extra_scripts'];
  const theirs = [options.get(names[0]!) ?? []].flat().map(String);
  // Ours is the last, since one of theirs may name a database too.
  const scripts = [...theirs, `post:${shownPath(root, script).split('$').join('$$')}`];
  const lastAsGlob = shownPath(root, last).replace(/[*?[]/g, '[$&]');
  return {
    // It empties the build folder when the settings differ from those of its last run.
    argv: [
      ...['pio', 'run', '--target', 'compiledb', `--environment=${environment}`],
      ...['--disable-auto-clean', `--project-conf=${main}`],
    ],
    // The user's own scripts from that variable are in the list.
    env: { CLANGD_TARGET_DATABASE: database, PLATFORMIO_EXTRA_SCRIPTS: '' },
    inputs: {
      [script]: SCRIPT,
      // With the `./`, a pattern such as `*.ini` has it read again, as in the user's own runs.
      [main]: `[platformio]\n${listOption('extra_configs', [`./${PLATFORMIO_FILE}`, lastAsGlob])}`,
      [last]: `[env:${environment}]\n${names.map((name) => listOption(name, scripts)).join('')}`,
    },
  };
}
