import { LspEditor } from '../helpers/lsp.mjs';
import { eventually, until } from '../helpers/poll.mjs';
import { example, twoBoards } from '../helpers/project.mjs';
import { slowTest, test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

const START = { line: 0, character: 4 };

const actionsOn = (editor, file) =>
  editor.request('textDocument/codeAction', {
    textDocument: { uri: editor.uri(file) },
    range: { start: START, end: START },
    context: { diagnostics: [] },
  });

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`a dropped file causes no message to the ${age} clangd, and gets empty answers`, async (t) => {
    const project = twoBoards(t, { clangd }).write({ '../proj2/near.c': '' });
    const editor = await LspEditor.start(project);
    for (const file of [
      'arm_only.c',
      'orphan.c',
      '../stray/stray.c',
      '../proj2/near.c',
      `fugitive://${project.root}/.git//0/main.c`,
    ]) {
      editor.open(file, 'int secret;');
      editor.change(file, [{ text: 'int secret2;' }]);
      editor.notify('textDocument/didSave', { textDocument: { uri: editor.uri(file) } });
      editor.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: editor.uri(file), type: 2 }] });
      t.is(await editor.at('hover', file, START), null);
      t.is(await editor.request('textDocument/switchSourceHeader', { uri: editor.uri(file) }), null);
      t.regex(editor.problems(file), /^Not served: /);
      t.is(await editor.at('rename', file, START, { newName: 'other' }), null);
      t.regex(editor.messages(), /nothing was renamed, because this file is not served/);
      editor.close(file);
    }
    editor.open('main.c');
    await eventually(t, () => project.sentTo(), /main\.c/);
    t.notRegex(project.sentTo(), /secret|arm_only|orphan|stray|near|fugitive/);
  });

  test(`awkward names work on the ${age} clangd`, async (t) => {
    const file = 'sub dir/100% #1 é+?.c';
    const project = twoBoards(t, { clangd, name: 'my pröj #2 %20' })
      .write({ [file]: 'int x = FLAG + nope;' })
      .database('build/a b%', 'cc -DFLAG', [file]);
    const editor = await LspEditor.start(project);
    editor.open(file);
    await eventually(t, () => editor.problems(file), /built for a b%/);
    await editor.command('set', 'a b%');
    await eventually(t, () => editor.problems(file), "Use of undeclared identifier 'nope'");
  });
}

test('a jump into a header on no known path stays on the same clangd', async (t) => {
  const project = twoBoards(t).write({
    '../sdk/hal.h': 'int hal(void);',
    'main.c': '#include "../sdk/hal.h"\nint main(void) { return ^hal(); }',
  });
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  t.deepEqual(await editor.jump('main.c'), ['../sdk/hal.h']);
  editor.open('../sdk/hal.h');
  t.regex(await editor.hover('../sdk/hal.h', START), /hal/);
  t.is(project.clangds().length, 1);
});

test('code actions switch the target or serve the file', async (t) => {
  const editor = await LspEditor.start(twoBoards(t));
  t.true(editor.initialized.capabilities.executeCommandProvider.commands.includes('clangd-target.set'));
  editor.open('arm_only.c');
  editor.open('orphan.c');
  const actions = await actionsOn(editor, 'arm_only.c');
  t.deepEqual(
    actions.map(({ title }) => title),
    ['Switch to target arm', 'Serve this file'],
  );
  await editor.request('workspace/executeCommand', actions[0].command);
  t.regex(await editor.hover('arm_only.c', 'name'), /board_init/);
  t.is(editor.problems('arm_only.c'), '');
  t.like((await actionsOn(editor, 'arm_only.c')).at(-1), { title: 'Switch to target host' });
  await editor.request('workspace/executeCommand', (await actionsOn(editor, 'orphan.c'))[0].command);
  t.regex(await editor.hover('orphan.c', START), /orphan/);
});

