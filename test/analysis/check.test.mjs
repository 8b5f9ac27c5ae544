// `check` as clangd judges it, since these projects are not trusted.
import fs from 'node:fs';
import { LspEditor } from '../helpers/lsp.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`check says what breaks under which target, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd });
    t.deepEqual(await project.cli('check'), {
      code: 0,
      stdout: '',
      stderr: '0 errors, 0 warnings in host, arm; judged by clangd (the project is not trusted)\n',
    });
    project.write({
      'main.c': 'int a = both;\n#ifdef ARM\n/* é */ int b = arm;\n#endif\n',
      'sim.c': '#warning hm\n',
    });
    const { code, stdout } = await project.cli('check', '-j', '1');
    t.is(code, 1);
    t.deepEqual(
      stdout
        .replace(/#warning |"/g, '')
        .trim()
        .split('\n'),
      [
        "main.c:1:9: error: [host, arm] use of undeclared identifier 'both'",
        "main.c:3:18: error: [arm] use of undeclared identifier 'arm'",
        'sim.c:1:2: warning: [host] hm',
      ],
    );
    t.like(await project.cli('check', 'sim.c'), { code: 0 });
    t.like(await project.json('check', '--target', 'host', 'main.c'), {
      length: 1,
      0: { file: project.path('main.c'), line: 1, column: 9, severity: 'error', targets: ['host'] },
    });
  });

  test(`a header's errors keep their source and come first, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd }).write({
      'board.h': '\n\nKIND value;\n',
      'main.c': '#define KIND missing_a\n#include "board.h"\nint x = later;\n',
      'host.c': '#define KIND missing_b\n#include "board.h"\n',
      'arm_only.c': '#define KIND int\n#include "board.h"\n',
    });
    t.deepEqual((await project.cli('check', 'board.h')).stdout.trim().split('\n'), [
      "board.h:3:1: error: [host] unknown type name 'missing_b' (compiling host.c)",
      "board.h:3:1: error: [host, arm] unknown type name 'missing_a' (compiling main.c)",
      "main.c:3:9: error: [host, arm] use of undeclared identifier 'later'",
    ]);
  });

  test(`a target that cannot be checked is not clean, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd })
      .database('build/odd', '/x/nonesuch-none-elf-gcc', ['main.c'])
      .database('build/gen', 'cc', ['generated.c']);
    const { code, stdout, stderr } = await project.cli('check');
    t.is(code, 1);
    t.regex(stdout, /generated\.c:1:1: error: \[gen\] could not be checked: it does not exist/);
    t.regex(stdout, /main\.c:1:1: error: \[odd\] could not be checked/);
    t.regex(stderr, /could not check all of gen, odd/);
    t.regex((await project.cli('check', 'orphan.c')).stderr, /orphan\.c: not built or included by/);
  });
}

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`inline functions, other variants and computed includes are checked, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd }).write({
      'reg.h': 'static inline int get(void) {\n#ifdef B\n  return nope;\n#endif\n  return 0;\n}',
      'v.c': '#define H "reg.h"\n#include H',
    });
    project.entries(
      'build/arm',
      ['A', 'B'].map((name) => ({
        directory: project.root,
        file: 'v.c',
        command: `cc -D${name} -c v.c -o ${name}.o`,
      })),
    );
    for (const files of [[], ['reg.h']]) {
      t.is(
        (await project.cli('check', ...files)).stdout,
        "reg.h:3:10: error: [arm] use of undeclared identifier 'nope' (compiling v.c)\n",
      );
    }
  });
}

test('every includer of a header is checked, and a broken database or suppressed diagnostics are told', async (t) => {
  const sources = Array.from({ length: 60 }, (_, at) => `s${at + 10}.c`);
  const project = twoBoards(t).write(Object.fromEntries(sources.map((file) => [file, '#include "h.h"'])));
  project.write({
    'h.h': '#ifdef LAST\n#error last\n#endif',
    's69.c': '#define LAST\n#include "h.h"',
    '.clangd': 'Diagnostics:\n  Suppress: x',
  });
  project.database('build/host', 'cc', sources).write({ 'build/arm/compile_commands.json': '[' });
  const { stdout, stderr } = await project.cli('check', 'h.h');
  t.regex(
    stdout,
    /\[build\/arm\] could not be checked: the database is broken\nh\.h:2:2: .*compiling s69\.c/,
  );
  t.regex(stderr, /suppresses some diagnostics/);
});

for (const [how, script] of Object.entries({
  'cannot start': 'echo "unknown flag" >&2; exit 1',
  'leaves with 0 at once': 'exit 0',
  'is killed while it parses': `exec CLANGD "$@" < <(tee >(grep -qa didOpen && kill -9 $$))`,
})) {
  test(`check fails and says so when clangd ${how}`, async (t) => {
    const project = twoBoards(t).write({ 'main.c': '#include <stdio.h>\n' });
    project.program(
      'clangd',
      `#!/bin/bash\ncase "$*" in *--version*|*--check=*) exec CLANGD "$@" ;; esac\n${script}\n`.replaceAll(
        'CLANGD',
        CLANGDS.newest,
      ),
    );
    const { code, stdout } = await project.cli('check');
    t.is(code, 1);
    t.regex(stdout, /could not be checked: clangd for host (exited|was killed)/);
  });
}

