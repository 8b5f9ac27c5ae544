// `panel.c` is closed, and uses `speed`, which is renamed or looked up from `motor.c`.
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { LspEditor } from '../helpers/lsp.mjs';
import { eventually, until } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const AFTER_TEXT = '#include "motor.h"\nint shown(void) { /* 电机速度 */ return speed + 1000; }\n';
const BELOW_TEXT = '#include "motor.h"\n// 速度の表\nint shown(void) { return speed; }\n';

async function start(t, bytes, { settings = '', flags = '', units = 'utf-16', others = {} } = {}) {
  const project = new Project(t)
    .write({ 'motor.h': 'extern int speed;\n', 'motor.c': '#include "motor.h"\nint ^speed;\n' })
    .database('build/board', `cc -DBOARD${flags}`, ['motor.c', 'panel.c'])
    .database('build/host', 'cc', ['motor.c'])
    .settings(`default_target: board\n${settings}`);
  for (const [file, content] of Object.entries({ 'panel.c': bytes, ...others })) {
    fs.writeFileSync(project.path(file), content);
  }
  const editor = await LspEditor.start(project, { params: { capabilities: { offsetEncoding: [units] } } });
  editor.open('motor.c');
  const startsOf = (places) =>
    places.map(({ range: { start } }) => `${start.line}:${start.character}`).join();
  return {
    project,
    editor,
    rename: (newName = 'fresh', file = 'panel.c') =>
      editor.at('rename', 'motor.c', '', { newName }).then(
        ({ changes }) => startsOf(changes[project.uri(file)] ?? []),
        ({ message }) => message,
      ),
    references: async () => {
      const found = await editor.at('references', 'motor.c', '', { context: { includeDeclaration: true } });
      return startsOf(found.filter(({ uri }) => uri.endsWith('panel.c')));
    },
  };
}

test('an edit whose column depends on an unknown code page is refused, until the file is open', async (t) => {
  const { editor, rename, references } = await start(t, iconv.encode(AFTER_TEXT, 'gbk'));
  t.regex(await rename(), /cannot edit panel\.c .*source_encoding/);
  await references();
  t.regex(editor.messages(), /misplaced in panel\.c/);
  editor.open('panel.c', AFTER_TEXT);
  t.is(await rename(), '1:36');
});

for (const [units, column] of Object.entries({ 'utf-8': 48, 'utf-16': 38, 'utf-32': 37 })) {
  test(`source_encoding gives the columns of edits and references, in ${units}`, async (t) => {
    const bytes = iconv.encode(AFTER_TEXT.replace('机', '机😀'), 'gb18030');
    const { rename, references } = await start(t, bytes, { settings: 'source_encoding: gb18030', units });
    t.is(await rename(), `1:${column}`);
    t.is(await references(), `1:${column}`);
    t.regex(await rename('größe'), /panel\.c is not in Unicode/);
  });
}

test('a byte that may be a backslash or half a character stops a rename, unless the build says which', async (t) => {
  const bytes = iconv.encode(BELOW_TEXT, 'cp932');
  const unknown = await start(t, bytes);
  t.regex(await unknown.rename(), /cannot search panel\.c .*source_encoding/);
  await unknown.references();
  t.regex(unknown.editor.messages(), /missing from panel\.c/);
  const named = await start(t, bytes, { flags: ' -finput-charset=CP932' });
  t.is(await named.rename(), '2:25');
});

test('files in UTF-16 and with CR line ends are searched, parsed and edited', async (t) => {
  const inUtf16 = (text, addBOM) => iconv.encode(text, 'utf-16le', { addBOM });
  const header = '#include "motor.h"\n#include "old.h"\nstatic int twice(void) { return 2 * speed; }\n';
  const others = { 'wide.h': inUtf16(header, true), 'old.h': '// Old.\rextern int speed;\r' };
  const source = AFTER_TEXT.replace('motor.h', 'wide.h');
  const { project, editor, rename } = await start(t, inUtf16(source, true), { others });
  await until(async () => {
    await editor.request('workspace/symbol', { query: 'speed' });
    return /missing from board \(.*panel\.c is in UTF-16/.test(editor.messages());
  });
  t.is(await rename(), '1:36');
  t.is(await rename('fresh', 'wide.h'), '2:36');
  t.is(await rename('fresh', 'old.h'), '1:11');
  t.regex(await rename('twice'), /conflict/);
  fs.writeFileSync(project.path('panel.c'), inUtf16(source, false));
  t.regex(await rename(), /cannot edit panel\.c/);
});

test("plain clangd's rename is moved to the editor's columns, or refused", async (t) => {
  const others = { 'motor.h': '\ufeffextern int speed;\n' };
  const options = { settings: 'symbol_scope: current', others };
  const { editor, rename, references } = await start(t, iconv.encode(AFTER_TEXT, 'gbk'), options);
  await until(references);
  t.regex(await rename(), /panel\.c/);
  editor.open('panel.c', AFTER_TEXT);
  await editor.errors('panel.c');
  t.is(await rename(), '1:36');
  t.is(await rename('fresh', 'motor.h'), '0:11');
});

test('a file that cannot be searched stops a rename if a target reads it, and is named otherwise', async (t) => {
  const { project, editor, rename, references } = await start(t, AFTER_TEXT, { others: { 'huge.h': '' } });
  fs.truncateSync(project.path('huge.h'), 65 << 20);
  t.is(await rename(), '1:36');
  t.regex(editor.messages(), /may remain in huge\.h \(larger than/);
  fs.writeFileSync(project.path('panel.c'), Buffer.alloc(100));
  t.regex(await rename(), /cannot search panel\.c \(not text/);
  await references();
  t.regex(editor.messages(), /missing from .*panel\.c \(not text/);
});

test('for the current target alone, a file that clangd cannot read is still renamed in, and named by references', async (t) => {
  const bytes = iconv.encode(AFTER_TEXT, 'utf-16le', { addBOM: true });
  const { editor, rename, references } = await start(t, bytes, { settings: 'symbol_scope: current' });
  t.is(await rename(), '1:36');
  await references();
  await eventually(t, () => editor.messages(), /missing from panel\.c/);
});
