import fs from 'node:fs';
import { LspEditor } from '../helpers/lsp.mjs';
import { eventually, until } from '../helpers/poll.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { slowTest, test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

const ONLY_ON = (macro) =>
  `#include "board.h"\n#ifdef ${macro}\nint x = on_${macro};\n#endif\nint f(void) { return $call^board_init() + $width^WIDTH; }\n`;

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`a switch changes diagnostics, hover and jumps, unsaved edits included, on the ${age} clangd`, async (t) => {
    const editor = await LspEditor.start(twoBoards(t, { clangd }));
    editor.open('main.c');
    editor.type('main.c', ONLY_ON('HOST'));
    await eventually(t, () => editor.problems('main.c'), /on_HOST/);
    await eventually(t, () => editor.jump('main.c', 'call'), ['host.c']);

    await editor.command('set', 'arm');
    t.is(editor.problems('main.c'), '');
    t.regex(await editor.hover('main.c', 'width'), /Value = `?32/);
    await eventually(t, () => editor.jump('main.c', 'call'), ['arm_only.c']);
    await until(
      () =>
        editor.paramsOf('workspace/semanticTokens/refresh').length &&
        editor.paramsOf('workspace/inlayHint/refresh').length,
    );
    t.regex(editor.messages(), /target arm/);
  });

  test(`edits in UTF-8 positions are replayed exactly, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd });
    const editor = await LspEditor.start(project, {
      params: { capabilities: { offsetEncoding: ['utf-8', 'utf-16'] } },
    });
    t.like(editor.initialized, { offsetEncoding: 'utf-8', capabilities: { positionEncoding: 'utf-8' } });
    editor.open('main.c', '/* é😀 */ int a;\r\n');
    const at = (character) => ({ line: 0, character });
    editor.change('main.c', [{ range: { start: at(17), end: at(18) }, text: 'b = nope' }]);
    await editor.command('set', 'arm');
    await editor.errors('main.c');
    t.is(editor.diagnostics('main.c')[0].range.start.character, 21);
    t.true(project.sentTo('arm').includes(JSON.stringify('/* é😀 */ int b = nope;\r\n')));
  });
}

slowTest("the user's binary, flags, environment and options are kept", async (t) => {
  const project = twoBoards(t, { clangd: CLANGDS.oldest, trusted: true }).database(
    'build/host',
    'arm-none-eabi-gcc',
    ['main.c', 'host.c', 'sim.c'],
  );
  project.env.MARK = 'mine';
  const flags = [
    '-j=1',
    '--compile-commands-dir',
    'elsewhere',
    '--query-driver=/my/gcc',
    '--function-arg-placeholders',
  ];
  const initializationOptions = { clangdFileStatus: true, compilationDatabasePath: 'elsewhere' };
  await LspEditor.start(project, {
    args: ['--clangd', `${project.bin}/clangd`, '--', ...flags],
    params: { initializationOptions },
  });
  const [{ args, messages }] = await until(
    () => project.clangds(),
    ([first]) => first?.messages.length,
  );
  t.deepEqual(args, [
    '-j=1',
    '--query-driver=/my/gcc',
    '--function-arg-placeholders=true',
    `--compile-commands-dir=${fs.realpathSync(project.path('.clangd-target/current'))}`,
    '--use-dirty-headers',
    '--limit-references=0',
    '--query-driver=/usr/bin/arm-none-eabi-gcc',
    'MARK=mine',
  ]);
  t.deepEqual(messages[0].params.initializationOptions, { clangdFileStatus: true });
});

test('a request that is pending at a switch is settled', async (t) => {
  const project = twoBoards(t);
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  await editor.errors('main.c');
  const [{ pid }] = project.clangds();
  process.kill(pid, 'SIGSTOP');
  const pending = t.throwsAsync(editor.at('hover', 'main.c', 'width'), { code: -32801 });
  await editor.command('set', 'arm');
  await pending;
  process.kill(pid, 'SIGCONT');
});

