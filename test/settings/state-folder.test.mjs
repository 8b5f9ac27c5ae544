import fs from 'node:fs';
import { LspEditor } from '../helpers/lsp.mjs';
import { Nvim } from '../helpers/nvim.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const CLOCK = '#include <stdint.h>\nuint32_t ticks(void);\nunsigned long ticks(void) { return 0; }\n';

const firmware = (t) =>
  new Project(t, { trusted: true })
    .write({ 'clock.c': CLOCK })
    .database('build', 'arm-none-eabi-gcc -mcpu=cortex-m4', ['clock.c']);

/** Even root can make no folder in a plain file. Neovim's own state folder is left alone. */
function withoutState(project) {
  project.write({ '../state/clangd-target': '' }).env.XDG_STATE_HOME = project.path('../state');
  return project;
}

function generatedHeader(project) {
  const words = project.commands()[0].arguments;
  return words[words.indexOf('-imacros') + 1];
}

const FAULTS = {
  'a file in place of the state folder': withoutState,
  'a file in place of the cache': (project) =>
    project.write({ '../home/.local/state/clangd-target/cache': '' }),
  'a home that cannot be made': (project) => Object.assign(project.env, { HOME: '/proc/no/home' }),
  'an empty HOME': (project) => Object.assign(project.env, { HOME: '' }),
};

for (const [fault, arrange] of Object.entries(FAULTS)) {
  test(`a compiler is imitated with ${fault}`, async (t) => {
    const project = firmware(t);
    arrange(project);
    t.like(await project.cli('sync'), { code: 0, stderr: '' });
    t.regex(project.read(generatedHeader(project)), /__UINT32_TYPE__ long/);
    t.false(project.exists('.local'));
  });
}

test('a stand-in folder that others can write is passed over, and a cleaned one is made again', async (t) => {
  const project = withoutState(firmware(t));
  const spare = (number) => project.path(`../clangd-target-state-${process.getuid()}-${number}`);
  fs.mkdirSync(spare(0));
  fs.chmodSync(spare(0), 0o777);
  project.link(spare(1), project.home);
  await project.cli('sync');
  t.true(generatedHeader(project).startsWith(spare(2)));
  project.remove(spare(2));
  await project.cli('sync');
  t.true(project.exists(generatedHeader(project)));
});

test('with no state folder, a build is configured, and trust says what to do', async (t) => {
  const project = withoutState(new Project(t, { trusted: true })).write({
    'a.c': '',
    'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.16)\nproject(a C)\nadd_library(a a.c)',
  });
  await project.sh('cmake -B build');
  t.like(await project.cli('sync', '--force'), { code: 0 });
  t.is(project.commands().length, 1);
  const { code, stderr } = await project.cli('trust');
  t.is(code, 1);
  t.regex(stderr, /cannot write in .*; set XDG_STATE_HOME/);
});

test('with no state folder and no working folder, an editor is served', async (t) => {
  const project = withoutState(firmware(t)).write({ '.clangd-target': '' });
  const editor = await LspEditor.start(project);
  editor.open('clock.c');
  t.deepEqual(await editor.errors('clock.c'), []);
});

test('with no state folder, Neovim switches targets', async (t) => {
  const editor = await Nvim.start(withoutState(twoBoards(t)), { files: ['main.c'] });
  await editor.settled();
  await editor.command('ClangdTarget set arm');
  await eventually(t, () => editor.hover('WIDTH'), /Value = `?32/);
});
