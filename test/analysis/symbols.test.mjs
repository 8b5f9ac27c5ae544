import { CancellationTokenSource } from 'vscode-jsonrpc/node';
import { LspEditor } from '../helpers/lsp.mjs';
import { eventually, until } from '../helpers/poll.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

const SOURCES = {
  'board.h': 'void [[tick]](void);\n',
  'main.c':
    '#include "board.h"\nvoid [[tick]](void) {}\nint main(void) {\n  int $local^n = 0;\n#ifdef ARM\n  $skipped^[[tick]](); n++;\n#else\n  [[tick]]();\n#endif\n}\n',
  'host.c': '#include "board.h"\nvoid on_host(void) { ^[[tick]](); }\n',
  'arm_only.c': '#include "board.h"\nvoid on_arm(void) { [[tick]](); }\n',
};

const place = (file, { start }) => `${file}:${start.line}:${start.character}`;
const marked = (project) =>
  Object.keys(SOURCES)
    .flatMap((file) => project.marks[file].ranges.map(({ range }) => place(file, range)))
    .sort();
const edited = (editor, { changes }) =>
  Object.entries(changes)
    .flatMap(([uri, edits]) => edits.map(({ range }) => place(editor.relative(uri), range)))
    .sort();
const references = async (editor, file, point) =>
  (await editor.at('references', file, point, { context: { includeDeclaration: true } }))
    .map(({ uri, range }) => place(editor.relative(uri), range))
    .sort();

async function opened(project, options) {
  const editor = await LspEditor.start(project.write(SOURCES), options);
  for (const file of ['main.c', 'host.c']) editor.open(file);
  return editor;
}

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`rename covers every target, from a file or a branch that one lacks, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd });
    const editor = await opened(project);
    editor.open('arm_only.c');
    editor.type('arm_only.c', `\n\n${SOURCES['arm_only.c']}`);
    t.deepEqual(
      edited(editor, await editor.at('rename', 'host.c', '', { newName: 'tock' })),
      marked(project),
    );
    t.truthy(await editor.at('prepareRename', 'main.c', 'skipped'));
    t.deepEqual(
      edited(editor, await editor.at('rename', 'main.c', 'skipped', { newName: 'tock' })),
      marked(project),
    );
    t.deepEqual(edited(editor, await editor.at('rename', 'main.c', 'local', { newName: 'm' })), [
      'main.c:3:6',
      'main.c:5:10',
    ]);
    t.regex(editor.progress(), /renaming in all targets: end/);
    t.notRegex(project.sentTo('host'), /arm_only/);
  });

  test(`references and callers cover every target, once each, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd });
    const editor = await opened(project);
    await eventually(t, () => references(editor, 'host.c'), marked(project));
    const [item] = await editor.at('prepareCallHierarchy', 'host.c');
    const calls = await editor.request('callHierarchy/incomingCalls', { item });
    t.deepEqual(calls.map(({ from, fromRanges }) => `${from.name} ${fromRanges.length}`).sort(), [
      'main 2',
      'on_arm 1',
      'on_host 1',
    ]);
  });

  test(`watched diagnostics are labelled, appear once, and can be fixed, on the ${age} clangd`, async (t) => {
    const project = twoBoards(t, { clangd }).settings('watch_targets: ["a*"]');
    const editor = await LspEditor.start(project);
    editor.open('main.c', 'int a = both;\n#ifdef ARM\nint b = 1\n#else\nint c = mine;\n#endif\nint d;');
    await eventually(t, () => editor.problems('main.c')?.split('\n'), [
      "[host, arm] Use of undeclared identifier 'both'",
      "Use of undeclared identifier 'mine'",
      "[arm] Expected ';' after top level declarator (fix available)",
    ]);
    const diagnostic = editor.diagnostics('main.c')[2];
    const [fix] = await editor.request('textDocument/codeAction', {
      textDocument: { uri: project.uri('main.c') },
      range: diagnostic.range,
      context: { diagnostics: [diagnostic], only: ['quickfix'] },
    });
    t.like(Object.values(fix.edit.changes)[0][0], { newText: ';', range: { start: { line: 2 } } });

    const { pid } = project.clangds().find(({ target }) => target === 'arm');
    process.kill(pid, 'SIGSTOP');
    editor.type('main.c', 'int e = typed;');
    await eventually(t, () => editor.problems('main.c'), "Use of undeclared identifier 'typed'");
    process.kill(pid, 'SIGCONT');
    await eventually(t, () => editor.problems('main.c'), "[host, arm] Use of undeclared identifier 'typed'");
    await editor.command('watch', 'off');
    t.is(editor.problems('main.c'), "Use of undeclared identifier 'typed'");
  });
}

