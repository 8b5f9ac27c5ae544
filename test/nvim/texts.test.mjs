import fs from 'node:fs';
import iconv from 'iconv-lite';
import { Nvim } from '../helpers/nvim.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { EDITORS, NEWEST_EDITOR } from '../helpers/tools.mjs';

const user = (comment, name, end = '\n') =>
  [
    '#include "motor.h"',
    `// ${comment}`,
    `static int f(void) { /* ${comment} */ return ${name} + 1; }`,
    '',
  ].join(end);

/** Each file's bytes, for a name. */
const USERS = {
  'gbk.c': (name) => iconv.encode(user('电机速度', name, '\r\n'), 'gbk'),
  'sjis.c': (name) => iconv.encode(user('速度の表', name), 'cp932'),
  'wide.c': (name) => iconv.encode(user('😀', name, '\r\n'), 'utf-16le', { addBOM: true }),
  'mark.c': (name) => Buffer.from(`\ufeffextern int ${name}; /* é */ int *p = &${name};\n`),
  'mac.c': (name) => Buffer.from(user('old', name, '\r')),
};

async function start(t, { nvim, clangd }, users = {}, init = '') {
  const sources = ['motor.c', ...Object.keys(users)];
  const project = new Project(t, { clangd })
    .write({ 'motor.h': 'extern int speed;\n', 'motor.c': '#include "motor.h"\nint speed;\n' })
    .database('build/board', 'cc -DBOARD', sources)
    .database('build/host', 'cc', ['motor.c'])
    .settings('default_target: host\nsource_encoding: { sjis.c: cp932 }');
  for (const [file, bytesFor] of Object.entries(users)) {
    fs.writeFileSync(project.path(file), bytesFor('speed'));
  }
  const editor = await Nvim.start(project, { nvim, files: ['motor.c'], init });
  await editor.settled();
  return { project, editor };
}

/** Renames the word under the cursor, and returns the refusal if there is one. */
function rename(editor, newName) {
  return editor.lua(
    `local client = vim.lsp.get_clients({ bufnr = 0 })[1]
    local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
    params.newName = ...
    local answer = vim.lsp.buf_request_sync(0, 'textDocument/rename', params, 60000)[client.id]
    if answer.error then return answer.error.message end
    vim.lsp.util.apply_workspace_edit(answer.result, client.offset_encoding)
    return 'renamed'`,
    newName,
  );
}

for (const setup of EDITORS) {
  test(`${setup.label}: a rename changes only the name, however Neovim decodes the files`, async (t) => {
    const { project, editor } = await start(t, setup, USERS, 'vim.opt.shortmess:append("F")');
    await editor.find('speed');
    t.regex(await rename(editor, 'fresh'), /mac\.c .*'fileformats'/);
    await editor.command('set fileformats+=mac fileencodings=ucs-bom,utf-8');
    t.regex(await rename(editor, 'fresh'), /gbk\.c.*'fileencodings'/);
    await editor.command('set fileencodings&');
    t.is(await rename(editor, 'fresh'), 'renamed');
    // This one starts in a modified buffer that shows Shift JIS as Latin-1.
    await editor.command('ClangdTarget set board');
    await editor.edit('sjis.c');
    await eventually(t, async () => (await editor.attached()).includes('sjis.c'), true);
    await editor.find('fresh');
    t.is(await rename(editor, 'pace'), 'renamed');
    await editor.command('silent wall');
    for (const [file, bytesFor] of Object.entries(USERS)) {
      t.deepEqual(fs.readFileSync(project.path(file)), bytesFor('pace'), file);
    }
  });

  test(`${setup.label}: a hidden buffer gives way to the disk, and a rename reloads it if 'autoread' allows`, async (t) => {
    const { project, editor } = await start(t, setup, {}, 'vim.o.autoread = false');
    await editor.edit('motor.h');
    await editor.hover('speed');
    await editor.edit('motor.c');
    project.write({ 'motor.h': '\nextern long speed;\n' });
    await eventually(t, () => editor.diagnostics(), /different type/);
    // A new client is given the stale text.
    await editor.lua('vim.lsp.buf_detach_client(vim.fn.bufnr("motor.h"), vim.lsp.get_clients()[1].id)');
    await editor.lua('require("clangd-target.lsp.clients").sync()');
    await editor.command('%s/int/long/');
    await eventually(t, () => editor.diagnostics(), '');

    await editor.find('speed');
    t.regex(await rename(editor, 'fresh'), /motor\.h \(it has changed on disk/);
    await editor.command('set autoread');
    t.is(await rename(editor, 'fresh'), 'renamed');
    await editor.command('silent wall');
    t.is(project.read('motor.h'), '\nextern long fresh;\n');
  });
}

test('a rename goes by the buffer of an assembly file, and reloads a stale one', async (t) => {
  const { project, editor } = await start(t, NEWEST_EDITOR, { 'start.S': (name) => `.quad ${name}\n` });
  await editor.lua('vim.fn.bufload(vim.fn.bufadd("start.S"))');
  project.write({ 'start.S': '.data\n.quad speed\n' });
  await editor.find('speed');
  t.is(await rename(editor, 'fresh'), 'renamed');
  t.is(await rename(editor, 'pace'), 'renamed');
  await editor.command('silent wall');
  t.is(project.read('start.S'), '.data\n.quad pace\n');
});
