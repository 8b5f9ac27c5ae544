import { errorsOf, PLANT, PLANTED } from '../helpers/errors.mjs';
import { LspEditor } from '../helpers/lsp.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

/** In each, GCC builds the first file, and the last is opened. `%` is where an error is planted. */
const PROJECTS = {
  "its includer's declarations": {
    'a.c': 'typedef int flag;\nstatic flag ready;\n#include "bits.h"',
    'bits.h': 'static inline flag get(void) { return ready; }\n%',
  },
  'an umbrella header with #pragma once': {
    'a.c': '#include "lib/all.h"',
    'lib/types.h': 'struct id { int n; };',
    'lib/all.h':
      '#pragma once\n#define INSIDE\n#include "types.h"\nstruct pair { struct id a; };\n#include "part.h"\nextern struct part last;',
    'lib/part.h':
      '#ifndef INSIDE\n#error do not include directly\n#endif\n#include "all.h"\nstruct part { struct pair p; };\n%',
  },
  'a guarded cycle': {
    'a.c': '#include "a.h"',
    'b.h': '#ifndef B_H\n#define B_H\n#include "a.h"\nstruct b { struct a *a; };\n#endif',
    'a.h': '#ifndef A_H\n#define A_H\n#include "b.h"\nstruct a { struct b b; };\n%\n#endif',
  },
  'a branch that only a header decides': {
    'a.c':
      '#include "config.h"\n#if WIDE\n#include "wide.h"\n#else\n#include "narrow.h"\n#endif\n#include "port.h"',
    'config.h': '#define WIDE 0',
    'wide.h': '#define WORD no_such_type\n#include "port.h"',
    'narrow.h': '#define WORD short',
    'port.h': 'WORD word;\n%',
  },
  'an #include MACRO': {
    'a.c': '#define CHIP "chip.h"\ntypedef int reg;\n#include CHIP',
    'chip.h': 'reg status;\n%',
  },
  'a template body': {
    'a.cpp': '#include "v.h"',
    'v.h': '#pragma once\ntemplate <class T> struct V { T get(); };\n#include "v.tpp"',
    'v.tpp': 'template <class T> T V<T>::get() { return {}; }\n%',
  },
  'a namespace': {
    'a.cpp': '#include "v.h"',
    'v.h': '#pragma once\nnamespace lib {\nint size();\n#include "v.inl"\n}',
    'v.inl': 'inline int size() { return 1; }\ninline int twice() { return 2 * size(); }\n%',
  },
  'the body of a function': {
    'a.c': 'int run(int op) {\n  switch (op) {\n#include "cases.inc"\n  }\n  return 0;\n}',
    'cases.inc': 'case 1: {\n%\n  return op; }',
  },
  'a list': {
    'a.c': '#define X(name) name,\nenum color {\n#include "colors.def"\n};',
    'colors.def': 'X(RED)\nX(GREEN)\n};\n%\nenum other { NONE',
  },
  'an expression': {
    'a.c': '#define X(size) +size\nint total(void) { return 0\n#include "sizes.def"\n; }\nint first = 0\n;',
    'sizes.def': 'X(1)\nX(2); }\n%\nint other(void) { return 0',
  },
  'an expression at the top level': {
    'a.c': '#define X(size) +size\nconst int total = 0\n#include "sizes.def"\n;',
    'sizes.def': 'X(1)\nX(2);\n%\nint other = 0',
  },
  'extern "C" that a macro opens': {
    'a.cpp': '#define BEGIN extern "C" {\n#define END }\nBEGIN\ntypedef int port;\n#include "uart.h"\nEND',
    'uart.h': 'int uart_read(port from);\n%',
  },
  'a namespace that a macro opens': {
    'a.cpp': '#define OPEN(name) namespace name {\nOPEN(lib)\nint size();\n#include "v.inl"\n}',
    'v.inl': 'inline int size() { return 1; }\ninline int twice() { return 2 * size(); }\n%',
  },
  'a class that another file opens': {
    'a.cpp': '#include "begin.h"\n#include "members.h"\n};',
    'begin.h': 'class Motor {',
    'members.h': 'public: virtual int speed() const;\n};\n%\nclass Other {',
  },
  'a brace in a branch that is not taken': {
    'a.cpp':
      '#ifdef NESTED\nnamespace lib {\n#endif\ntypedef int port;\n#include "uart.h"\n#ifdef NESTED\n}\n#endif',
    'uart.h': 'port read();\n%',
  },
  'an SDK outside the project': {
    'a.c': '#include <sdk.h>',
    '../sdk/sdk.h': '#define SDK\ntypedef int reg;\n#include <part.h>',
    '../sdk/part.h': '#ifndef SDK\n#error include sdk.h\n#endif\nreg r;\n%',
  },
};

