import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { LspEditor } from '../helpers/lsp.mjs';
import { eventually, isAlive, until } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS, CLI } from '../helpers/tools.mjs';

const CLOCK = '#include <stdint.h>\nuint32_t ticks(void);\nunsigned long ticks(void) { return 0; }\n';
const HANG = 'exec tail -f /dev/null';

/** While the file `trouble` exists, the program does `fault` when its arguments match `pattern`. */
function troubled(t, name, pattern, fault) {
  const project = new Project(t, { trusted: true }).write({ 'clock.c': CLOCK, trouble: '' });
  const real = name === 'clangd' ? CLANGDS.newest : 'arm-none-eabi-gcc';
  const script = `#!/bin/sh
trouble=${project.path('trouble')}
[ -e $trouble ] && case " $* " in ${pattern}) ${fault} ;; esac
exec ${real} "$@"`;
  project.program(name, script);
  const compiler = name === 'clangd' ? 'arm-none-eabi-gcc' : name;
  return project.database('build', `${compiler} -mcpu=cortex-m4 -fconserve-stack`, ['clock.c']);
}

const GCC = 'my-arm-none-eabi-gcc';
const HELD = 'while [ -e $trouble ]; do sleep 0.1; done';
const STARTS = '*--use-dirty-headers*';

/** The command, and the macros that it reads. */
function imitation(project) {
  const words = project.commands()[0].arguments;
  return (
    words.join(' ') + (words.includes('-imacros') ? project.read(words[words.indexOf('-imacros') + 1]) : '')
  );
}

function assertImitated(t, project) {
  const text = imitation(project);
  for (const sign of ['__ARM_ARCH_7EM__ 1', '-fshort-enums', '-Wno-error=int-conversion', '-fgnuc-version']) {
    t.true(text.includes(sign), sign);
  }
  t.false(text.includes('-fconserve-stack'));
}

const FAULTS = {
  'a compiler that is killed': [GCC, '*-mcpu*', 'kill -9 $$', /was killed by SIGKILL/],
  'a compiler that fails in silence': [GCC, '*-mcpu*', 'exit 1', /exited with code 1/],
  'a licence server': [
    GCC,
    '*-mcpu*',
    `echo "error: no license for option '-mcpu=cortex-m4'" >&2; exit 1`,
    /no license/,
  ],
  'a crash amid the trials': [
    GCC,
    '*-fsyntax-only*',
    'echo "trial0:1:1: internal compiler error" >&2; exit 4',
    /internal/,
  ],
  'a clangd that crashes after an error': [
    'clangd',
    '*--check*',
    'echo "E[1:2:3.4] oops" >&2; exit 134',
    /code 134/,
  ],
  'a clangd that tells no version': ['clangd', '*--version*', 'exit 1', /did not tell its version/],
};

for (const [name, [program, pattern, fault, warning]] of Object.entries(FAULTS)) {
  test(`nothing is learnt from ${name}`, async (t) => {
    const project = troubled(t, program, pattern, fault);
    t.regex((await project.cli('sync')).stderr, warning);
    project.remove('trouble');
    t.is((await project.cli('sync')).stderr, '');
    assertImitated(t, project);
  });
}

test('a compiler that hangs is given up, and asked again by the next command', async (t) => {
  const project = troubled(t, GCC, '*', HANG);
  const env = { CLANGD_TARGET_TIMEOUT: '0.5' };
  const { stdout } = await project.spawn(process.execPath, [CLI, 'explain', 'clock.c'], { env });
  t.regex(stdout, /gcc gave no answer in 0.5 s/);
  project.remove('trouble');
  await project.cli('sync');
  assertImitated(t, project);
});

test('a flag that the compiler refuses is an answer, and is kept', async (t) => {
  const project = troubled(t, GCC, '*', 'echo >>$trouble');
  project.database('build', `${GCC} -mcpu=cortex-m4 -fno-such-flag`, ['clock.c']);
  t.is((await project.cli('sync')).stderr, '');
  const calls = project.read('trouble');
  await project.cli('sync', '--force');
  t.is(project.read('trouble'), calls);
});

test('an editor asks a compiler that failed again, and loses its false errors', async (t) => {
  const project = troubled(t, GCC, '*', 'exit 1');
  const editor = await LspEditor.start(project);
  editor.open('clock.c');
  await eventually(t, () => editor.messages(), /gcc exited with code 1/);
  project.remove('trouble');
  await until(async () => {
    await editor.command('refresh');
    return imitation(project).includes('-imacros');
  });
  await eventually(t, () => editor.errors('clock.c'), []);
});

test('a command says which compiler it waits for', async (t) => {
  const project = troubled(t, GCC, '*', HELD);
  const child = spawn(process.execPath, [CLI, 'sync'], { cwd: project.root, env: project.env });
  const exited = once(child, 'exit');
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  await eventually(t, () => stderr, /waiting for .*gcc to answer/);
  project.remove('trouble');
  t.deepEqual(await exited, [0, null]);
  assertImitated(t, project);
});

/** An editor whose `initialize` is still unanswered. */
function startingEditor(project) {
  project.shareAnswers();
  const editor = new LspEditor(project, [process.execPath, CLI, 'lsp'], project.root);
  const params = { processId: null, rootUri: project.uri(), capabilities: {} };
  return { editor, started: editor.request('initialize', params) };
}

test('an editor is told that clangd is slow to start, and is then served', async (t) => {
  const project = troubled(t, 'clangd', STARTS, HELD);
  const { editor, started } = startingEditor(project);
  await eventually(t, () => editor.messages(), /waiting for clangd for build to start/);
  project.remove('trouble');
  await started;
  editor.notify('initialized', {});
  editor.open('clock.c');
  t.deepEqual(await editor.errors('clock.c'), []);
});

test('an editor is told of a slow question, and can leave meanwhile', async (t) => {
  const { editor, started } = startingEditor(troubled(t, 'clangd', '*--version*', HELD));
  started.catch(() => {});
  await eventually(t, () => editor.messages(), /waiting for .*clangd to answer/);
  editor.child.stdin.end();
  await eventually(t, () => isAlive(editor.child.pid), false);
});

test('a clangd that never starts gets a second, longer try, and then stays stopped', async (t) => {
  const project = troubled(t, 'clangd', STARTS, HANG);
  project.env.CLANGD_TARGET_TIMEOUT = '0.2';
  const editor = await LspEditor.start(project);
  await eventually(t, () => editor.messages(), /did not start in 1 s.*failed 2 times and stays stopped/);
});