test('a file that no target builds offers the presets that are not configured', async (t) => {
  const project = await example(t, { trusted: true });
  await project.sh('rm -r build/arm');
  const editor = await LspEditor.start(project);
  const file = 'src/board/arm/board.cpp';
  editor.open(file);
  const actions = await actionsOn(editor, file);
  t.deepEqual(
    actions.map(({ title, kind }) => [title, kind]),
    [
      ['Configure target arm', 'quickfix'],
      ['Serve this file', 'quickfix'],
    ],
  );
  await editor.request('workspace/executeCommand', actions[0].command);
  await eventually(t, () => editor.hover(file, { line: 7, character: 15 }), /read_temperature/);
});

test('jumps stop leading into a foreign source once it is dropped again', async (t) => {
  const project = twoBoards(t);
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  editor.open('arm_only.c');
  await editor.command('toggle', { uri: project.uri('arm_only.c') });
  await editor.errors('arm_only.c');
  await editor.command('toggle', { uri: project.uri('arm_only.c') });
  await eventually(t, () => editor.jump('main.c', 'call'), ['host.c']);
});

test('workspace folders come and go, each with its own clangd', async (t) => {
  const project = twoBoards(t).database('../stray/build', 'cc', ['../stray/stray.c']);
  const editor = await LspEditor.start(project);
  const change = (key) =>
    editor.notify('workspace/didChangeWorkspaceFolders', {
      event: { added: [], removed: [], [key]: [{ uri: project.uri('../stray'), name: 's' }] },
    });
  editor.open('../stray/stray.c');
  await eventually(t, () => editor.problems('../stray/stray.c'), /outside the open folders/);
  change('added');
  await eventually(t, () => editor.hover('../stray/stray.c', START), /stray/);
  t.deepEqual(project.running(), ['build', 'host']);
  change('removed');
  await eventually(t, () => editor.problems('../stray/stray.c'), /outside the open folders/);
  await eventually(t, () => project.running(), ['host']);
});

test("filter.inactive: follow serves a file from its own target's clangd alone", async (t) => {
  const project = twoBoards(t)
    .write({ 'arm_only.c': '#include "board.h"\nint w = ^WIDTH;' })
    .settings('filter: {inactive: follow}');
  const editor = await LspEditor.start(project);
  editor.open('arm_only.c');
  editor.open('main.c');
  t.regex(await editor.hover('arm_only.c'), /Value = `?32/);
  t.regex(await editor.hover('main.c', 'width'), /Value = `?64/);
  t.notRegex(project.sentTo('host'), /arm_only/);
});

slowTest('trust is asked for when a target needs it, once, and again when the list grows', async (t) => {
  const project = twoBoards(t)
    .write({ 'main.c': '#include <stdio.h>\n' })
    .database('build/arm', 'arm-none-eabi-gcc', ['main.c']);
  const editor = await LspEditor.start(project, {
    answers: { 'window/showMessageRequest': ({ actions }) => actions[0] },
  });
  const questions = () =>
    editor.paramsOf('window/showMessageRequest').map(({ message }) => message.split('? ')[1]);
  editor.open('main.c');
  await editor.errors('main.c');
  t.deepEqual(questions(), []);
  await editor.command('set', 'arm');
  await until(() => project.clangds().at(-1).args.includes('--query-driver=/usr/bin/arm-none-eabi-gcc'));
  await eventually(t, () => editor.problems('main.c'), /^$|not used directly/);
  project.database('build/arm', 'aarch64-linux-gnu-gcc', ['main.c']);
  await eventually(t, questions, ['/usr/bin/arm-none-eabi-gcc', '/usr/bin/aarch64-linux-gnu-gcc']);
});

test('an editor whose prompts take keys is told how to trust, and is not asked', async (t) => {
  const project = twoBoards(t).database('build/host', 'arm-none-eabi-gcc', ['main.c', 'host.c', 'sim.c']);
  for (const name of ['Eglot', 'Neovim', 'helix']) {
    const editor = await LspEditor.start(project, { params: { clientInfo: { name } } });
    await eventually(t, () => editor.messages(), /run `clangd-target trust` to allow \S+arm-none-eabi-gcc/);
    t.deepEqual(editor.paramsOf('window/showMessageRequest'), []);
  }
  const editor = await LspEditor.start(project, { params: { clientInfo: { name: 'Visual Studio Code' } } });
  await eventually(t, () => editor.paramsOf('window/showMessageRequest').length, 1);
});
