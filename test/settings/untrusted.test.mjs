import fs from 'node:fs';
import { LspEditor } from '../helpers/lsp.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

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
    ['editor', 'vscode', '--write'],
  ]) {
    await project.cli(...call);
  }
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
  'links in a committed working folder': (project, host) =>
    ['sources', 'current', `${host}/.cache`, `${host}/preludes`].forEach((name) =>
      project.link(`.clangd-target/${name}`, project.path('../victim')),
    ),
  'linked files in a committed working folder': (project, host) =>
    [
      'state.json',
      '.gitignore',
      `${host}/compile_commands.json`,
      `${host}/prepared.json`,
      `${host}/.cache/clangd/index/.gitignore`,
    ].forEach((name) => project.link(`.clangd-target/${name}`, project.path('../victim/targets/keep'))),
  'a target name': (project) =>
    project.settings(
      'target_groups: {"../../../victim": [host], "..": [host]}\ndefault_target: ../../../victim',
    ),
  'flags in disguise': (project) => {
    const write = `-MJ${project.path('../victim/a')}`;
    const commands = [
      ['cc', `-g ${write}`],
      ['cc', '-dumpbase', write],
      ['clang', '--config', './flags.cfg'],
      ['clang-cl', `/clang:${write}`],
      ['clang', '-fmodules', '-Xclang', `-fmodules-cache-path=${project.path('../victim')}`],
      ['./tools/clang'],
    ];
    project.write({ 'flags.cfg': write, 'tools/clang.cfg': write, 'main.c': '#include <stddef.h>' });
    for (const [at, words] of commands.entries()) {
      project.entries(`build/t${at}`, [
        { directory: project.root, file: 'main.c', arguments: [...words, '-c', 'main.c'] },
      ]);
    }
  },
  add_flags: (project) =>
    project.settings(`target_overrides: {host: {add_flags: -MJ${project.path('../victim/a')}}}`),
  '.clangd': (project) =>
    project.write({ '.clangd': `CompileFlags:\n  Add: ["\\x2dMJ${project.path('../victim/a')}"]` }),
  'a .clangd above a source that is only indexed': (project) =>
    project
      .write({ 'lib/x.c': '', 'lib/.clangd': `CompileFlags:\n  Add: -MJ${project.path('../victim/a')}` })
      .database('build/host', 'cc', ['main.c', 'host.c', 'lib/x.c']),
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
    await project.cli('sync');
    const host = fs.readlinkSync(project.path('.clangd-target/current'));
    project.remove('.clangd-target');
    arrange(project, host);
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

test('an ordinary .clangd needs no trust, and one that could write is obeyed once trusted', async (t) => {
  const project = twoBoards(t).write({
    'main.c': 'int x = FLAG;',
    '.clangd': 'CompileFlags:\n  Add: [-DFLAG]',
  });
  t.like(await project.cli('check'), { code: 0 });
  project.write({ '.clangd': 'CompileFlags:\n  Add: [-DFLAG, -fmodules-cache-path=cache]' });
  t.regex((await project.cli('check')).stderr, /checked without \S+\.clangd, which is not trusted/);
  await project.cli('trust');
  t.like(await project.cli('check', '--with', 'clangd'), {
    code: 0,
    stderr: '0 errors, 0 warnings in host, arm; judged by clangd\n',
  });
});

test("the user's --query-driver gets no program of the checkout run that plain clangd 14 would not run", async (t) => {
  const project = new Project(t, { clangd: CLANGDS.oldest }).write({ 'a.c': '' });
  const wrapper = project.program('./wrapper', `#!/bin/sh\ntouch ${project.path('ran')}\n`);
  project.write({
    flags: `/ -wrapper ${wrapper}`,
    '.clangd': `CompileFlags:\n  Add: [--sysroot, "@${project.path('flags')}"]\n`,
  });
  project.database('build', '/usr/bin/arm-none-eabi-gcc', ['a.c']).env.CLANGD_FLAGS =
    '--query-driver=/usr/bin/*';
  t.regex((await project.cli('explain', 'a.c')).stdout, /the compiler's own system folders/);
  t.false(project.exists('ran'));
});