test('check fails on a broken database with a last good copy, on bad entries and on broken settings', async (t) => {
  const project = twoBoards(t);
  await project.cli('sync');
  const good = project.read('build/arm/compile_commands.json');

  project.write({ 'build/arm/compile_commands.json': '[{' });
  for (const args of [[], ['main.c'], ['--target', 'arm']]) {
    const { code, stdout } = await project.cli('check', ...args);
    t.is(code, 1);
    t.regex(stdout, /could not be checked: the database is broken/);
  }
  t.like(await project.cli('check', '--target', 'host'), { code: 0 });

  project.write({ 'build/arm/compile_commands.json': good.replace('[', '[{"file": "lost.c"},') });
  t.like(await project.json('check'), [{ message: 'could not be checked: it has 1 bad entry' }]);
  project.write({ 'build/arm/compile_commands.json': good }).settings('targets_exclude: {');
  t.like(await project.cli('check'), { code: 1 });
});

test("check fails when the workspace's sources may be in a database that it lacks", async (t) => {
  for (const [project, why] of [
    [twoBoards(t).entries('build/arm', []), /the database is empty/],
    [twoBoards(t).link('compile_commands.json', 'gone/compile_commands.json'), /does not exist/],
    [twoBoards(t).write({ '.clangd': 'CompileFlags: {CompilationDatabase: gone}' }), /does not exist/],
    [
      new Project(t).write({ '../sdk/a.c': '' }).database('build', 'cc', ['../sdk/a.c']),
      /builds no file of the workspace/,
    ],
  ]) {
    const { code, stdout } = await project.cli('check');
    t.is(code, 1);
    t.regex(stdout, why);
  }
});

test('every error is reported, and one in a header once', async (t) => {
  const project = twoBoards(t).write({
    'board.h': 'missing value;\n',
    'sim.c': Array.from({ length: 30 }, (_, at) => `int n${at} = nope${at};`).join('\n'),
  });
  const findings = await project.json('check');
  t.is(findings.filter(({ file }) => file.endsWith('sim.c')).length, 30);
  t.regex(
    (await project.cli('check', 'board.h')).stdout,
    /^board\.h:1:1: error: \[arm, host\] unknown type name 'missing' \(compiling arm_only\.c and 2 more\)\n(?![^]*board\.h)/,
  );
});

test('a source that does not include the file is not reported', async (t) => {
  const project = twoBoards(t).write({ 'sim.c': '#ifdef CONFIG\n#include CONFIG\n#endif\nint broken = ;' });
  t.like(await project.cli('check', 'board.h'), { code: 0, stdout: '' });
});

