// `LspEditor` fails any test in which a reply names one of our files. These ask where clangd would.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { LspEditor } from '../helpers/lsp.mjs';
import { until } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`a shim gives way to its header, and a predefined macro has no place, on the ${age} clangd`, async (t) => {
    const project = new Project(t, { clangd, trusted: true })
      .write({
        'a.c': `#include <$shim^stdatomic.h>\n#define __ARM_ARCH 1\nint largest = $macro^__INT_MAX__;
#if $test^__has_attribute(cold)\n#endif\n#ifdef __cla$name^\n#endif\n`,
      })
      .database('build', 'arm-none-eabi-gcc -mcpu=cortex-m4', ['a.c']);
    const editor = await LspEditor.start(project);
    editor.open('a.c');
    await editor.errors('a.c');
    t.regex(editor.problems('a.c'), /__ARM_ARCH/);

    const [[{ uri }], [{ target }]] = await Promise.all(
      ['definition', 'documentLink'].map((method) => editor.at(method, 'a.c', 'shim')),
    );
    t.regex(fs.readFileSync(fileURLToPath(uri), 'utf8'), /atomic_flag/);
    t.is(target, uri);
    t.true((await editor.hover('a.c', 'shim')).includes(fileURLToPath(uri)));
    t.deepEqual(await editor.jump('a.c', 'macro'), []);
    t.regex(await editor.hover('a.c', 'macro'), /0x7fffffff/);
    t.is(await editor.hover('a.c', 'test'), '');
    await editor.at('completion', 'a.c', 'name');
    const found = await editor.at('references', 'a.c', 'macro', { context: { includeDeclaration: true } });
    t.deepEqual(
      [...new Set(found.map((each) => editor.relative(each.uri)))].filter((file) => !file.startsWith('..')),
      ['a.c'],
    );
    t.deepEqual(await editor.request('workspace/symbol', { query: '__INT_FAST8_WIDTH__' }), []);
  });
}

test("no fix includes the copy of a header's includer", async (t) => {
  const project = new Project(t)
    .write({
      '.clangd': 'Diagnostics:\n  MissingIncludes: Strict\n',
      'main.c': 'typedef int pin_t;\n#include "port.h"\n#include "led.h"\n',
      'port.h': '#pragma once\ntypedef int port_t;\n',
      'led.h': '#pragma once\nvoid led_on(port_t port, pin_t pin);\nenum { MOST = __INT_MAX__ };\n',
    })
    .database('build', 'gcc', ['main.c']);
  const editor = await LspEditor.start(project);
  editor.open('led.h');
  const diagnostics = await until(
    () => /port_t/.test(editor.problems('led.h')) && editor.diagnostics('led.h'),
  );
  const range = { start: { line: 0, character: 0 }, end: { line: 3, character: 0 } };
  const actions = await editor.at('codeAction', 'led.h', range.start, { range, context: { diagnostics } });
  const edits = actions.flatMap(({ edit }) => Object.values(edit?.changes ?? {}).flat());
  t.deepEqual([...new Set(edits.map(({ newText }) => newText.trim()))], ['#include "port.h"']);
  t.notRegex(editor.problems('led.h'), /__INT_MAX__/);
});
