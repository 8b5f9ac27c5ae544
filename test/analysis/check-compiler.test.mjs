// `check` as the build's own compiler judges it.
import { LspEditor } from '../helpers/lsp.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { slowTest, test } from '../helpers/test.mjs';
import { CLANG } from '../helpers/tools.mjs';

const trusted = (t) => new Project(t, { trusted: true });
const places = (findings) =>
  findings.map(
    ({ file, line, column, severity }) => `${file.split('/').at(-1)}:${line}:${column} ${severity}`,
  );

test("the build's compiler judges, with its warnings and its branches", async (t) => {
  const project = trusted(t)
    .write({
      'util.h': 'static inline int one(void) { int spare; return 1; }\n',
      'main.c': '#include "util.h"\nint is_one(int n) { if ((n == 1)) return 1; return 0; }\n',
      'timer.c':
        '#define NOW (tikcs + 1)\n#ifndef __clang__\n\t/* é */ int now(void) { return NOW; }\n#endif\n',
    })
    .database('build/host', 'gcc -Wall', ['main.c'])
    .database('build/arm', 'arm-none-eabi-gcc -mcpu=cortex-m4 -Wall -Werror', ['main.c', 'timer.c']);
  const { code, stdout, stderr } = await project.cli('check');
  t.is(code, 1);
  t.deepEqual(stdout.trim().split('\n'), [
    "util.h:1:35: error: [arm] unused variable 'spare' [-Werror=unused-variable] (compiling main.c)",
    "util.h:1:35: warning: [host] unused variable 'spare' [-Wunused-variable] (compiling main.c)",
    "timer.c:3:34: error: [arm] 'tikcs' undeclared (first use in this function)",
  ]);
  t.is(stderr, '2 errors, 1 warning in arm, host; judged by arm-none-eabi-gcc, gcc\n');
  t.deepEqual(project.clangds(), []);
  t.like(await project.cli('check', '--with', 'clangd', '--target', 'host'), {
    code: 0,
    stderr: '0 errors, 1 warning in host; judged by clangd\n',
  });
});

test('clangd judges what no compiler may, and `--with compiler` then fails', async (t) => {
  const project = twoBoards(t).database('build/pc', 'cl.exe', ['sim.c']);
  const refused = await project.cli('check', '--with', 'compiler', 'host.c');
  t.like(refused, {
    code: 1,
    stdout: 'host.c:1:1: error: [host] could not be checked: the project is not trusted\n',
  });
  await project.cli('trust');
  t.regex(
    (await project.cli('check', 'sim.c')).stderr,
    /judged by cc, clangd \(cl\.exe is not GCC or Clang\)/,
  );
  await project.cli('trust', '--revoke');
  t.regex((await project.cli('check', 'host.c')).stderr, /judged by clangd \(the project is not trusted\)/);
});

test('clangd judges only the sources that read unsaved text', async (t) => {
  const project = twoBoards(t, { trusted: true });
  const editor = await LspEditor.start(project);
  editor.open('arm_only.h');
  editor.type('arm_only.h', 'int arm_register = nope;\n');
  const check = (file, ...words) => editor.command('check', { uri: editor.uri(file) }, ...words);
  t.like(await check('main.c'), { findings: [], judges: ['cc'] });
  const report = await check('arm_only.h');
  t.like(report, { judges: ['clangd'], clangd_reasons: ['the text is not saved'], targets: ['arm'] });
  t.deepEqual(places(report.findings), ['arm_only.h:1:20 error']);
  t.like(await check('main.c', '--with', 'clangd'), { judges: ['clangd'] });
});