test('nothing of clangd is kept, so a change outside the project counts', async (t) => {
  const project = twoBoards(t).write({
    'sim.c': '#include <lib.h>\nlib_t x;',
    '../lib/lib.h': 'typedef int lib_t;',
  });
  project.env.CPATH = project.path('../lib');
  t.deepEqual(await project.json('check', 'sim.c'), []);
  project.write({ '../lib/lib.h': '' });
  t.like(await project.json('check', 'sim.c'), [{ message: "unknown type name 'lib_t'" }]);
});

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`files that the command forces in are checked, on the ${age} clangd`, async (t) => {
    const commands = {
      'a.c': 'gcc -include decl.h',
      'b.c': 'gcc -Iinc -includebody.h',
      'c.c': 'gcc -Xclang -include -Xclang stop.h',
      'd.c': 'gcc --include=gone.h',
      'e.c': 'gcc -imacros stop_macros.h',
      'f.c': 'gcc -imacros gone.h',
      'g.cpp': 'g++ --include template.h',
      'h.c': 'cl.exe /FIms.h',
      'sub/fine.c': 'gcc -imacros macros.h -include first.h -Wp,-include,second.h -include stddef.h',
      'patched/p.c': 'gcc -include first.h -include late.h',
    };
    const project = new Project(t, { clangd }).write({
      ...Object.fromEntries(Object.keys(commands).map((file) => [file, ''])),
      'decl.h': 'int a = nope;',
      'inc/body.h': 'static inline int f(void) { return nope; }',
      'stop.h': '#error stop',
      'stop_macros.h': '#error stop',
      'template.h': 'template <class T> int f(T t) { return t.no; }',
      'g.cpp': 'int g = f(1);',
      'ms.h': 'int a = nope;',
      'macros.h': '#define N 1\nthis is not C',
      'first.h': '#define FIRST 1\nint first = 1;',
      'second.h': 'int *second = &first;',
      'sub/first.h': '#error beside the source',
      'sub/fine.c': 'size_t n = N + sizeof second;\nint own = nope;',
      'late.h': 'int late = nope;',
      'patch.h': '#undef FIRST\n#define FIRST 2',
      'patched/.clangd': 'CompileFlags: {Add: [-include, patch.h]}',
      'patched/p.c': '_Static_assert(FIRST == 2, "");',
    });
    project.entries(
      'build',
      Object.entries(commands).map(([file, compile]) => ({
        directory: project.root,
        file,
        command: `${compile} -c ${file}`,
      })),
    );
    const { code, stdout } = await project.cli('check');
    t.is(code, 1);
    t.deepEqual(stdout.match(/^\S+(?=: error)/gm), [
      'decl.h:1:9',
      'inc/body.h:1:36',
      'stop.h:1:2',
      'd.c:1:1',
      'stop_macros.h:1:2',
      'f.c:1:1',
      'g.cpp:1:9',
      'ms.h:1:9',
      'late.h:1:12',
      'sub/fine.c:2:11',
    ]);
  });
}

test('a second check sees a change in a file that the source only looks for', async (t) => {
  const project = new Project(t)
    .write({
      '.clangd': 'CompileFlags: {Add: [-I../added]}',
      'm.c': `#include <lib.h>
#include "added.h"
#define HAS(name) __has_include(name)
#if __has_include("../up.h")
#error up
#endif
#if HAS(<deep/macro.h>)
#error deep
#endif
char data[] = {
#embed "data.bin"
};
_Static_assert(sizeof data == 1, "");
_Static_assert(HIDDEN, "");
_Static_assert(ADDED, "");`,
      'other.c': '#include "added/added.h"',
      'data.bin': 'a',
      'added/added.h': '#define ADDED 1',
      '../lib/lib.h': '#include <hidden.h>',
      '../lib/hidden.h': '#define HIDDEN 1',
    })
    .database('build', 'gcc -std=gnu2x -I../inc', ['m.c', 'other.c']);
  project.env.CPATH = project.path('../lib');
  t.deepEqual(await project.json('check'), []);
  const changes = Object.entries({
    '../up.h': '',
    'inc/deep/macro.h': '',
    'data.bin': 'abc',
    'inc/hidden.h': '#define HIDDEN 0',
    'added/added.h': '#define ADDED 0',
  });
  for (const [at, [file, text]] of changes.entries()) {
    t.is((await project.write({ [file]: text }).json('check')).length, at + 1, file);
  }
});

test('unsaved text counts in an included source, and in a header that only .clangd leads to', async (t) => {
  const project = new Project(t)
    .write({
      '.clangd': 'CompileFlags: {Add: [-I../added]}',
      'm.c': '#include "part.c"\n',
      'n.c': '#include "added.h"\n',
      'part.c': '',
      'added/added.h': '',
    })
    .database('build', 'cc', ['m.c', 'n.c']);
  const editor = await LspEditor.start(project);
  const failing = async (file) =>
    (await editor.command('check', { uri: editor.uri(file) })).findings.map((finding) => finding.file);
  editor.open('n.c');
  t.deepEqual(await failing('n.c'), []);
  editor.open('part.c', 'int a = nope;');
  editor.open('added/added.h', 'int b = nope;');
  t.deepEqual(await failing('part.c'), [project.path('part.c')]);
  t.deepEqual(await failing('n.c'), [project.path('added/added.h')]);
});

test('a header in UTF-16 is checked as its compiler reads it', async (t) => {
  const project = new Project(t).write({ 'a.c': '#include "wide.h"\nint a = WIDE + nope;\n' });
  fs.writeFileSync(project.path('wide.h'), Buffer.from('\ufeff#define WIDE 1\r\n', 'utf16le'));
  t.like(await project.database('build', 'cl.exe', ['a.c']).json('check'), {
    length: 1,
    0: { line: 2, column: 16 },
  });
});
