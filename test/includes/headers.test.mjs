import { LspEditor } from '../helpers/lsp.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { slowTest, test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

const BRANCHING =
  '#ifdef ARM\n#include "arm.h"\n#else\n#include "host.h"\n#endif\n#if 0\n#include "dead.h"\n#endif\n// #include "dead.h"\n';
const HEADERS = { 'arm.h': '', 'host.h': '', 'dead.h': '' };

test('includes are followed, and a header is inactive only when that is known', async (t) => {
  const project = twoBoards(t).write({ ...HEADERS, 'main.c': BRANCHING });
  t.deepEqual(await project.statuses('board.h', 'arm_only.h', 'arm.h', 'dead.h'), [
    'active',
    'inactive',
    'inactive',
    'orphaned',
  ]);
  await project.cli('set', 'arm');
  t.deepEqual(await project.statuses('arm_only.h', 'arm.h', 'host.h'), ['active', 'active', 'inactive']);
  project.write({ 'arm_only.c': '#include SOME_MACRO' });
  t.like((await project.json('status', 'host.h'))[0], { status: 'active', reason: 'arm may include it' });
});

for (const generator of ['Ninja', 'Unix Makefiles']) {
  slowTest(
    `the dependency files of ${generator} settle what an #if leaves open, until they are stale`,
    async (t) => {
      const project = new Project(t).write({
        ...HEADERS,
        'main.c': BRANCHING,
        'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.20)\nproject(p C)\nadd_library(p OBJECT main.c)',
      });
      const build = (name, flags) =>
        `cmake -G '${generator}' -B build/${name} -DCMAKE_C_COMPILER_WORKS=1 -DCMAKE_C_FLAGS=${flags} -DCMAKE_EXPORT_COMPILE_COMMANDS=ON && cmake --build build/${name}`;
      await project.sh(`${build('host', '-O0')} && ${build('arm', '-DARM')}`);
      await project.cli('set', 'host');
      t.deepEqual(await project.statuses('arm.h', 'host.h'), ['inactive', 'active']);
      await project.sh('cmake -B build/host -DCMAKE_C_FLAGS=-DARM');
      t.deepEqual(await project.statuses('arm.h'), ['active']);
      t.deepEqual(await project.write({ 'main.c': '#include "dead.h"' }).statuses('dead.h'), ['active']);
    },
  );
}

test('an #include MACRO does not make the headers of other boards active', async (t) => {
  const project = new Project(t)
    .write({
      'main.c': '#define QUOTE(x) #x\n#define CHIP(board) QUOTE(board/chip.h)\n#include CHIP(BOARD)',
      'one/chip.h': '',
      'two/chip.h': '',
    })
    .database('build/one', 'cc -DBOARD=one', ['main.c'])
    .database('build/two', 'cc -DBOARD=two', ['main.c']);
  await project.cli('set', 'one');
  t.like(await project.json('status', 'one/chip.h', 'two/chip.h'), [
    { status: 'active', targets: ['one'] },
    { status: 'inactive', targets: ['two'] },
  ]);
});

test("with follow, a header behind another target's #if is served by that target", async (t) => {
  const project = twoBoards(t)
    .write({ ...HEADERS, 'main.c': BRANCHING, 'arm.h': 'int size[ARM];\nint x = planted;' })
    .settings('filter: { inactive: follow }');
  const editor = await LspEditor.start(project);
  editor.open('arm.h');
  await eventually(t, () => editor.problems('arm.h'), "Use of undeclared identifier 'planted'");
});

test('a header inside a precompiled one is included, though GCC does not record it', async (t) => {
  const compile = 'gcc -include pch.h -MD -c a.c -o a.o';
  const project = new Project(t)
    .write({ 'pch.h': '#include "api.h"', 'api.h': 'int api(void);', 'a.c': 'int f(void) { return api(); }' })
    .entries('.', [{ directory: '.', file: 'a.c', command: compile }]);
  await project.sh(`gcc -x c-header pch.h && ${compile} && ! grep api.h a.d`);
  t.deepEqual(await project.statuses('api.h'), ['active']);
});

// Only the record can know of these headers, since the branch is not taken now.
const ONLY_RECORDED = { 'a.c': '#ifdef AT_BUILD_TIME\n#include "gcc.h"\n#endif', 'gcc.h': '' };
const RECORDS = {
  'a later rule of a dependency file': { 'a.d': 'a.o: a.c\na.o a.gcm: \\\n gcc.h\ngcc.h:\n' },
  "the kernel's .cmd file": {
    '.a.o.cmd':
      'savedcmd_a.o := cc\n\ndeps_a.o := \\\n  gcc.h \\\n    $(wildcard include/config/X) \\\n\na.o: $(deps_a.o)\n',
  },
};