function projectOf(t, files, plant, options) {
  const [source] = Object.keys(files);
  const texts = Object.entries(files).map(([name, text]) => [name, text.replace('%', plant)]);
  return new Project(t, options)
    .write(Object.fromEntries(texts))
    .database('build', 'gcc -isystem ../../sdk', [source]);
}

for (const [age, clangd] of Object.entries(CLANGDS)) {
  for (const [name, files] of Object.entries(PROJECTS)) {
    // The others take the same way through clangd as these.
    if (age === 'oldest' && !/umbrella|cycle|namespace|branch/.test(name)) continue;
    test(`a header is parsed in its context: ${name}, on the ${age} clangd`, async (t) => {
      const names = Object.keys(files);
      await projectOf(t, files, '').sh(`gcc -isystem ../sdk -fsyntax-only ${names[0]}`);
      const project = projectOf(t, files, PLANT, { clangd });
      const editor = await LspEditor.start(project);
      editor.open(names.at(-1));
      await eventually(t, () => editor.problems(names.at(-1)), PLANTED[0]);
    });
  }
}

test("a header that is missing from the context does not hide the header's own errors", async (t) => {
  const files = { 'a.c': '#include "generated.h"\ntypedef int flag;\n#include "b.h"', 'b.h': 'flag f;\n%' };
  t.deepEqual(await errorsOf(projectOf(t, files, PLANT), 'b.h'), PLANTED);
});

test('the context follows an includer that changes on disk', async (t) => {
  const project = projectOf(t, { 'a.c': 'typedef int flag;\n#include "b.h"', 'b.h': 'flag f;\n%' }, PLANT);
  const editor = await LspEditor.start(project);
  editor.open('b.h');
  await eventually(t, () => editor.problems('b.h'), PLANTED[0]);
  project.write({ 'a.c': 'enum { undeclared };\n#include "b.h"' });
  await eventually(t, () => editor.problems('b.h'), /^Unknown type name 'flag'[^]*(?<!'undeclared')$/);
});

test("a fragment's errors follow its edits, on its own lines", async (t) => {
  const project = projectOf(t, { 'a.c': '\n\nint t[] = {\n#include "t.inc"\n};', 't.inc': '1,\n2' }, '');
  const editor = await LspEditor.start(project);
  editor.open('t.inc');
  t.deepEqual(await editor.errors('t.inc'), []);
  editor.type('t.inc', '1,\nnope');
  const places = async () => (await editor.diagnostics('t.inc')).map(({ range }) => range.start);
  await eventually(t, places, [{ line: 1, character: 0 }]);
});

test('hovers and jumps in a fragment see the code around it', async (t) => {
  const project = new Project(t)
    .write({
      'a.cpp': 'struct Motor {\n  int $top^top;\n#include "members.h"\n  int $rest^rest;\n};\n',
      'members.h': 'int $own^own;\nint sum() const { return $1^top + $2^own + $3^rest; }',
    })
    .database('build', 'g++', ['a.cpp']);
  const editor = await LspEditor.start(project);
  editor.open('members.h');
  t.deepEqual(await editor.errors('members.h'), []);
  for (const [use, file, point] of [
    ['1', 'a.cpp', 'top'],
    ['2', 'members.h', 'own'],
    ['3', 'a.cpp', 'rest'],
  ]) {
    const [{ uri, range }] = await editor.at('definition', 'members.h', use);
    t.deepEqual([uri, range.start], [project.uri(file), project.marks[file].point(point)]);
  }
  const { contents, range } = await editor.at('hover', 'members.h', '3');
  t.regex(contents.value, /field rest[^]*In Motor/);
  t.deepEqual(range.start, project.marks['members.h'].point('3'));
});

