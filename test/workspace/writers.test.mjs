// Two processes write one project's files, and one is held at a chosen rename while the other runs to its end.
import { until } from '../helpers/poll.mjs';
import { Project, twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLI } from '../helpers/tools.mjs';

const HOLD = `
const fs = require('node:fs');
const { renameSync } = fs;
const { HOLD_AT, HOLD_WHEN, HOLD_FILE, NO_LINKS } = process.env;
function hold(when, to) {
  if (when !== HOLD_WHEN || !new RegExp(HOLD_AT).test(to) || fs.existsSync(HOLD_FILE + '.done')) return;
  fs.writeFileSync(HOLD_FILE, '');
  while (!fs.existsSync(HOLD_FILE + '.done') && fs.existsSync(HOLD_FILE)) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  }
}
fs.renameSync = (from, to) => {
  hold('before', to);
  renameSync(from, to);
  hold('after', to);
};
if (NO_LINKS) fs.symlinkSync = () => { throw new Error('this disk has no links'); };
`;

/** Runs `first` up to a rename, then all of `second`, then the rest of `first`. */
async function interleave(project, { when, at, env = {} }, first, second) {
  project.write({ '../hold.cjs': HOLD });
  const run = (args, more) =>
    project.spawn(process.execPath, ['-r', project.path('../hold.cjs'), CLI, ...args], {
      env: { ...env, ...more },
    });
  const held = run(first, { HOLD_WHEN: when, HOLD_AT: at.source, HOLD_FILE: project.path('../held') });
  await until(() => project.exists('../held'));
  const other = await run(second);
  project.write({ '../held.done': '' });
  return [await held, other].map(({ code }) => code);
}

function twoVariants(t) {
  const project = new Project(t).write({ 'a.c': '', 'b.c': '' });
  project.shareAnswers();
  const entry = (file, variant) => ({
    directory: project.root,
    file,
    command: `clang -DV=${variant} -c ${file} -o ${variant}/${file}.o`,
  });
  return project.entries('build', [entry('a.c', 1), entry('a.c', 2), entry('b.c', 1), entry('b.c', 2)]);
}

const variantsIn = (project) => JSON.stringify(project.commands()).match(/-DV=\d/g);

const DATABASE = /targets\/.*compile_commands\.json$/;
const PAUSES = {
  'before it takes the lock': { when: 'before', at: /prepared\.json\.lock$/ },
  'before it replaces the database': { when: 'before', at: DATABASE },
  'between the database and its record': { when: 'after', at: DATABASE },
  'before it replaces the copy, on a disk with no links': {
    when: 'before',
    at: /current\/compile_commands\.json$/,
    env: { NO_LINKS: '1' },
  },
};

for (const [name, pause] of Object.entries(PAUSES)) {
  test(`the database has both choices when a writer is overtaken ${name}`, async (t) => {
    const project = twoVariants(t);
    t.deepEqual(await interleave(project, pause, ['variant', 'a.c', '2'], ['variant', 'b.c', '2']), [0, 0]);
    t.deepEqual(variantsIn(project), ['-DV=2', '-DV=2']);
  });
}

test("a record does not vouch for another writer's database", async (t) => {
  const project = twoVariants(t);
  await project.cli('sync');
  const pause = PAUSES['between the database and its record'];
  await interleave(project, pause, ['variant', 'a.c', '2'], ['variant', 'a.c', '1']);
  t.deepEqual(variantsIn(project), ['-DV=1', '-DV=1']);
  await project.cli('variant', 'a.c', '2');
  t.deepEqual(variantsIn(project), ['-DV=2', '-DV=1']);
});

test('the link follows the last choice, not the last writer', async (t) => {
  const project = twoBoards(t);
  project.shareAnswers();
  await interleave(project, { when: 'before', at: /current$/ }, ['set', 'host'], ['set', 'arm']);
  t.true(project.commands()[0].arguments.includes('-DARM'));
});
