import { LspEditor } from '../helpers/lsp.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

const header = (rate, above = '') => `${above}#define RATE ${rate}\nextern int ^speed;\n`;
const SOURCE = `#include "uart.h"\n_Static_assert(RATE == 1, "rate");\nint ^speed;\n#if RATE == 1\n#endif\n`;

async function start(t, options, settings = '') {
  const project = new Project(t, options)
    .write({ 'uart.h': header(1), 'uart.c': SOURCE })
    .database('build/a', 'cc -DA', ['uart.c'])
    .database('build/b', 'cc -DB', ['uart.c'])
    .settings(`default_target: a\n${settings}`);
  const editor = await LspEditor.start(project);
  editor.open('uart.h');
  editor.open('uart.c');
  await Promise.all([editor.errors('uart.h'), editor.errors('uart.c')]);
  return { project, editor, problems: () => editor.problems('uart.c') };
}

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`only a modified header stands in for its file, on the ${age} clangd`, async (t) => {
    const { project, editor, problems } = await start(t, { clangd }, 'watch_targets: b');
    project.write({ 'uart.h': header(2) });
    await eventually(t, problems, /^\[a, b\].*rate/);
    t.regex(await editor.hover('uart.h'), /speed/);

    editor.type('uart.h', header('1 + 0'));
    editor.type('uart.c', `${SOURCE}\n`);
    await eventually(t, problems, '');
    // The edit is undone.
    editor.type('uart.h', header(1));
    await eventually(t, problems, /^\[a, b\].*rate/);

    project.remove('uart.h');
    await eventually(t, problems, /not found/);
    project.write({ 'uart.h': header(1) });
    await eventually(t, problems, '');
  });
}

for (const scope of ['all', 'current']) {
  test(`with symbol_scope ${scope}, answers go by the disk, and no edit is sent to a stale document`, async (t) => {
    const { project, editor } = await start(t, {}, `symbol_scope: ${scope}`);
    project.write({ 'uart.h': header(2, '\n\n') });
    const at = { uri: project.uri('uart.c') };
    t.like(await editor.command('branches', at), [{ targets: [] }]);
    t.regex(JSON.stringify(await editor.command('check', at)), /rate/);
    const found = await editor.at('references', 'uart.c', '', { context: { includeDeclaration: true } });
    t.deepEqual(
      found.flatMap(({ uri, range }) => (uri.endsWith('.h') ? range.start.line : [])),
      [3],
    );
    const rename = (file, point = '') => editor.at('rename', file, point, { newName: 'fresh' });
    await t.throwsAsync(rename('uart.c'), { message: /uart\.h \(it has changed on disk/ });
    await t.throwsAsync(rename('uart.h', { line: 1, character: 11 }), {
      message: /uart\.h has changed on disk/,
    });

    // The editor reloads it.
    editor.type('uart.h', header(2, '\n\n'));
    t.is((await rename('uart.c')).changes[project.uri('uart.h')][0].range.start.line, 3);
  });
}

test('a document that opens with another text than the disk has is modified', async (t) => {
  const { project, editor, problems } = await start(t);
  editor.close('uart.h');
  editor.open('uart.h', '#define RATE 22\n');
  project.write({ 'uart.h': header('1 + 0') });
  editor.type('uart.c', `${SOURCE}\n`);
  await eventually(t, problems, /rate/);
});
