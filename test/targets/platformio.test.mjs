import fs from 'node:fs';
import { PlatformioConfig } from '../../src/targets/builds/platformio-config.ts';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const STAND_IN = fs.readFileSync(new URL('pio-stand-in.py', import.meta.url));

function withSettings(t, ini, options) {
  const project = new Project(t, { trusted: true, ...options });
  project.program('pio', STAND_IN);
  return project.write({
    'a.c': 'int a;',
    'platformio.ini': ini,
    'one.py': 'env["DEFINES"].append("ONE")',
    'two%.py': 'env["DEFINES"].append("TWO")\nenv.Replace(COMPILATIONDB_PATH="compile_commands.json")',
  });
}

const definesOf = (project) => project.commands()[0].arguments.filter((word) => /^-D(ONE|TWO)/.test(word));

test("set leaves the user's build and their database alone, and so does their next run", async (t) => {
  const ini = '[env]\nextra_scripts = two%%.py\n[env:uno]\n[env:esp32]\n';
  const project = withSettings(t, ini, { name: 'my #1 [$a], b' }).write({ 'compile_commands.json': '[]' });
  t.regex(await project.sh('pio run'), /Compiling uno/);
  await project.cli('set', 'esp32');
  t.like(await project.json('list'), { current: 'esp32', unconfigured: ['uno'] });
  t.like(await project.cli('sync', '--force'), { code: 0 });
  t.is(await project.sh('pio run'), '');
  t.is(project.read('compile_commands.json'), '[]');
});

test("the user's scripts run, wherever and however they are listed", async (t) => {
  const ini = '[platformio]\nextra_configs = boards/*.ini\n[common]\nextra_scripts = pre:one.py, two%%.py\n';
  const project = withSettings(t, ini).write({
    'boards/avr.ini': '[env:uno]\nextends = common\n[env:nano]\nextra_scripts = pre:one.py\n',
  });
  await project.cli('set', 'uno');
  t.deepEqual(definesOf(project), ['-DONE', '-DTWO']);
  project.write({ 'mine.py': 'env["DEFINES"].append("TWO=2")' }).env.PLATFORMIO_EXTRA_SCRIPTS = 'mine.py';
  await project.cli('set', 'nano');
  t.deepEqual(definesOf(project), ['-DONE', '-DTWO=2']);
  t.false(project.exists('compile_commands.json'));
});

test('default_envs is offered first, and is current until a target is chosen', async (t) => {
  const withDefault = (names) =>
    `[platformio]\nbuild_dir = ../made\ndefault_envs = ${names}\n[env:a]\n[env:b]\n[env:c]\n[env:d]\n`;
  const project = withSettings(t, withDefault('d, b'))
    .database('../made/a', 'cc', ['a.c', 'b.c'])
    .database('../made/b', 'cc', ['a.c']);
  t.like(await project.json('list'), { current: 'b', unconfigured: ['d', 'c'] });
  t.like(await project.write({ 'platformio.ini': withDefault('a') }).json('get'), { name: 'a' });
  await project.cli('set', 'b');
  const { stdout, stderr } = await project.write({ 'platformio.ini': withDefault('e, a') }).cli('get');
  t.is(stdout, 'b\n');
  t.regex(stderr, /platformio\.ini: default_envs names "e", which is no environment/);
});

async function read(t, files) {
  const project = new Project(t).write(files);
  const { environments, defaultEnvironments, buildFolder } = await PlatformioConfig.read(project.root);
  return [environments.join(), defaultEnvironments.join(), buildFolder.replace(project.root, '.')];
}

test('settings are read with their comments, references and further files', async (t) => {
  process.env.BOARD_OF_TEST = 'b';
  for (const [ini, ...expected] of [
    [' [env:a] ; one\r\n;[env:b]\r\nx = 1\r\n\r\n  [env:c]\r\n[env:d]#\r\n', 'a,d', '', './.pio/build'],
    ['[platformio]\nDefault_Envs:\n  ; a\n\tb # two\n  a\n[env:a]\n[env:b]', 'a,b', 'b,a', './.pio/build'],
    ['[platformio]\nenv_default = ${sysenv.BOARD_OF_TEST}\nworkspace_dir = w%%', '', 'b', './w%/build'],
    [
      '[platformio]\nbuild_dir = ${c.d}\n[a]\nd = 1\n[b]\nd = ${this.e}\ne = 2\n[c]\nextends = a, b',
      '',
      '',
      './2',
    ],
    [
      '[platformio]\nextra_configs = gone.ini, more/**/*.ini\ndefault_envs = a\n[env:a]',
      'a,b,c',
      'c',
      './.pio/build',
    ],
  ]) {
    const files = {
      'platformio.ini': ini,
      'more/deep/b.ini': '[platformio]\nextra_configs = c.ini, platformio.ini\n[env:b]',
      'more/.hidden.ini': '[env:hidden]',
      'c.ini': '[platformio]\ndefault_envs = c\n[env:c]\n[env:a]',
    };
    t.deepEqual(await read(t, files), expected, ini);
  }
});

test('settings that PlatformIO refuses are named, with the cause', async (t) => {
  for (const [ini, message] of [
    ['[env:a]\n[env:a]', /platformio\.ini:2: \[env:a\] is there twice/],
    ['[env:a]\nlib_deps =\nSPI', /platformio\.ini:3: this line is not NAME = VALUE/],
    ['[env:a b]', /platformio\.ini: .* the name of \[env:a b\]/],
    ['[platformio]\nbuild_dir = ${platformio.build_dir}', /platformio\.ini: .* refers to itself/],
    ['[platformio]\nbuild_dir = ${my.folder}', /platformio\.ini: \$\{my\.folder\} is not set/],
  ]) {
    await t.throwsAsync(read(t, { 'platformio.ini': ini }), { message });
  }
});