for (const [how, begin] of [
  ['written out', 'extern "C" {'],
  ['opened by a macro', 'BEGIN'],
]) {
  test(`a C header declares C functions inside extern "C" that is ${how}`, async (t) => {
    const project = new Project(t).write({
      'adc.h': '#define $macro^BITS 12\nint ^adc_read(int channel);\n',
      'main.cpp': `#define BEGIN extern "C" {\n${begin}\n#include "adc.h"\n}\nint main() { return adc_read(BITS); }`,
      'converter.c': 'int adc_read(int channel) { return channel; }\n',
    });
    const entry = (compiler, file) => ({ directory: project.root, file, command: `${compiler} -c ${file}` });
    project.entries('build', [entry('g++', 'main.cpp'), entry('gcc', 'converter.c')]);
    const editor = await LspEditor.start(project);
    editor.open('adc.h');
    t.deepEqual(await editor.errors('adc.h'), []);
    await eventually(t, () => editor.jump('adc.h'), ['converter.c']);
    const users = async (point) => {
      const found = await editor.at('references', 'adc.h', point, { context: { includeDeclaration: true } });
      return found.map(({ uri }) => editor.relative(uri)).sort();
    };
    await eventually(t, () => users(''), ['adc.h', 'converter.c', 'main.cpp']);
    await eventually(t, () => users('macro'), ['adc.h', 'main.cpp']);
    const edit = await editor.at('rename', 'adc.h', '', { newName: 'sample' });
    t.deepEqual(
      Object.keys(edit.changes)
        .map((uri) => editor.relative(uri))
        .sort(),
      ['adc.h', 'converter.c', 'main.cpp'],
    );
  });
}

test('jumps, references and renames from a header lead to real files only', async (t) => {
  const project = new Project(t)
    .write({
      'a.c': 'int limit;\nint *at = &limit;\n#include "b.h"\n',
      'b.h': 'static int get(void) { return ^limit; }',
    })
    .database('build', 'gcc', ['a.c']);
  const editor = await LspEditor.start(project);
  editor.open('b.h');
  await eventually(t, () => editor.jump('b.h'), ['a.c']);
  const at = { textDocument: { uri: project.uri('b.h') }, position: { line: 0, character: 31 } };
  const references = async () => {
    const found = await editor.request('textDocument/references', {
      ...at,
      context: { includeDeclaration: true },
    });
    return found.map(({ uri, range }) => `${uri.slice(project.uri('.').length)}:${range.start.line}`).sort();
  };
  await eventually(t, references, ['/a.c:0', '/a.c:1', '/b.h:0']);
  const edit = await editor.request('textDocument/rename', { ...at, newName: 'bound' });
  t.deepEqual(Object.keys(edit.changes).sort(), [project.uri('a.c'), project.uri('b.h')]);
});

