import { LspEditor } from '../helpers/lsp.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const source = (more = '') => `#include "dma.h"
#include "limits_of.h"
#include "spare.h"
#ifndef BOARD
#include "sim.h"
#endif
#include <assert.h>
void send(int size) {
  assert(size < MOST);
#ifdef BOARD
  dma();${more}
#endif
}
`;

test('an #include that another target needs is neither called unused nor removed', async (t) => {
  const project = new Project(t)
    .write({
      '.clangd': 'Diagnostics:\n  UnusedIncludes: Strict\n',
      ...Object.fromEntries(
        ['dma', 'spare', 'sim'].map((name) => [`${name}.h`, `#pragma once\nvoid ${name}();\n`]),
      ),
      'limits_of.h': '#pragma once\nenum { MOST = 8 };\n',
      'log.cpp': source(),
    })
    .database('build/host', 'g++ -DNDEBUG', ['log.cpp'])
    .database('build/board', 'g++ -DBOARD', ['log.cpp'])
    .settings('default_target: host');
  const editor = await LspEditor.start(project);
  editor.open('log.cpp');
  const marked = () => editor.diagnostics('log.cpp')?.map(({ range }) => range.start.line);
  const removed = async () => {
    const diagnostics = editor.diagnostics('log.cpp');
    const { range } = diagnostics[0];
    const actions = await editor.at('codeAction', 'log.cpp', range.start, {
      range,
      context: { diagnostics },
    });
    const edits = actions.flatMap(({ edit }) => edit?.changes[project.uri('log.cpp')] ?? []);
    return [...new Set(edits.map((edit) => edit.range.start.line))].sort();
  };
  await eventually(t, marked, [2, 4]);
  t.deepEqual(await removed(), [2, 4]);
  t.notRegex(JSON.stringify(editor.paramsOf('textDocument/publishDiagnostics')), /header (dma|limits_of)/);

  editor.type('log.cpp', source(' spare();'));
  await editor.errors('log.cpp');
  t.deepEqual(await removed(), [4]);
  await eventually(t, marked, [4]);
});
