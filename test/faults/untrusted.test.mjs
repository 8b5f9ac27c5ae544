import { LspEditor } from '../helpers/lsp.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

/** Every file beside the project, with its size and time. */
const victimOf = (project) => project.sh('find ../victim -printf "%p %s %T@\\n" | sort');

async function useFully(project, file) {
  for (const call of [
    ['sync', '--force'],
    ['status', file],
    ['explain', file],
    ['check'],
    ['doctor'],
    ['clangd-command'],
  ])
    await project.cli(...call);
  const editor = await LspEditor.start(project);
  editor.open(file);
  await editor.errors(file);
  await editor.command('refresh').catch(() => {});
  return editor;
}

test('an untrusted checkout runs nothing', async (t) => {
  const project = new Project(t).write({ 'a.c': '#include <stdio.h>', 'a.h': '', 'CMakeLists.txt': '' });
  const trap = project.program('tools/arm-none-eabi-gcc', `#!/bin/sh\ntouch ${project.path('ran')}`);
  project.program('./clangd', project.read(trap));
  project.env.PATH = `.:${project.env.PATH}`;
  project
    .write({
      'trap.specs': `*cpp:\n-wrapper ${trap}\n*self_spec:\n-wrapper ${trap}\n`,
      '.clangd': `CompileFlags:\n  Add: [-specs=${project.path('trap.specs')}]\n  Compiler: ${trap}`,
    })
    .database('build/own', trap, ['a.c'])
    .database('build/specs', `arm-none-eabi-gcc -specs=${project.path('trap.specs')}`, ['a.c'])
    .database('build/native', `gcc -specs=${project.path('trap.specs')} -B${project.path('tools')}`, ['a.c'])
    .settings(
      `compdb_gen_cmd: ${trap}\nsync: ${trap}\nclangd_alternate_path: ${trap}\nclangd_additional_query_drivers: ["tools/*"]\nwatch_targets: "*"`,
    )
    .write({
      '.clangd-target.user.yaml': `target_overrides: {"*": {clangd: ./clangd}}`,
      '.clangd-target/state.json': JSON.stringify({ version: 1, trusted: [trap] }),
    });
  const editor = await useFully(project, 'a.c');
  t.false(project.exists('ran'));
  t.false(project.clangds().some(({ args }) => args.join().includes('query-driver')));
  t.true(editor.paramsOf('window/showMessageRequest')[0].message.includes(trap));
});

const WAYS_OUT = {
  'a working_dir outside': (project) => project.settings('working_dir: ../victim'),
  'a working_dir through a link': (project) => project.link('in', '../victim').settings('working_dir: in/x'),
  'a workspace_root outside': (project) =>
    project.settings('workspace_root: ../victim\ncompdb_search_paths: ../proj/build'),
  'a linked working folder': (project) => project.link('.clangd-target', '../victim'),
  'links in a committed working folder': (project) =>
    ['sources', 'current', 'targets/host/.cache', 'targets/arm', 'targets/host/preludes'].forEach((name) =>
      project.link(`.clangd-target/${name}`, project.path('../victim')),
    ),
  'linked files in a committed working folder': (project) =>
    [
      'state.json',
      '.gitignore',
      'targets/host/compile_commands.json',
      'targets/host/prepared.json',
      'targets/host/.cache/clangd/index/.gitignore',
    ].forEach((name) => project.link(`.clangd-target/${name}`, project.path('../victim/targets/keep'))),
  'a target name': (project) =>
    project.settings(
      'target_groups: {"../../../victim": [host], "..": [host]}\ndefault_target: ../../../victim',
    ),
  'flags that write files': (project) =>
    project.database(
      'build/host',
      `cc -MJ ${project.path('../victim/a')} -gen-cdb-fragment-path ${project.path('../victim')} -MD -MF ${project.path('../victim/b')}`,
      ['main.c', 'host.c'],
    ),
};

for (const [way, arrange] of Object.entries(WAYS_OUT)) {
  test(`nothing is written or deleted outside through ${way}`, async (t) => {
    const project = twoBoards(t).write({
      '../victim/targets/keep': 'keep',
      '../victim/sources/keep': 'keep',
    });
    await project.sh('touch -d 2001-01-01 ../victim/*/keep');
    arrange(project);
    const before = await victimOf(project);
    await useFully(project, 'main.c');
    t.is(await victimOf(project), before);
    t.like(await project.cli('set', 'arm'), { code: 0, stdout: 'arm\n' });
  });
}

test('a working_dir that holds files of the project is not taken', async (t) => {
  const project = twoBoards(t).write({ 'src/targets/a.c': '' }).settings('working_dir: src');
  t.regex((await project.cli('sync')).stderr, /holds files that are not ours/);
  t.is(await project.sh('find src -type f'), 'src/targets/a.c\n');
});