test("a header of the compiler's gets its context too", async (t) => {
  const project = new Project(t, { trusted: true })
    .write({ 'a.c': '#include <avr/io.h>\nvoid f(void) { ^PORTB = 1; }' })
    .database('build', 'avr-gcc -mmcu=atmega328p', ['a.c']);
  const editor = await LspEditor.start(project);
  editor.open('a.c');
  const [header] = await editor.jump('a.c');
  t.regex(header, /iom328p\.h$/);
  editor.open(header);
  await eventually(t, () => editor.diagnostics(header), []);
});

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`a header shows no error that its context takes back, on the ${age} clangd`, async (t) => {
    const project = new Project(t)
      .write({
        'main.c': 'typedef int reg_t;\n#define BOARD "board.h"\n#include BOARD\n',
        'board.h': `reg_t status(void);${PLANT}`,
      })
      .database('build', 'gcc', ['main.c']);
    // While this file exists, the search for the includer cannot end.
    const hold = project.path('../hold');
    const held = `case "$*" in *trace.c*) while [ -e ${hold} ]; do sleep 0.05; done;; esac`;
    project.write({ [hold]: '' }).onCleanup(() => project.remove(hold));
    project.program('clangd', `#!/bin/sh\n${held}\nexec ${clangd} "$@"`);
    const editor = await LspEditor.start(project);
    editor.open('board.h');
    t.regex(await editor.hover('board.h', { line: 0, character: 7 }), /status/);
    project.remove(hold);
    t.deepEqual(await editor.errors('board.h'), PLANTED);
    const shown = editor.paramsOf('textDocument/publishDiagnostics');
    t.notRegex(JSON.stringify(shown), /reg_t/);
  });
}

test("an includer's statics and macros are offered in its header, and not in other sources", async (t) => {
  const project = new Project(t)
    .write({
      'motor.c':
        '#define MOTOR_SECRET 4\n#define MOTOR_POLES 2\nstatic int motor_private;\nstatic int motor_id;\n#include "motor.h"\n',
      'motor.h': 'static int motor_get(void) { return motor_private + MOTOR_SECRET + moto^r_private; }\n',
      'main.h': '#define MOTOR_POLES 4\n',
      'main.c': '#include "main.h"\nint motor_count;\nint run(int motor_id) { return moto^r_count; }\n',
    })
    .database('build', 'gcc', ['motor.c', 'main.c']);
  const editor = await LspEditor.start(project);
  const offered = async (file) => {
    const { items } = await editor.at('completion', file);
    return [...new Set(items.map(({ filterText }) => filterText))].sort().join(' ');
  };
  for (const file of ['motor.h', 'main.c']) editor.open(file);
  await eventually(t, () => offered('motor.h'), /MOTOR_SECRET.*motor_private/);
  await eventually(t, () => offered('main.c'), 'MOTOR_POLES motor_count motor_get motor_id');
});

test('a file becomes a fragment as soon as its includer is edited so', async (t) => {
  const project = projectOf(t, { 'a.c': '#include "t.inc"\n', 't.inc': '1, 2' }, '');
  const editor = await LspEditor.start(project);
  for (const file of ['a.c', 't.inc']) editor.open(file);
  t.notDeepEqual(await editor.errors('t.inc'), []);
  editor.type('a.c', 'int t[] = {\n#include "t.inc"\n};\n');
  await eventually(t, () => editor.errors('t.inc'), []);
});

test("an open fragment's symbols are still found from other files", async (t) => {
  const project = new Project(t)
    .write({
      'a.cpp': 'namespace lib {\n#include "v.inl"\n}\n',
      'v.inl': '\nint twice(int n) { return 2 * n; }\n',
      'b.cpp': 'namespace lib { int twice(int); }\nint four = lib::^twice(2);\n',
    })
    .database('build', 'g++', ['a.cpp', 'b.cpp']);
  const editor = await LspEditor.start(project);
  for (const file of ['v.inl', 'b.cpp']) editor.open(file);
  t.deepEqual(await editor.errors('v.inl'), []);
  await editor.indexed('b.cpp');
  const place = ({ uri, range }) => `${editor.relative(uri)}:${range.start.line}`;
  const symbols = async () =>
    (await editor.request('workspace/symbol', { query: 'lib::twice' })).map(({ location }) =>
      place(location),
    );
  await eventually(t, () => project.sentTo(), /clangd-target-around-/);
  await eventually(t, symbols, ['v.inl:1']);
  await eventually(t, async () => (await editor.at('definition', 'b.cpp')).map(place), ['v.inl:1']);
});