for (const judge of ['compiler', 'clangd']) {
  test(`a header is checked through every source that ${judge} finds to read it`, async (t) => {
    const project = trusted(t)
      .write({
        '../sdk/usr/include/rtos.h': '#include RTOS_CONFIG\n',
        'config.h': '#define STACK_BYTES 256\n',
        'task.c': '#include <rtos.h>\nint stack[STACK_WORDS];\n',
        'other.c': '#include "config.h"\n',
        'forced.c': 'int words = STACK_WORDS;\n',
        'broken.c': 'int broken = ;\n',
      })
      .database('build/a', 'gcc -DRTOS_CONFIG=<config.h> --sysroot=../../../sdk', [
        'task.c',
        'other.c',
        'broken.c',
      ])
      .database('build/b', 'gcc -imacros ../../config.h', ['forced.c']);
    t.deepEqual(places(await project.json('check', '--with', judge, 'config.h')), [
      'forced.c:1:13 error',
      'task.c:2:11 error',
    ]);
  });
}

const WRITING_FLAGS = {
  gcc: '-MD -MF deps.d -Wp,-DA,-MMD,more.d -save-temps -fstack-usage --coverage -fdump-tree-all -fopt-info=info.txt -aux-info aux.txt -fdiagnostics-format=json -gsplit-dwarf',
  clang:
    '-MMD -MJ entry.json -save-temps=obj -ftime-trace --serialize-diagnostics out.dia -Xclang -dependency-file -Xclang deps.d -fcolor-diagnostics -Wa,--noexecstack -Werror',
};

for (const [name, compiler, declare] of [
  ['gcc', 'gcc', test],
  ['clang', CLANG, slowTest],
]) {
  const flags = WRITING_FLAGS[name];

  declare(`${name} writes nothing, whatever the build's flags ask for`, async (t) => {
    const project = trusted(t)
      .write({ 'a.c': 'int a;\n', 'b.cpp': 'int b = nope;\n', 'c.cpp': 'int c;\n' })
      .database('build', `${compiler} ${flags}`, ['a.c', 'b.cpp', 'c.cpp']);
    const files = () => project.sh('find .. -type f ! -path "*/.clangd-target/*" ! -path "../home/*" | sort');
    const before = await files();
    t.deepEqual(places(await project.json('check')), ['b.cpp:1:9 error']);
    t.is(await files(), before);
  });

  declare(`a stale precompiled header does not decide for ${name}`, async (t) => {
    const project = trusted(t).write({
      'pch.h': 'int old;\n',
      'a.c': 'int *a = &old;\n',
      'b.c': '#include "pch.h"\nint *b = &old;\n',
    });
    await project.sh(`${compiler} -x c-header pch.h -o pch.h.gch`);
    project.database('build/a', `${compiler} -Werror -Winvalid-pch -include ${project.path('pch.h')}`, [
      'a.c',
    ]);
    project.database('build/b', compiler, ['b.c']);
    t.deepEqual(await project.json('check'), []);
    project.write({ 'pch.h': 'int renamed;\n' });
    t.deepEqual(places(await project.json('check')), ['a.c:1:11 error', 'b.c:2:11 error']);
  });
}

test('a compiler that gives no verdict is no pass', async (t) => {
  const project = trusted(t).write({ 'a.c': '' });
  project.program(
    'dying-gcc',
    '#!/bin/sh\ncase "$*" in *-fsyntax-only*) kill -9 $$ ;; esac\nexec gcc "$@"\n',
  );
  project.database('build/dies', 'dying-gcc', ['a.c']).database('build/odd', 'gcc -fno-such-thing', ['a.c']);
  project.database('build/forced', 'gcc -include gone.h', ['a.c']);
  const findings = await project.json('check');
  t.deepEqual(
    findings.map(({ message, unchecked = false }) => [message.replace(/;.*/, ''), unchecked]),
    [
      ['could not be checked: dying-gcc was killed', true],
      ['gone.h: No such file or directory', false],
      ["could not be checked: gcc failed: unrecognized command-line option '-fno-such-thing'", true],
    ],
  );
});

test('a unity file is compiled as the build does it', async (t) => {
  const project = trusted(t).write({ 'a.c': 'static int shared;\n', 'b.c': 'int *b = &shared;\n' });
  project.write({
    'build/unity_0_c.c': `#include "${project.path('a.c')}"\n#include "${project.path('b.c')}"\n`,
  });
  t.deepEqual(await project.database('build', 'gcc', ['build/unity_0_c.c']).json('check'), []);
});

