import fc from 'fast-check';
import { Nvim } from '../helpers/nvim.mjs';
import { eventually, until } from '../helpers/poll.mjs';
import { twoBoards } from '../helpers/project.mjs';
import { replay } from '../helpers/replay.mjs';
import { test } from '../helpers/test.mjs';
import { EDITORS, REPOSITORY } from '../helpers/tools.mjs';

const FILES = ['main.c', 'host.c', 'sim.c', 'arm_only.c', 'orphan.c'];

const step = fc.record({
  file: fc.constantFrom(...FILES),
  command: fc.constantFrom(
    'normal! oint a;',
    'normal! ggAé😀',
    'normal! Gdd',
    'normal! ggJ',
    'silent! %s/int/long\\r/g',
    'silent! undo',
    'silent! edit!',
    'silent! bunload!',
    'ClangdTarget toggle',
    'ClangdTarget set arm',
    'ClangdTarget set host',
  ),
  waits: fc.boolean(),
});

/** The text of each buffer that has a client, beside the text that the current target's clangd has. */
async function bothTexts(editor, project) {
  const { target, texts } = await editor.lua(`
    local texts, target = {}, require('clangd-target').status(0).target
    for _, bufnr in ipairs(vim.api.nvim_list_bufs()) do
      if vim.lsp.get_clients({ bufnr = bufnr, name = 'clangd' })[1] then
        local lines = vim.api.nvim_buf_get_lines(bufnr, 0, -1, true)
        texts[vim.fs.basename(vim.fn.bufname(bufnr))] = table.concat(lines, '\\n') .. '\\n'
      end
    end
    return { target = target, texts = texts }`);
  const clangd = project.clangds().find((each) => each.alive && each.target === target);
  return { buffers: texts, clangd: replay(clangd?.messages ?? [], project) };
}

async function assertSameTexts(t, editor, project) {
  const sorted = (texts) => JSON.stringify(Object.entries(texts).sort());
  const { buffers, clangd } = await until(
    () => bothTexts(editor, project),
    (texts) => 'main.c' in texts.buffers && sorted(texts.buffers) === sorted(texts.clangd),
  );
  t.deepEqual(clangd, buffers);
}

async function editWhileDropped(t, editor) {
  await editor.command('ClangdTarget set arm');
  await eventually(t, () => editor.attached(), []);
  await editor.command('normal! ggOint   while_dropped;');
  await editor.command('ClangdTarget set host');
  await eventually(t, () => editor.attached(), ['sim.c']);
  await editor.command('normal! ggOint   afterwards;');
}

for (const { label, nvim, clangd } of EDITORS) {
  for (const seed of [1, 2]) {
    test(`${label}: a random run with seed ${seed} leaves clangd with exactly the buffers' text`, async (t) => {
      const project = twoBoards(t, { clangd }).settings(`warm_targets: ${seed % 2}`);
      const editor = await Nvim.start(project, { nvim, init: 'vim.o.report = 9999' });
      const show = (file) => editor.command(`silent hide buffer ${buffers[file]}`);
      const buffers = {};
      for (const file of FILES) buffers[file] = await editor.lua('return vim.fn.bufadd(...)', file);

      for (const { file, command, waits } of fc.sample(step, { seed, numRuns: 150 })) {
        if (file === 'main.c' && command.endsWith('toggle')) continue;
        await show(file);
        if (waits) await editor.settled();
        await editor.command(command);
      }
      for (const target of ['arm', 'host']) {
        await editor.command(`ClangdTarget set ${target}`);
        for (const file of FILES) {
          await show(file);
          await until(async () => (await editor.settled()).target === target);
          await editor.append(`int last_${target};`);
        }
        await assertSameTexts(t, editor, project);
      }
    });
  }

  test(`${label}: edits arrive after a buffer was read again while clangd started`, async (t) => {
    const project = twoBoards(t, { clangd });
    const hold = project.path('../hold');
    project.write({ [hold]: '' }).onCleanup(() => project.remove(hold));
    const recorder = project.program('recorder', project.read('../bin/clangd'));
    const held = `case "$*" in *--use-dirty-headers*) while [ -e ${hold} ]; do sleep 0.05; done;; esac`;
    project.program('clangd', `#!/bin/sh\n${held}\nexec ${recorder} "$@"`);
    const editor = await Nvim.start(project, { nvim, files: ['arm_only.c'] });
    await eventually(t, () => editor.lua('return #vim.lsp.get_clients({ bufnr = 0 })'), 1);
    await editor.command('edit main.c');
    const starting = 'return #vim.lsp.get_clients({ bufnr = 0, _uninitialized = true })';
    await eventually(t, () => editor.lua(starting), 1);
    await editor.command('edit!');
    project.remove(hold);
    await editor.settled();
    await editor.append('int afterwards;');
    await assertSameTexts(t, editor, project);
  });

  test(`${label}: a source loses the errors of a header's edit that is undone or thrown away`, async (t) => {
    const editor = await Nvim.start(twoBoards(t, { clangd }), { nvim, files: ['main.c'] });
    const errorsInMain = () => editor.lua('return #vim.diagnostic.get(vim.fn.bufnr("main.c"))');
    for (const discard of ['undo', 'edit!', 'bdelete!']) {
      await editor.edit('board.h');
      await editor.command('normal! Gonope x;');
      await editor.hover('board_init');
      await editor.edit('main.c');
      await editor.append('');
      await eventually(t, errorsInMain, 1);
      await editor.edit('board.h');
      await editor.command(`silent ${discard}`);
      await eventually(t, errorsInMain, 0);
    }
  });

  test(`${label}: formatting is right after an edit while the buffer was dropped`, async (t) => {
    const editor = await Nvim.start(twoBoards(t, { clangd }), { nvim, files: ['sim.c'] });
    await editor.settled();
    await editWhileDropped(t, editor);
    await editor.lua('vim.lsp.buf.format({ timeout_ms = 30000 })');
    t.is(await editor.text(), 'int afterwards;\nint while_dropped;\nint sim;');
  });

  test(`${label}: so it is in a buffer that had a client before the plugin loaded`, async (t) => {
    const editor = await Nvim.start(twoBoards(t, { clangd }), { nvim, files: ['sim.c'], plugin: null });
    await editor.lua(`vim.lsp.start({ name = 'clangd', cmd = { 'clangd' } })`);
    await eventually(t, () => editor.attached(), ['sim.c']);
    await editor.lua('vim.opt.rtp:prepend(...) vim.cmd.runtime("plugin/clangd-target.lua")', REPOSITORY);
    await editor.settled();
    await editWhileDropped(t, editor);
    await editor.lua('vim.lsp.buf.format({ timeout_ms = 30000 })');
    t.is(await editor.text(), 'int afterwards;\nint while_dropped;\nint sim;');
  });
}
