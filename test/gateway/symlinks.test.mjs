import fs from 'node:fs';
import { LspEditor } from '../helpers/lsp.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`under a linked root, jumps keep the user's spelling whichever the database has, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd }).link('../link', 'proj');
    project.database('build/arm', 'cc -DARM', ['../link/main.c', '../link/arm_only.c']);
    const editor = await LspEditor.start(project, { root: project.path('../link') });
    const [file, point] = ['../link/main.c', project.marks['main.c'].point('call')];
    editor.open(file);
    await eventually(t, () => editor.jump(file, point), ['../link/host.c']);
    await editor.command('set', 'arm');
    await eventually(t, () => editor.jump(file, point), ['../link/arm_only.c']);
    t.deepEqual(await editor.errors(file), []);
  });

  test(`a linked build folder and linked sources are opened by their links, on the ${age} clangd`, async (t) => {
    const project = new Project(t, { clangd })
      .write({
        'main.c':
          'int made(void), one(void), many(void);\nint main(void) { return $made^made() + $one^one() + $many^many(); }',
        'local.h': 'enum { LOCAL };',
        '../disk/made.c': 'int made(void) { return 0; }',
        '../pool/first.c': '#include "local.h"\nint one(void) { return LOCAL; }',
        '../vendor/many.c': 'int many(void) { return 0; }',
      })
      .link('build', '../disk')
      .link('one.c', '../pool/first.c')
      .link('vendor', '../vendor');
    project.entries(
      'build',
      ['main.c', 'build/made.c', 'one.c', 'vendor/many.c'].map((file) => ({
        directory: project.root,
        file,
        command: `cc -c ${file}`,
      })),
    );
    const editor = await LspEditor.start(project);
    editor.open('main.c');
    await eventually(t, () => editor.jump('main.c', 'made'), ['build/made.c']);
    await eventually(t, () => editor.jump('main.c', 'one'), ['one.c']);
    await eventually(t, () => editor.jump('main.c', 'many'), ['vendor/many.c']);
    editor.open('one.c');
    t.deepEqual(await editor.errors('one.c'), []);
  });
}

test('a rename and a check follow a link that has just been pointed at another source', async (t) => {
  const project = new Project(t)
    .write({
      'main.c': 'int ^speed;\n',
      'v1/port.c': '',
      'v2/port.c': 'extern int speed;\nint *port = &speed;\n',
    })
    .link('src/port.c', '../v1/port.c')
    .database('build/a', 'cc', ['main.c', 'src/port.c']);
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  await editor.errors('main.c');
  await project.sh('ln -sfn ../v2/port.c src/port.c');
  const { changes } = await editor.at('rename', 'main.c', '', { newName: 'pace' });
  t.deepEqual(
    Object.keys(changes)
      .map((uri) => editor.relative(uri))
      .sort(),
    ['main.c', 'v2/port.c'],
  );
  await project.sh('ln -sfn ../v1/port.c src/port.c');
  t.like(await editor.command('check', { uri: editor.uri('v1/port.c') }), { targets: ['a'], findings: [] });
});

for (const [link, destination] of [
  ['include/drivers/uart.h', '../../drivers/uart.h'],
  ['include/drivers', '../drivers'],
]) {
  test(`a header behind the link ${link} is renamed, and checked with its unsaved text`, async (t) => {
    const project = new Project(t)
      .write({
        'drivers/uart.h': 'void uart_init(void);\n',
        'main.c': '#include <drivers/uart.h>\nint main(void) { ^uart_init(); }\n',
      })
      .link(link, destination)
      .database('build/a', 'cc -I../../include', ['main.c']);
    const editor = await LspEditor.start(project);
    editor.open('main.c');
    const { changes } = await editor.at('rename', 'main.c', '', { newName: 'uart_open' });
    const edited = Object.keys(changes).map((uri) => fs.realpathSync(new URL(uri)));
    t.deepEqual(edited.sort(), [project.path('drivers/uart.h'), project.path('main.c')]);

    editor.open('drivers/uart.h', 'void uart_init(int baud);\n');
    const { findings } = await editor.command('check', { uri: editor.uri('main.c') });
    t.like(findings, [{ line: 2, severity: 'error' }]);
  });
}