test('if one target fails, nothing is renamed; references answer and name it', async (t) => {
  const project = twoBoards(t, { trusted: true }).database('build/odd', 'cc', ['main.c']);
  project.settings(`target_overrides: {odd: {clangd: ${project.program('broken', '#!/bin/sh\nexit 1')}}}`);
  // An index would show that the target has nothing of its own.
  const editor = await opened(project, { args: ['--', '--background-index=false'] });
  await t.throwsAsync(editor.at('rename', 'host.c', '', { newName: 'tock' }), {
    message: /^nothing was renamed: odd: /,
  });
  await eventually(t, () => references(editor, 'host.c'), marked(project));
  t.regex(editor.messages(), /results may be missing from .*odd \(/);
});

test('a name that is taken in one target stops the rename', async (t) => {
  const editor = await opened(twoBoards(t));
  editor.type('main.c', 'void f(void) {\n  int ^tick;\n#ifdef ARM\n  int tock;\n#endif\n}');
  await t.throwsAsync(editor.at('rename', 'main.c', '', { newName: 'tock' }), {
    message: /nothing was renamed: arm: .*conflict/,
  });
});

test('a rename can be cancelled', async (t) => {
  const project = twoBoards(t);
  const editor = await opened(project);
  await editor.errors('host.c');
  project.program(
    'clangd',
    `#!/bin/sh\ncase "$*" in *dirty*) touch ${project.path('started')}; exec cat 3>&1 >/dev/null ;; esac\nexec ${CLANGDS.newest} "$@"`,
  );
  const source = new CancellationTokenSource();
  const renaming = t.throwsAsync(editor.at('rename', 'host.c', '', { newName: 'tock' }, source.token), {
    code: -32800,
  });
  await until(() => project.exists('started'));
  source.cancel();
  await renaming;
  t.notRegex(await project.sh(`cat ${project.home}/.local/state/clangd-target/*.log`), /stopped answering/);
});

test('references do not wait for a check, and can be cancelled while they wait for a clangd', async (t) => {
  const project = twoBoards(t);
  const editor = await opened(project, { args: ['--', '--background-index=false'] });
  await editor.errors('host.c');
  const install = (ofHelper) =>
    project.program(
      'clangd',
      `#!/bin/sh\ncase "$*" in *dirty*) ${ofHelper} ;; esac\nexec ${CLANGDS.newest} "$@"`,
    );
  const hang = `echo >> ${project.path('hung')}; exec cat 3>&1 >/dev/null`;
  const haveHung = (count) => until(() => project.exists('hung') && project.read('hung').length === count);
  const check = () => editor.command('check', { uri: editor.uri('main.c') }).catch(() => {});

  install(hang);
  check();
  await haveHung(2);
  install(':');
  t.deepEqual(await references(editor, 'host.c'), marked(project));

  install(hang);
  check();
  await haveHung(3);
  editor.heard.length = 0;
  const source = new CancellationTokenSource();
  const asking = editor.at('references', 'host.c', '', { context: {} }, source.token);
  await until(() => /searching all targets/.test(editor.progress()));
  source.cancel();
  await t.throwsAsync(asking);
});

test('twenty targets and sixty files are renamed with few clangds at a time', async (t) => {
  const project = new Project(t).write({
    'api.h': 'void tick(void);',
    'main.c': '#include "api.h"\nvoid f(void) { ^tick(); }',
  });
  for (let target = 0; target < 20; target++) {
    const own = Array.from({ length: target === 7 ? 60 : 1 }, (_, at) => `t${target}_${at}.c`);
    project.write(
      Object.fromEntries(own.map((file) => [file, '#include "api.h"\nstatic void g(void) { tick(); }'])),
    );
    project.database(`build/t${target}`, 'cc', ['main.c', ...own]);
  }
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  let most = 0;
  let edit;
  const keep = (resultOrError) => {
    edit = resultOrError;
  };
  editor.at('rename', 'main.c', '', { newName: 'tock' }).then(keep, keep);
  await until(() => {
    most = Math.max(most, project.running().length);
    return edit;
  });
  t.is(Object.keys(edit.changes).length, 81);
  // The one that serves the editor, and two at work.
  t.true(most <= 3, `${most} at once`);
});

test('with symbol_scope: current no other clangd starts, nor for references with one target', async (t) => {
  for (const settings of ['symbol_scope: current', 'targets_include: host']) {
    const project = twoBoards(t).settings(settings);
    const editor = await opened(project);
    await eventually(t, async () => (await references(editor, 'host.c')).length, 4);
    t.is(project.clangds().length, 1);
    t.is(edited(editor, await editor.at('rename', 'host.c', '', { newName: 'tock' })).length, 4);
    t.is(project.clangds().length === 1, settings.includes('current'));
  }
});

test('a local or a static with no conditional code is renamed by the running clangd', async (t) => {
  const project = twoBoards(t).write({
    'main.c':
      'static int $static^count;\nint f(int $local^n) { return n + count; }\nint g(int n) { return n; }',
  });
  const editor = await LspEditor.start(project);
  editor.open('main.c');
  const rename = async (point) =>
    edited(editor, await editor.at('rename', 'main.c', point, { newName: 'other' }));
  t.deepEqual(await rename('local'), ['main.c:1:10', 'main.c:1:22']);
  t.deepEqual(await rename('static'), ['main.c:0:11', 'main.c:1:26']);
  t.is(project.clangds().length, 1);
});

test('references that are asked for again start no clangd, and need no index', async (t) => {
  const project = twoBoards(t);
  const editor = await opened(project, { args: ['--', '--background-index=false'] });
  t.deepEqual(await references(editor, 'host.c'), marked(project));
  const started = project.clangds().length;
  t.deepEqual(await references(editor, 'host.c'), marked(project));
  t.is(project.clangds().length, started);
});

const renamed = async (editor, file = 'host.c') =>
  edited(editor, await editor.at('rename', file, '', { newName: 'tock' }));

test('a file that no target has still renames in all of them', async (t) => {
  const project = twoBoards(t).write({ 'new.h': '#include "board.h"\nstatic void f(void) { ^tick(); }' });
  const editor = await opened(project);
  editor.open('new.h');
  t.deepEqual(await renamed(editor, 'new.h'), [...marked(project), 'new.h:1:22']);
});

test('rename finds what an index has missed, and names the lines where the old name stays', async (t) => {
  const project = twoBoards(t).write({
    'config.h': '#define ON 0',
    'skip/.clangd': 'Index:\n  Background: Skip',
    'skip/s.c': SOURCES['arm_only.c'].replace('on_arm', 'on_sub'),
  });
  const gated = Array.from({ length: 22 }, (_, at) => `g${at}.c`);
  project.write(
    Object.fromEntries(
      gated.map((file) => [
        file,
        '#include "board.h"\n#include "config.h"\n#if ON\nstatic void f(void) { tick(); }\n#endif',
      ]),
    ),
  );
  const editor = await opened(
    project
      .database('build/arm', 'cc -DARM', ['main.c', 'arm_only.c', 'skip/s.c', ...gated])
      .settings('default_target: host'),
  );
  await renamed(editor);
  t.regex(editor.messages(), /"tick" remains in g0\.c:4, .*g9\.c:4: no target compiles it/);
  editor.heard.length = 0;
  project.write({ 'config.h': '#define ON 1' });
  t.is((await renamed(editor)).length, marked(project).length + gated.length + 1);
  t.is(editor.messages(), '');
});

test('a broken database stops a rename', async (t) => {
  const editor = await opened(twoBoards(t).write({ 'build/arm/compile_commands.json': '[' }));
  await t.throwsAsync(renamed(editor), {
    message: /nothing was renamed: \S+arm\/compile_commands\.json is broken/,
  });
});

test('references follow a file that changes on disk, and keep a barred one from clangd', async (t) => {
  const project = twoBoards(t).settings('filter: {drop_paths: sim.c}');
  const editor = await opened(project);
  editor.open('sim.c', 'int secret;');
  await eventually(t, () => references(editor, 'host.c'), marked(project));
  project.write({ 'arm_only.c': `\n${SOURCES['arm_only.c']}void more(void) { [[tick]](); }` });
  t.deepEqual(await references(editor, 'host.c'), marked(project));
  t.notRegex(project.sentTo(), /secret/);
});

test('a rename edits an open source that no database lists yet', async (t) => {
  const project = twoBoards(t);
  const editor = await opened(project);
  project.write({ 'alarm.c': '#include "board.h"\nvoid alarm_raise(void) { [[tick]](); }\n' });
  editor.open('alarm.c');
  const expected = [...marked(project), place('alarm.c', project.marks['alarm.c'].range())];
  t.deepEqual(edited(editor, await editor.at('rename', 'host.c', '', { newName: 'tock' })), expected.sort());
});