test('a warm clangd is reused, catches up first, and the least recently used one goes', async (t) => {
  const project = twoBoards(t).database('build/avr', 'cc', ['main.c']);
  const editor = await LspEditor.start(project);
  editor.open('main.c', 'int x = stale;');
  await eventually(t, () => editor.problems('main.c'), /stale/);
  await editor.command('set', 'arm');
  editor.type('main.c', ONLY_ON('HOST'));
  await editor.errors('main.c');

  editor.heard.length = 0;
  await editor.command('set', 'host');
  t.regex(await editor.hover('main.c', 'width'), /Value = `?64/);
  await eventually(t, () => editor.problems('main.c'), /on_HOST/);
  t.notRegex(JSON.stringify(editor.heard), /stale/);
  t.is(project.clangds().length, 2);

  await editor.command('set', 'avr');
  await eventually(t, () => project.running(), ['avr', 'host']);
  project.settings('warm_targets: 0');
  await eventually(t, () => project.running(), ['avr']);
});

test('a warm clangd sees a header that was saved while it was idle', async (t) => {
  const project = twoBoards(t).write({ 'board.h': '#error old\n' });
  const editor = await LspEditor.start(project);
  editor.open('main.c', '#include "board.h"\n');
  await eventually(t, () => editor.problems('main.c'), /old/);
  await editor.command('set', 'arm');
  project.write({ 'board.h': '#error newer\n' });
  editor.notify('textDocument/didSave', { textDocument: { uri: project.uri('board.h') } });
  await editor.command('set', 'host');
  t.notRegex(editor.problems('main.c') ?? '', /old/);
  await eventually(t, () => editor.problems('main.c'), /newer/);
});

slowTest("a target's own clangd needs trust, and its tokens mean the same to the editor", async (t) => {
  const project = twoBoards(t).write({
    'main.c': 'struct S { int f; };\nstatic const int v = 1;\nint g(struct S s) { return s.f + v; }',
  });
  project.settings(`target_overrides: {arm: {clangd: ${CLANGDS.oldest}}}`);
  const editor = await LspEditor.start(project, {
    answers: { 'window/showMessageRequest': ({ actions }) => actions[0] },
  });
  const { legend } = editor.initialized.capabilities.semanticTokensProvider;
  const textDocument = { uri: project.uri('main.c') };
  const read = ({ data }) =>
    data.flatMap((type, at) =>
      at % 5 === 3 && legend.tokenTypes[type] !== 'operator'
        ? `${legend.tokenTypes[type]} ${Boolean(data[at + 1] & (1 << legend.tokenModifiers.indexOf('readonly')))}`
        : [],
    );
  editor.open('main.c');
  const first = await editor.request('textDocument/semanticTokens/full', { textDocument });
  await editor.command('set', 'arm');
  await until(
    async () =>
      (await project.json('doctor')).some(({ message }) => message.startsWith(CLANGDS.oldest)) &&
      !project.running().includes('arm'),
  );
  t.true(editor.paramsOf('window/showMessageRequest')[0].message.includes(CLANGDS.oldest));
  const second = await until(() =>
    editor
      .request('textDocument/semanticTokens/full/delta', { textDocument, previousResultId: first.resultId })
      .catch(() => {}),
  );
  t.deepEqual(read(second), read(first));
});

test("clangd's own features and unknown messages pass, after a switch too", async (t) => {
  const project = twoBoards(t).write({
    'main.c': '#ifdef ARM\nint on;\n#else\nint off;\n#endif\nint ^shared;',
  });
  const editor = await LspEditor.start(project, {
    params: { initializationOptions: { clangdFileStatus: true } },
  });
  const textDocument = { uri: project.uri('main.c') };
  editor.open('main.c');
  for (const [target, skipped] of [
    ['host', 1],
    ['arm', 3],
    ['host', 1],
  ]) {
    await editor.command('set', target);
    await eventually(
      t,
      () =>
        editor
          .paramsOf('textDocument/inactiveRegions')
          .at(-1)
          ?.regions.map(({ start }) => start.line),
      [skipped],
    );
    t.like(await editor.at('symbolInfo', 'main.c'), { 0: { name: 'shared' } });
    t.like(await editor.request('textDocument/ast', { textDocument }), { kind: 'TranslationUnit' });
    t.true((await editor.request('$/memoryUsage'))._total > 0);
  }
  t.truthy(editor.paramsOf('textDocument/clangd.fileStatus').length);
  await t.throwsAsync(editor.request('future/request', {}), { code: -32601 });
  editor.notify('future/notification', { a: 1 });
  await eventually(t, () => project.sentTo('host'), /"future\/notification","params":\{"a":1\}/);
});

test('a file that is no longer served loses its dimming and hints, and gets them back', async (t) => {
  const project = twoBoards(t).write({ 'host.c': '#ifdef ARM\nint on;\n#endif\n' });
  const editor = await LspEditor.start(project);
  const dimmed = () => editor.paramsOf('textDocument/inactiveRegions').at(-1)?.regions.length;
  editor.open('host.c');
  await eventually(t, dimmed, 1);
  await editor.command('set', 'arm');
  await eventually(t, dimmed, 0);
  await until(() => editor.paramsOf('workspace/inlayHint/refresh').length);
  await editor.command('set', 'host');
  await eventually(t, dimmed, 1);
});

test('with no database clangd runs as it would without us, and one line says how to make one', async (t) => {
  const project = new Project(t).write({
    'a.c': 'int x = nope;',
    'CMakeLists.txt': '',
  });
  const editor = await LspEditor.start(project, { args: ['--', '-j=1'] });
  editor.open('a.c');
  t.deepEqual(await editor.errors('a.c'), ["Use of undeclared identifier 'nope'"]);
  t.deepEqual(
    project.clangds().map(({ args }) => args),
    [['-j=1', 'MARK=']],
  );
  t.regex(
    editor.messages(),
    /^clangd-target: `clangd-target set build` configures it: no compile database in \S+$/,
  );
  await editor.request('shutdown');
  editor.notify('exit');
  t.deepEqual(await editor.exited, [0, null]);
});