/** Each is a command in the root, the project's files, and the errors that its compiler has for it. */
const COMMANDS = {
  'variables in front': ['CPATH=inc gcc -c a.c', { 'a.c': '#include <x.h>', 'inc/x.h': '' }, []],
  'a relative source': ['gcc -c a.c', { 'a.c': '_Static_assert(sizeof __FILE__ == 4, "");' }, []],
  'macros beside a dependency file': [
    'gcc -Wp,-MD,a.d,-DX -c a.c',
    { 'a.c': '#ifdef X\n#error x\n#endif' },
    ['a.c:2:2 error'],
  ],
  'a missing response file': ['gcc @gone.rsp -c a.c', { 'a.c': '' }, ['a.c:1:1 error']],
  'a namespace called module': [
    'g++ -x c++ -std=c++20 -fmodules-ts -fmodule-mapper=a.modmap @a.modmap -c a.c',
    {
      'a.c':
        'namespace module { void init(); }\nvoid f() {\nmodule::init();\n}\nstruct { int a, b; } p = { .b = 1, .a = 2 };',
    },
    ['a.c:5:43 error'],
  ],
};

for (const [what, [command, files, errors]] of Object.entries(COMMANDS)) {
  test(`a command with ${what} is run as the build runs it`, async (t) => {
    const project = trusted(t).write(files);
    project.entries('build', [{ directory: project.root, file: 'a.c', command }]);
    t.deepEqual(places(await project.json('check')), errors);
  });
}

test('a header that the build has only in precompiled form is read as text', async (t) => {
  const project = trusted(t).write({ 'pch/p.h': 'typedef int count;\n', 'a.c': 'count a;\n' });
  const entry = (file, flags) => ({
    directory: project.path('build'),
    file,
    command: `gcc ${flags} -c ${file}`,
  });
  project.entries('build', [
    entry('../pch/p.h', '-o lib.p/p.h.gch'),
    entry('../a.c', '-Ilib.p -include p.h -o lib.p/a.o'),
  ]);
  t.deepEqual(await project.json('check'), []);
});

test('a named source is checked through those that include it too', async (t) => {
  const project = trusted(t).write({
    'a.c': 'static int n;\n',
    'test.c': '#include "a.c"\nstatic char n;\n',
  });
  project.database('build', 'gcc', ['a.c', 'test.c']);
  t.deepEqual(places(await project.json('check', 'a.c')), ['test.c:2:13 error']);
});

slowTest('a pass is not shared with a target in which a token is no macro', async (t) => {
  const project = trusted(t).write({ 'a.cpp': 'int level;\nbool same() { return level == level; }\n' });
  project.database('build/a', `${CLANG} -Wall -Werror -Dlevel=level`, ['a.cpp']);
  project.database('build/b', `${CLANG} -Wall -Werror`, ['a.cpp']);
  t.like(await project.json('check', '-j', '1'), { length: 1, 0: { targets: ['b'] } });
});

/** A project whose `g++` notes each source that it compiles. */
function counting(t) {
  const project = trusted(t);
  const log = project.path('../compiled');
  const script = `case "$*" in *-###*) ;; *-fsyntax-only*) for last; do :; done; basename $last >>${log} ;; esac`;
  project.program('counting-g++', `#!/bin/sh\n${script}\nexec g++ "$@"\n`);
  const check = async () => {
    project.write({ '../compiled': '' });
    const findings = await project.json('check', '-j', '1');
    return {
      findings: places(findings),
      compiled: project.read('../compiled').split('\n').filter(Boolean).sort(),
    };
  };
  return { project, check };
}

