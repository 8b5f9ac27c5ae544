import { spawnSync } from 'node:child_process';
import { declaredBuilds } from '../../src/targets/builds/builds.ts';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const file = (configurePresets, rest) => JSON.stringify({ version: 4, configurePresets, ...rest });
const beside = (...presets) => file([{ name: 'plain' }, ...presets]);
const when = (condition) => beside({ name: 'a', condition });
const VENDOR = '$vendor{ide.sdk}';

const SAMPLES = [
  ...['Ninja', 'Xcode', 'Visual Studio 17 2022', 'ninja'].map((generator) =>
    beside({ name: 'a', generator }),
  ),
  ...['binaryDir', 'toolchainFile', 'installDir', 'description'].map((key) =>
    beside({ name: 'a', [key]: VENDOR }),
  ),
  beside(
    { name: 'a', cacheVariables: { A: { value: VENDOR } } },
    { name: 'b', inherits: 'a', cacheVariables: { A: null } },
  ),
  beside({ name: 'a', environment: { A: VENDOR } }),
  beside({
    name: 'a',
    environment: { A: '$penv{A}', B: '$env{A}', sourceDir: '${sourceDir}', C: '$env{sourceDir}' },
  }),
  beside({ name: 'a', environment: { A: '$env{B}', B: '$env{A}' } }),
  beside({ name: 'a', binaryDir: '$other{x}/${dollar}' }),
  beside({ name: 'a', binaryDir: '${unknown}' }),
  beside(
    { name: 'a', hidden: true, condition: false },
    { name: 'b', inherits: 'a' },
    { name: 'c', inherits: 'a', condition: null },
  ),
  beside(
    { name: 'a', hidden: true },
    { name: 'a b', displayName: '"a"' },
    { name: 'größe', displayName: 'x' },
  ),
  beside({ name: 'plain' }),
  beside({ name: 'a', misspelled: true }),
  when({ type: 'matches', string: '1', regex: '\\d' }),
  when({ type: 'matches', string: 'aa', regex: 'a{2}' }),
  when({ type: 'equals', lhs: '$env{PATH}', rhs: '' }),
  when({ type: 'not', condition: { type: 'inList', string: '${hostSystemName}', list: ['Windows'] } }),
  when({ type: 'unknown' }),
  file([{ name: 'a' }], { version: 2 }),
  file([{ name: 'a' }], { version: 99 }),
  file([{ name: 'a' }], { cmakeMinimumRequired: { major: 99 } }),
  file([{ name: 'a' }], { buildPresets: [{ name: 'b', configurePreset: 'gone' }] }),
  file([{ name: 'a', inherits: 'base' }], { include: ['base.json'] }),
  file([{ name: 'a' }], { include: ['gone.json'] }),
  file([{ name: 'a' }], { include: null }),
  `\ufeff${beside()}`,
  `// "Boards\n${beside()}`,
  beside().replace(']', ',]'),
  beside({ name: 'a', description: 'one two' }).replace(' ', '\n\t'),
];

test('the presets that are offered are those that CMake lists', async (t) => {
  const project = new Project(t).write({ 'base.json': file([{ name: 'base' }]) });
  process.env.XDG_STATE_HOME = project.home;
  for (const sample of SAMPLES) {
    const { root } = project.write({ 'CMakePresets.json': sample });
    const { status, stdout } = spawnSync('cmake', ['--list-presets'], { cwd: root, encoding: 'utf8' });
    const listed = [...stdout.matchAll(/^ {2}"(.*?)"/gm)].map(([, name]) => name);
    const { builds, problems } = await declaredBuilds({ root, ownFolder: project.path('own') });
    t.deepEqual(builds.map(({ name }) => name).sort(), listed.sort(), sample);
    t.is(
      problems.some(({ message }) => message.includes(root)),
      status !== 0,
      sample,
    );
  }
});

const offered = async (project) => (await project.json('list')).unconfigured;

test('a preset whose name is not UTF-8 is left out with a warning, and the others stay', async (t) => {
  const project = new Project(t).write({
    'CMakePresets.json': Buffer.from(beside({ name: 'grün' }), 'latin1'),
  });
  const { stdout, stderr } = await project.cli('list');
  t.regex(stdout, /^ +plain .*\n$/);
  t.regex(stderr, /CMakePresets\.json: the preset "gr.n" is left out, since it is not UTF-8/);
});

test('CMake is asked again only when a file, or a variable that one names, has changed', async (t) => {
  const condition = { type: 'equals', lhs: '$env{BOARD}', rhs: 'a' };
  const project = new Project(t).write({
    'CMakePresets.json': file([], { include: ['more.json'] }),
    'more.json': when(condition),
  });
  const cmake = (await project.sh('command -v cmake')).trim();
  project.program('cmake', `#!/bin/sh\nprintf x >>${project.path('../asked')}\nexec ${cmake} "$@"`);
  t.deepEqual(await offered(project), ['plain']);
  t.deepEqual(await offered(project), ['plain']);
  t.is(project.read('../asked'), 'x');
  project.env.BOARD = 'a';
  t.deepEqual(await offered(project), ['plain', 'a']);
  t.deepEqual(await offered(project.write({ 'more.json': when({ ...condition, rhs: 'b' }) })), ['plain']);
});

test('without a CMake that reads the presets, what is configured stays, and the user is told why', async (t) => {
  const presets = [
    { name: 'plain' },
    { name: 'maybe', condition: false },
    { name: 'far', binaryDir: '../far' },
  ];
  const project = new Project(t, { trusted: true })
    .write({ 'CMakePresets.json': file(presets, { version: 99 }) })
    .database('../far', 'cc', ['a.c']);
  const { stdout, stderr } = await project.cli('list');
  t.regex(stderr, /CMakePresets\.json: `cmake --list-presets` failed: .*version/);
  t.regex(stdout, /^\* far .*\n$/);
  project.env.PATH = project.bin;
  t.like(await project.json('list'), { current: 'far', unconfigured: ['plain'] });
  t.regex((await project.cli('set', 'plain')).stderr, /install cmake/);
});
