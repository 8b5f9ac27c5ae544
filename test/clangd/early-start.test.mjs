import fs from 'node:fs';
import { LspEditor } from '../helpers/lsp.mjs';
import { eventually, until } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

const FILLERS = Array.from({ length: 5000 }, (_, at) => `unindexed/${at}.c`);

/** Each is a question to a compiler that does not answer until `gate` exists, which holds up the database. */
const GATED = ['z/1.c', 'z/2.c', 'z/3.c', 'z/4.c'];

function largeProject(t, clangd) {
  const project = new Project(t, { clangd, trusted: true }).write({
    '.clangd': 'If: {PathMatch: (unindexed|z)/.*}\nIndex: {Background: Skip}',
    'main.c': 'int far(void);\nenum { $size^SIZE = VALUE };\nint main(void) { return $call^far(); }\n',
    'far.c': 'int far(void) { return VALUE; }\n',
  });
  const gate = project.path('../gate');
  project.program('riscv32-none-elf-gcc', `#!/bin/sh\nuntil [ -e '${gate}' ]; do sleep 0.05; done\nexit 1`);
  project.onCleanup(() => openGate(project));
  return withValue(project, 7);
}

function withValue(project, value) {
  const entry = (file) => ({
    directory: project.root,
    file,
    command: `${GATED.includes(file) ? `riscv32-none-elf-gcc -fabi-version=${file[2]}` : 'cc'} -DVALUE=${value} -c ${file}`,
  });
  return project.entries('build', ['main.c', 'far.c', ...FILLERS, ...GATED].map(entry));
}

const openGate = (project) => project.write({ '../gate': '' });

function targetFolder(project) {
  const [name] = fs.readdirSync(project.path('.clangd-target/targets'));
  return `.clangd-target/targets/${name}`;
}

for (const [label, clangd] of Object.entries(CLANGDS)) {
  test(`${label} clangd: a large target serves a source before it is written, and indexes the rest after`, async (t) => {
    const project = largeProject(t, clangd);
    const editor = await LspEditor.start(project);
    editor.open('main.c');
    t.regex(await editor.hover('main.c', 'size'), /= 7/);
    t.false(project.exists(`${targetFolder(project)}/prepared.json`));
    openGate(project);
    await eventually(t, () => editor.jump('main.c', 'call'), ['far.c']);
    t.is(project.clangds().length, 1);
    t.false(project.exists('../home/.cache/clangd/index'));
  });
}

test('a file that needs the database waits for it', async (t) => {
  const project = largeProject(t).settings('filter: {orphaned: serve}');
  project.write({ 'orphan.h': 'enum { ^SIZE = VALUE };\n' });
  const editor = await LspEditor.start(project);
  editor.open('orphan.h');
  await editor.request('workspace/symbol', { query: 'none' });
  openGate(project);
  await eventually(t, () => editor.hover('orphan.h'), /= 7/);
  t.deepEqual(await editor.errors('orphan.h'), []);
});

test('commands that changed while no editor ran are used at once, and then by a new clangd', async (t) => {
  const project = openGate(largeProject(t));
  await project.cli('sync');
  withValue(project, 8).remove('../gate');
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  t.regex(await editor.hover('main.c', 'size'), /= 8/);
  openGate(project);
  await eventually(t, () => project.clangds().map(({ alive }) => alive), [false, true]);
  editor.open('far.c');
  await eventually(t, () => editor.hover('main.c', 'size'), /= 8/);
});

test('with a written database, one clangd starts and indexes', async (t) => {
  const project = openGate(largeProject(t));
  await project.cli('sync');
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  await eventually(t, () => editor.jump('main.c', 'call'), ['far.c']);
  t.is(project.clangds().length, 1);
});

test('a database that cannot be written is reported, and clangd is not started over and over', async (t) => {
  const project = largeProject(t);
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  await editor.errors('main.c');
  project.write({ [`${targetFolder(project)}/digests.txt/in-the-way`]: '' });
  openGate(project);
  await until(() => /digests\.txt/.test(editor.messages()) && project.running().length === 0);
  t.is(await editor.hover('main.c', 'size'), '');
  t.is(project.clangds().length, 1);
});