test('a source is compiled once for the targets that see it alike, and not again until it differs', async (t) => {
  const { project, check } = counting(t);
  project.write({
    'same.cpp': '#warning kept\nint same;\n',
    'board.cpp': 'int board = BOARD;\n',
    'plain.c': '',
  });
  for (const board of [1, 2]) {
    project.database(`build/b${board}`, `counting-g++ -g -DBOARD=${board}`, ['same.cpp', 'board.cpp']);
  }
  const findings = ['same.cpp:1:2 warning'];
  t.deepEqual(await check(), { findings, compiled: ['board.cpp', 'board.cpp', 'same.cpp'] });
  t.deepEqual(await check(), { findings, compiled: [] });
  project.write({ 'same.cpp': '#warning kept\nint same; // A comment may silence a warning.\n' });
  t.deepEqual(await check(), { findings, compiled: ['same.cpp'] });
});

test('C is compiled once for targets with the same command', async (t) => {
  const { project, check } = counting(t);
  project.write({ 'a.c': '', 'build/x/inc/a.h': '' });
  for (const name of ['x', 'y']) project.database(`build/${name}`, 'counting-g++ -x c', ['a.c']);
  t.deepEqual((await check()).compiled, ['a.c']);
  for (const name of ['x', 'y']) {
    project.database(`build/${name}`, 'counting-g++ -x c -Iinc -include a.h', ['a.c']);
  }
  t.deepEqual(await check(), { findings: ['a.c:1:1 error'], compiled: ['a.c', 'a.c'] });
});

const SOURCE = `#define TEXT(name) #name
#define HEADER_OF(board) TEXT(board.h)
#if __has_include(HEADER_OF(uno))
#error a board has appeared
#endif
#include <chip.h>
int ports[UARTS]; // ready
int step(int n) { return n; }
`;

const CHANGES = {
  'a header that is only looked for': (project) => project.write({ 'uno.h': '' }),
  'a header that hides another': (project) => project.write({ 'chip.h': '' }),
  'a link that leads elsewhere': (project) => project.sh('ln -sfn sdk-2 ../sdk'),
  'a header with the same size and time': (project) =>
    project.sh('cd ../sdk; cp -p chip.h ../was; sed -i s/UARTS/PORTS/ chip.h; touch -r ../was chip.h'),
  'a comment': (project) => project.write({ 'a.cpp': SOURCE.replace('// ready', '// \u202e') }),
  'a variable of the environment': (project) =>
    Object.assign(project.env, { CPATH: project.path('../sdk-2') }),
  'a spec file': (project) => project.write({ 'my.specs': '*cc1plus:\n+ -Wmissing-declarations\n' }),
  'a response file': (project) => project.write({ 'flags.rsp': '-Wmissing-declarations' }),
};

test('a kept pass does not outlive any change that the compiler would see', async (t) => {
  for (const [what, change] of Object.entries(CHANGES)) {
    const project = trusted(t)
      .write({ 'a.cpp': SOURCE, '../sdk-1/chip.h': '#define UARTS 2\n', '../sdk-2/chip.h': '' })
      .write({ 'my.specs': '', 'flags.rsp': '' })
      .link('../sdk', 'sdk-1')
      .database('build', 'g++ -Wextra -Werror -isystem ../../sdk -specs=../my.specs @../flags.rsp', [
        'a.cpp',
      ]);
    t.deepEqual(await project.json('check'), [], what);
    t.true(project.exists('.clangd-target/passes'), what);
    await change(project);
    t.like(await project.cli('check'), { code: 1 }, what);
  }
});

test('a pass is not kept if a file changed while it was being made', async (t) => {
  const project = trusted(t).write({ 'a.cpp': '#include "a.h"\n', 'a.h': 'int a = nope;\n' });
  const mend = `case "$*" in *-###*) ;; *-fsyntax-only*) rm ../mend 2>/dev/null && echo >../a.h ;; esac`;
  project.program('racing-g++', `#!/bin/sh\n${mend}\nexec g++ "$@"\n`);
  project.write({ mend: '' }).database('build', 'racing-g++', ['a.cpp']);
  t.deepEqual(await project.json('check'), []);
  project.write({ 'a.h': 'int a = nope;\n' });
  t.deepEqual(places(await project.json('check')), ['a.h:1:9 error']);
});
