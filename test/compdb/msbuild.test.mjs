import { LspEditor } from '../helpers/lsp.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const CL = String.raw`C:\Program Files (x86)\VS\bin\CL.exe`;

async function imported(project, log, ...options) {
  project.write({ 'build.log': Array.isArray(log) ? log.join('\r\n') : log });
  const { stdout, stderr, code } = await project.cli('import', 'msbuild', 'build.log', ...options);
  const entries = code === 0 ? JSON.parse(stdout) : [];
  return {
    entries,
    files: entries.map(({ file }) => file.replace(`${project.root}/`, '')),
    stdout,
    stderr,
    code,
  };
}

test('interleaved projects are told apart by their prefixes, behind timestamps', async (t) => {
  const lines = [
    String.raw`     1>Project "C:\s\All.sln" (1) is building "C:\s\a\A.vcxproj" (2) on node 1 (default targets).`,
    String.raw`     1>Project "C:\s\All.sln" (1) is building "C:\s\b\B.vcxproj" (3:2) on node 2 (default targets).`,
    '     2>ClCompile:',
    String.raw`         ${CL} /c /D "A B" /Yu"pch.h" /Fp"x.pch" /Fo"Debug\\" one.cpp "sub dir\two.c"`,
    String.raw`         C:\VS\Tracker.exe /d C:\t.dll /c "${CL}" /c /D OTHER one.cpp`,
    '   3:2>ClCompile:',
    String.raw`         C:\LLVM\bin\clang-cl.exe /c ..\one.cpp`,
    '     2>ClCompile:',
    `         ${CL} /c /Tpthree.inc`,
  ];
  const { files, entries } = await imported(
    new Project(t),
    lines.map((line) => `2024-01-02T03:04:05.678Z ${line}`),
  );
  t.deepEqual(files, ['C:/s/a/one.cpp', 'C:/s/a/sub dir/two.c', 'C:/s/one.cpp', 'C:/s/a/three.inc']);
  t.deepEqual(entries[0], {
    directory: 'C:/s/a',
    file: 'C:/s/a/one.cpp',
    arguments: [CL, '/c', '/D', 'A B', '/FoDebug\\', 'C:/s/a/one.cpp'],
  });
});

test('a parent compiles after its child has finished, in any language and encoding', async (t) => {
  const log = (word) =>
    [
      String.raw`${word} "C:\s\App.vcxproj" 1.`,
      String.raw`${word} "C:\s\App.vcxproj" (1) … "C:\s\lib\Lib.vcxproj" (2) 1.`.replace('…', '-'),
      `  ${CL} /c lib.cpp`,
      String.raw`${word} "C:\s\lib\Lib.vcxproj" (ok).`,
      `  ${CL} /c ${word}.cpp`,
    ].join('\r\n');
  const inBytes = (hex) => Buffer.from(log(Buffer.from(hex, 'hex').toString('latin1')), 'latin1');
  const project = new Project(t);
  for (const [word, bytes] of [
    ['Projekt', Buffer.from(`\ufeff${log('Projekt')}`)],
    ['项目', Buffer.from(`\ufeff${log('项目')}`, 'utf16le')],
    ['プロジェクト', inBytes('8376838d83578346834e8367')],
    ['Проект', inBytes('cff0eee5eaf2')],
  ]) {
    t.like(await imported(project, bytes), { files: ['C:/s/lib/lib.cpp', `C:/s/${word}.cpp`], stderr: '' });
  }
  t.regex((await imported(project, inBytes('47fc7465'))).stderr, /read as windows-1252; --encoding/);
  t.like(await imported(project, inBytes('47817465'), '--encoding', 'ibm866'), { stderr: '', code: 0 });
});

test('a detailed log names the project with each target', async (t) => {
  const target = (name) =>
    String.raw`Ziel "ClCompile" in Datei "C:\VS\Cpp.targets" aus Projekt "C:\s\${name}\P.vcxproj" (Einstiegspunkt):`.replace(
      '\\${name}',
      `\\${name}`,
    );
  const { files } = await imported(new Project(t), [
    target('a'),
    `  ${CL} /c x.c`,
    target('b'),
    `  ${CL} /c x.c`,
    target('a'),
    `  ${CL} /c y.c`,
  ]);
  t.deepEqual(files, ['C:/s/a/x.c', 'C:/s/b/x.c', 'C:/s/a/y.c']);
});

test('with no project, the file is looked for, and what stays ambiguous is reported', async (t) => {
  const project = new Project(t).write({ 'src/net/util.c': '', 'src/gui/util.c': '', 'src/old/Only.c': '' });
  const log = [String.raw`cl.exe /c /Fo"obj\gui\\" util.c`, 'cl.exe /c util.c only.c gone.c'];
  const { files, stderr } = await imported(project, log, '--source-directory', 'src');
  t.deepEqual(files, ['src/gui/util.c', 'src/old/Only.c']);
  t.regex(stderr, /build\.log:2: left out util\.c: .* could be .*gui.*net/);
  t.regex(stderr, /left out gone\.c/);
  t.deepEqual((await imported(project, log, '--exclude', 'gui', 'old')).files, [
    'src/net/util.c',
    'src/net/util.c',
  ]);
});

test('options choose the compiler, the extensions and the output', async (t) => {
  const project = new Project(t).write({ 'out.json': 'kept' });
  const log = [String.raw`Project "C:\s\A.vcxproj" on node 1.`, '  icl.exe /c a.c b.cpp c.pc'];
  t.like(await imported(project, log, '-o', 'out.json'), { code: 1 });
  t.is(project.read('out.json'), 'kept');
  const { files, stdout } = await imported(
    project,
    log,
    '--compiler',
    'icl.exe',
    '--extensions',
    'c,.pc',
    '--pretty',
  );
  t.deepEqual(files, ['C:/s/a.c', 'C:/s/c.pc']);
  t.regex(stdout, /\n {2}"file": /);
});

test('clangd parses a source with a command from an msbuild.log in a build folder', async (t) => {
  const project = new Project(t).write({
    'app/inc/size.h': 'const int size = SIZE;',
    'app/main.cpp':
      '#include "size.h"\nstatic_assert(size == 4 && _MSC_VER, "flags");\n__declspec(dllexport) int f() { return nope; }',
  });
  const log = [
    `Project "${project.path('app/App.vcxproj')}" on node 1.`,
    String.raw`  ${CL} /c /I.\inc /D SIZE=4 /EHsc /Yu"pch.h" /errorReport:queue /TP main.cpp`,
  ];
  project.write({ 'build/msbuild.log': log.join('\r\n') });
  const editor = await LspEditor.start(project);
  editor.open('app/main.cpp');
  t.deepEqual(await editor.errors('app/main.cpp'), ["Use of undeclared identifier 'nope'"]);
});
