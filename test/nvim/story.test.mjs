import { Nvim } from '../helpers/nvim.mjs';
import { eventually } from '../helpers/poll.mjs';
import { example, twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { EDITORS, NEWEST_EDITOR, REPOSITORY } from '../helpers/tools.mjs';

const OTHER_SERVER = `
vim.api.nvim_create_autocmd('FileType', { pattern = 'c', callback = function()
  vim.lsp.start({ name = 'other', cmd = function()
    return {
      request = function(method, _, done) done(nil, method == 'initialize' and { capabilities = {} } or nil); return true, 1 end,
      notify = function() return true end, is_closing = function() return false end, terminate = function() end,
    }
  end, root_dir = '/' })
end })`;

for (const { label, nvim, clangd } of EDITORS) {
  test(`${label}: the example, from no configuration to a switch`, async (t) => {
    const project = (await example(t, { clangd })).write({ '../stray.cpp': 'int stray;' });
    const editor = await Nvim.start(project, { nvim, files: ['src/app/main.cpp'] });
    await eventually(t, () => editor.statusline(), /main\.cpp +host /);
    await eventually(t, () => editor.definition('read_temperature'), /board\/host\/board\.cpp$/);
    const clients = await editor.clientIds();
    for (const file of [
      'src/board/host/room.cpp',
      'src/board/arm/board.cpp',
      'src/legacy/bang_bang.cpp',
      '../stray.cpp',
      'src/app/telemetry.cpp',
    ]) {
      await editor.edit(file);
    }
    t.deepEqual(await editor.attached(), ['main.cpp', 'room.cpp', 'telemetry.cpp']);
    await editor.append('static_assert(sizeof(void*) == 8, "unsaved");');

    await editor.command('ClangdTarget set arm');
    await eventually(t, () => editor.notes(), /lets this project run \/usr\/bin\/arm-none-eabi-g\+\+/);
    await editor.command('ClangdTarget trust');
    await eventually(t, () => editor.diagnostics(), /^[^\n]*unsaved[^\n]*$/);
    await eventually(t, () => editor.hover('kHistoryLength'), /Value = `?8/);
    await eventually(t, () => editor.attached(), ['board.cpp', 'main.cpp', 'telemetry.cpp']);
    t.like(await editor.edit('src/app/main.cpp'), {
      target: 'arm',
      status: 'active',
      served: true,
      refresh: 'idle',
    });
    await eventually(t, () => editor.definition('read_temperature'), /board\/arm\/board\.cpp$/);
    t.deepEqual(await editor.clientIds(), clients);
    t.notRegex(project.sentTo('host'), /board\/arm|legacy|stray/);
    t.notRegex(project.sentTo('arm'), /board\/host|legacy|stray/);

    await editor.edit('src/app/telemetry.cpp');
    const header = await editor.definition('<array');
    t.like(await editor.edit(header.replace('file://', '')), { status: 'external', served: true });
    t.deepEqual(await editor.clientIds(), clients);
    t.is(await editor.lua('return vim.v.errmsg'), '');
  });

  test(`${label}: buffers follow their names and the working folder, and other servers are left alone`, async (t) => {
    const project = twoBoards(t, { clangd }).database('../stray/build', 'cc', ['../stray/stray.c']);
    const editor = await Nvim.start(project, { nvim, init: OTHER_SERVER });
    t.like(await editor.edit('orphan.c'), { status: 'orphaned' });
    t.like(await editor.edit('fugitive:///x/.git//0/blob.c'), { status: 'outside', served: false });
    t.like(await editor.edit('../stray/stray.c'), { status: 'outside', cure: ':ClangdTarget folder add' });
    t.deepEqual(await editor.attached('other'), ['blob.c', 'orphan.c', 'stray.c']);
    await editor.edit('main.c');
    await editor.command('silent saveas copy.c');
    await eventually(t, () => editor.attached(), ['copy.c']);
    await editor.command('bwipeout main.c | silent file sim.c');
    await eventually(t, () => editor.attached(), ['sim.c']);
    await editor.command('edit! | tabnew | tcd ../stray');
    await eventually(t, () => editor.attached(), ['sim.c', 'stray.c']);
    t.is((await editor.clientIds()).length, 2);
    await editor.command('cd . | tabonly');
    await eventually(t, () => editor.attached(), ['stray.c']);
    await eventually(t, () => project.running(), ['build']);
    t.notRegex(project.sentTo(), /blob|orphan/);
  });

  test(`${label}: a project on the command line is open, and a terminal's choice reaches every editor`, async (t) => {
    const project = twoBoards(t, { clangd });
    const editors = await Promise.all(
      [0, 1].map(() =>
        Nvim.start(project, { nvim, cwd: project.path('../stray'), files: ['../proj/main.c'] }),
      ),
    );
    const targets = () => Promise.all(editors.map(async (editor) => (await editor.status()).target));
    await eventually(t, targets, ['host', 'host']);
    await editors[0].lua(
      '_G.changes = 0; vim.api.nvim_create_autocmd("User", { pattern = "ClangdTargetChanged", command = "lua changes = changes + 1" })',
    );
    await project.cli('set', 'arm');
    await eventually(t, targets, ['arm', 'arm']);
    t.true((await editors[0].lua('return changes')) > 0);
    await editors[1].command('ClangdTarget set host');
    await eventually(t, targets, ['host', 'host']);
    t.deepEqual(await project.json('get'), { name: 'host' });
  });
}

test('rename reaches an unsaved buffer that has no client, and both targets still build', async (t) => {
  const project = await example(t, { trusted: true });
  const editor = await Nvim.start(project);
  await editor.edit('src/board/arm/board.cpp');
  await editor.lua(
    'vim.api.nvim_buf_set_lines(0, 5, 5, true, { "void boot() { log_event(Event::kBoot); }" })',
  );
  await editor.edit('src/app/main.cpp');
  await editor.find('log_event');
  await editor.lua('vim.lsp.buf.rename("record_event")');
  await eventually(t, () => editor.text(), /record_event/);
  await editor.command('silent wall');
  t.is(await project.sh('grep -r log_event src include || true'), '');
  await t.notThrowsAsync(project.sh('cmake --build build/host && cmake --build build/arm'));
});

test('the demo tells its story without a terminal', async (t) => {
  const project = twoBoards(t);
  const { nvim, clangd } = NEWEST_EDITOR;
  const told = await project.sh(`node ${REPOSITORY}/scripts/demo/main.mjs`, {
    env: { NVIM_NEW: nvim, CLANGD_NEW: clangd },
  });
  t.regex(
    told,
    /target: host\n.*: 64\n.*host\/board.cpp[^]*target: arm\n.*: 8\n.*arm\/board.cpp[^]*\[arm\] Static.assert[^]*arm still builds/,
  );
  t.false(project.exists('../home/.local'));
});

test("a terminal does not undo what an editor's own settings made", async (t) => {
  const project = twoBoards(t);
  const init =
    'require("clangd-target").setup({ target_overrides = { host = { add_flags = { "-DARM" } } } })';
  const editor = await Nvim.start(project, { init, files: ['main.c'] });
  await eventually(t, () => editor.hover('WIDTH'), /Value = `?32/);
  await project.cli('sync');
  const folder = project.clangds()[0].args[0].split('=')[1];
  t.true(project.read(`${folder}/compile_commands.json`).includes('-DARM'));
});
