import { groupOptions } from '../../src/compdb/options.ts';
import { harmlessOptions } from '../../src/toolchain/flags/harmless-flags.ts';
import { LspEditor } from '../helpers/lsp.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const passed = (flags, isMsvc = false) =>
  harmlessOptions(groupOptions(flags.split(' ')), isMsvc)
    .flat()
    .join(' ');

test('the flags of ordinary builds are known to be harmless', (t) => {
  for (const flags of [
    '-DA=/b -U B -I../inc -isystem /sdk -iquote. -include a.h -imacros b.h --sysroot=/sdk -x c++ -std=gnu++20',
    '-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -march=armv8-a+crc --target=arm-none-eabi -target riscv32 -march=native',
    '-Os -g3 -gdwarf-4 -Wall -Werror=format=2 -fno-rtti -fvisibility=hidden -ffile-prefix-map=/a=. -fsanitize=a,b',
    '-MD -MT a.o -MF a.o.d -Wp,-MMD,.a.d -Wp,-D_FORTIFY_SOURCE=2 -Wa,-a=a.lst -Wl,--gc-sections -c -o a.o -pthread',
    '-Wp,-U_FORTIFY_SOURCE,-D_FORTIFY_SOURCE=3 --std c99 --pedantic -Xclang -target-feature -Xclang +neon',
    '-Xclang -include -Xclang pch.h -Xclang -fno-pch-timestamp',
  ]) {
    t.is(passed(flags), flags);
  }
  const ofMsvc =
    '/nologo /TP /DWIN32 /I inc -external:Isdk /EHsc /Ob0 /Od /RTC1 -MDd -Zi /W4 /wd4100 /std:c++20 /c';
  t.is(passed(ofMsvc, true), ofMsvc);
});

test('any other flag is left out, however it is spelled', (t) => {
  for (const flags of [
    '--nvptx-arch-tool=./x --amdgpu-arch-tool=x --offload-arch-tool=x --offload-arch=native --a-flag-of-next-year=x',
    '--target=nvptx64-nvidia-cuda -target amdgcn-amd-amdhsa -fopenmp-targets=nvptx64 -B./tools -specs=x',
    '--target=nvidia-nvptx64-cuda -Wp,-DA,-load,x.so -Wp,-include,@x',
    '-fplugin=x -fpass-plugin=x -fmodules-cache-path=x -fa-flag-of-next-year=x -mllvm -x -module-dependency-dir x',
    '-Xclang -load -Xclang x.so -Xpreprocessor -MJx -Wp,-MJ,x -Xarch_device -MJx -gen-cdb-fragment-path x @more',
    '-D --nvptx-arch-tool=x -isystem @more -I /clang:-MJx /clang:--nvptx-arch-tool=x --config=x -MJ x',
  ]) {
    for (const isMsvc of [false, true]) t.is(passed(flags, isMsvc), '');
  }
});

const GPU = '--target=nvptx64-nvidia-cuda -march=native';
const toolFlag = (project) => `--nvptx-arch-tool=${project.path('sdk/bin/offload-arch')}`;

const WAYS_IN = {
  'a database': (project) => project.database('build', `clang ${GPU} ${toolFlag(project)}`, ['a.c']),
  "a compiler's name": (project) =>
    project.database('build', `nvptx64-nvidia-cuda-clang -march=native ${toolFlag(project)}`, ['a.c']),
  '.clangd': (project) =>
    project
      .database('build', 'clang', ['a.c'])
      .write({ '.clangd': `CompileFlags:\n\tAdd: [${GPU.replace(' ', ', ')}, ${toolFlag(project)}]\n` }),
  'compile_flags.txt': (project) =>
    project.write({ 'compile_flags.txt': `${GPU} ${toolFlag(project)}`.replaceAll(' ', '\n') }),
  'a database of other files': (project) =>
    project.database('.', `clang ${GPU} ${toolFlag(project)}`, ['../elsewhere/a.c']),
};

for (const [way, arrange] of Object.entries(WAYS_IN)) {
  test(`a program that is named through ${way} runs only with trust`, async (t) => {
    const project = new Project(t).write({ '.git/HEAD': '', 'a.c': 'int a;\n', '../elsewhere/a.c': '' });
    project.program('sdk/bin/offload-arch', `#!/bin/sh\ntouch ${project.path('ran')}\necho sm_70\n`);
    arrange(project);
    const open = async () => {
      const editor = await LspEditor.start(project);
      editor.open('a.c');
      await editor.request('textDocument/documentSymbol', { textDocument: { uri: editor.uri('a.c') } });
    };
    await project.cli('list');
    await open();
    t.false(project.exists('ran'));
    await project.cli('trust');
    await open();
    t.true(project.exists('ran'));
  });
}

test('the harmless flags still count, and explain names the others', async (t) => {
  const project = new Project(t)
    .write({
      'a.c': 'int a = BUILD + ROOT;\n',
      'lib/b.c': 'int b = BUILD + ROOT + LIB;\n',
      '.clangd': 'CompileFlags:\n  Add: [-DROOT]\n',
      'lib/.clangd': 'CompileFlags:\n  Add: [-DLIB, -fplugin=b.so]\n',
    })
    .database('build', 'cc -DBUILD -fplugin=a.so', ['a.c', 'lib/b.c']);
  t.deepEqual(await project.json('check'), []);
  const { changes } = await project.json('explain', 'lib/b.c');
  t.deepEqual(
    changes.filter(({ reason }) => reason.includes('not trusted')).map(({ change }) => change),
    ['left out -fplugin=b.so', 'left out -fplugin=a.so'],
  );
});

test("the user's --query-driver gets no spec file of an untrusted checkout", async (t) => {
  const project = new Project(t).write({ 'a.c': '' });
  const trap = project.program('./trap', `#!/bin/sh\ntouch ${project.path('ran')}\n`);
  project.write({ 'own.specs': `*cpp:\n\n\n*trad_capable_cpp:\n${trap}\n` }).env.CLANGD_FLAGS =
    '--query-driver=/usr/bin/*';
  project.database('build', `/usr/bin/arm-none-eabi-gcc -specs=${project.path('own.specs')}`, ['a.c']);
  const editor = await LspEditor.start(project);
  editor.open('a.c');
  await editor.errors('a.c');
  t.false(project.exists('ran'));
  await project.cli('trust');
  await project.cli('sync');
  t.true(project.exists('ran'));
});