for (const [name, record] of Object.entries(RECORDS)) {
  test(`${name} is read`, async (t) => {
    const project = new Project(t)
      .write(ONLY_RECORDED)
      .entries('.', [{ directory: '.', file: 'a.c', command: 'cc -c a.c -o a.o' }]);
    t.deepEqual(await project.statuses('gcc.h'), ['orphaned']);
    t.deepEqual(await project.write(record).statuses('gcc.h'), ['active']);
  });
}

test('a header outside the workspace is served if it is included, on whatever path', async (t) => {
  const project = twoBoards(t).write({
    'sim.c': '#include "../sdk/used.h"',
    '../sdk/used.h': '',
    '../sdk/other.h': '',
  });
  t.deepEqual(await project.statuses('../sdk/used.h', '../sdk/other.h'), ['external', 'outside']);
});

test("a header outside the workspace is inactive if it is only another target's", async (t) => {
  const sdk = ['one/chip.h', 'two/chip.h', 'all/f4.h', 'all/f7.h', 'all/spare.h'].map(
    (file) => `../sdk/${file}`,
  );
  const project = new Project(t, { trusted: true })
    .write(Object.fromEntries(sdk.map((file) => [file, ''])))
    .write({ 'a.c': '#include <chip.h>\n#include FAMILY' })
    .settings('default_target: one');
  const flags = (own, family) =>
    `-I${project.path(`../sdk/${own}`)} -I${project.path('../sdk/all')} -DFAMILY=<${family}.h>`;
  project.database('build/one', `gcc ${flags('one', 'f4')}`, ['a.c']);
  project.database('build/two', `gcc ${flags('two', 'f7')}`, ['a.c']);
  t.deepEqual(await project.statuses(...sdk), ['external', 'inactive', 'external', 'inactive', 'external']);
});

test('a source that another includes is active', async (t) => {
  t.deepEqual(await twoBoards(t).write({ 'sim.c': '#include "orphan.c"' }).statuses('orphan.c'), ['active']);
});

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`a header gets a real includer's flags, language and earlier includes, on the ${age} clangd`, async (t) => {
    const project = new Project(t, { clangd, trusted: true }).write({
      'ring.c': 'int unrelated;',
      'far/user.cpp': '#include <array>\n#define DEPTH 2\n#include "outer.h"\n',
      'outer.h':
        '#ifndef OUTER_H\n#define OUTER_H\n#include "types.h"\nconst int table[] = {\n#include "rows.inc"\n};\n#include "ring.h"\n#endif',
      'types.h': 'using Sample = short;',
      'rows.inc': '1, 2',
      'ring.h':
        '#pragma once\nstd::array<Sample, DEPTH * FROM_FLAGS> ring;\nstatic_assert(__arm__);\nint x = planted;',
    });
    project.entries('build', [
      { directory: '..', file: 'ring.c', command: 'cc -c ring.c' },
      {
        directory: '..',
        file: 'far/user.cpp',
        command: 'arm-none-eabi-g++ -DFROM_FLAGS=4 -I. -c far/user.cpp',
      },
    ]);
    const editor = await LspEditor.start(project);
    editor.open('ring.h');
    await eventually(t, () => editor.problems('ring.h'), "Use of undeclared identifier 'planted'");
  });
}

test('the includer can be picked, and is remembered', async (t) => {
  const project = new Project(t)
    .write({
      'a.c': '#define N 1\n#include "h.h"',
      'b.c': '#define N 2\n#include "h.h"',
      'h.h': 'enum { ^value = N };',
    })
    .database('build', 'cc', ['a.c', 'b.c']);
  const editor = await LspEditor.start(project);
  editor.open('h.h');
  await eventually(t, () => editor.hover('h.h'), /Value = `?1/);
  await editor.command('variant', 'b.c', { uri: project.uri('h.h') });
  await eventually(t, () => editor.hover('h.h'), /Value = `?2/);
  t.like(await project.json('explain', 'h.h'), {
    includer: project.path('b.c'),
    variant: 'b.c',
    variants: ['a.c', 'b.c'],
  });
});

test('a header is served once a saved source includes it', async (t) => {
  const project = twoBoards(t);
  const editor = await LspEditor.start(project);
  editor.open('arm_only.h');
  editor.open('sim.c');
  await eventually(
    t,
    () => editor.problems('arm_only.h'),
    /Not served: not included by host; included by arm/,
  );
  project.write({ 'sim.c': '#include "arm_only.h"' });
  editor.notify('textDocument/didSave', { textDocument: { uri: project.uri('sim.c') } });
  await eventually(t, () => editor.problems('arm_only.h'), '');
});

test('with only a header open, jumps still find definitions', async (t) => {
  const editor = await LspEditor.start(twoBoards(t).write({ 'board.h': 'int ^board_init(void);' }));
  editor.open('board.h');
  await eventually(t, () => editor.jump('board.h'), ['host.c']);
});
