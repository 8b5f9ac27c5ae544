import { LspEditor } from '../helpers/lsp.mjs';
import { Nvim } from '../helpers/nvim.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { EDITORS } from '../helpers/tools.mjs';

const cmakeLists = (sources) =>
  `cmake_minimum_required(VERSION 3.20)\nset(CMAKE_C_COMPILER_WORKS 1)\nproject(p C)\nadd_library(p OBJECT ${sources})\n`;
const presets = (configurePresets, include) => JSON.stringify({ version: 4, include, configurePresets });
const SOURCES = { 'a.c': 'int a;', 'b.c': 'int b;' };

function withPresets(t, options) {
  const onThisHost = (type) => ({ type, lhs: '${hostSystemName}', rhs: 'Linux' });
  return new Project(t, options).write({
    ...SOURCES,
    'CMakeLists.txt': cmakeLists('a.c'),
    'cmake/base.json': presets([
      {
        name: 'base',
        hidden: true,
        generator: 'Ninja',
        environment: { OUT: '../made' },
        binaryDir: '$env{OUT}/${presetName}',
      },
      { name: 'elsewhere', hidden: true, condition: onThisHost('notEquals') },
    ]),
    'CMakePresets.json': presets(
      [
        { name: 'far', inherits: 'base', condition: { type: 'allOf', conditions: [onThisHost('equals')] } },
        { name: 'near', inherits: 'base', binaryDir: '${sourceDir}/build/debug' },
        { name: 'windows', inherits: ['base', 'elsewhere'] },
        { name: 'matching', inherits: 'base', condition: { type: 'notMatches', string: 'abc', regex: '^a' } },
      ],
      ['cmake/base.json'],
    ),
    'CMakeUserPresets.json': presets([{ name: 'mine', generator: 'Ninja' }]),
  });
}

test('the presets that CMake lists are offered, and nothing runs unasked or untrusted', async (t) => {
  const project = withPresets(t);
  const listed = [...(await project.sh('cmake --list-presets')).matchAll(/"(.*)"/g)].map(([, name]) => name);
  const { code, stdout } = await project.cli('list', '--json');
  t.is(code, 0);
  t.deepEqual(JSON.parse(stdout).unconfigured.sort(), listed.sort());
  t.like(await project.cli('set', 'near'), { code: 1 });
  await project.cli('sync', '--force');
  t.false(project.exists('build'));
  await project.cli('trust');
  t.like(await project.cli('set', 'near'), { code: 0 });
});

test('set configures a preset, wherever its folder is, and both of its names work', async (t) => {
  const project = withPresets(t, { trusted: true });
  t.deepEqual(await project.json('set', 'far'), { name: 'far' });
  t.true(project.exists('../made/far/compile_commands.json'));
  t.deepEqual(await project.json('set', 'near'), { name: 'debug' });
  t.like(await project.json('list'), { current: 'debug', unconfigured: ['mine'] });
  t.deepEqual(await project.json('set', 'mine'), { name: 'mine' });
  t.deepEqual(await project.json('set', 'near'), { name: 'debug' });
});

/** Only `debug` sets a variable, which must not stay in the cache for `release`. */
function sharing(t, binaryDir) {
  return new Project(t, { trusted: true }).write({
    ...SOURCES,
    'CMakeLists.txt': cmakeLists('a.c'),
    'CMakePresets.json': presets([
      { name: 'debug', binaryDir, cacheVariables: { CMAKE_C_FLAGS: '-DDEBUG' } },
      { name: 'release', binaryDir },
    ]),
  });
}

const hasFlag = (project, flag) => project.commands()[0].arguments.includes(flag);

for (const binaryDir of ['build/debug', '../made']) {
  test(`presets that share ${binaryDir} are configured in turn`, async (t) => {
    const project = sharing(t, binaryDir);
    for (const name of ['debug', 'release', 'debug']) {
      await project.cli('set', name);
      t.is(hasFlag(project, '-DDEBUG'), name === 'debug');
    }
  });
}

test('a shared folder that the user configured is regenerated as it is, and taken for no preset', async (t) => {
  const project = sharing(t, 'build');
  await project.cli('set', 'release');
  await project.sh('cmake --preset debug');
  project.write({ 'CMakeLists.txt': cmakeLists('a.c b.c') });
  t.like(await project.json('sync', '--force'), {
    targets: [{ name: 'build', files: 2 }],
    unconfigured: ['debug', 'release'],
  });
  t.true(hasFlag(project, '-DDEBUG'));
});

test("regenerating keeps the user's cache values, until the presets change", async (t) => {
  const withFlag = (flag) => ({
    'CMakePresets.json': presets([
      {
        name: 'p',
        binaryDir: 'build',
        cacheVariables: { CMAKE_C_FLAGS: flag },
        environment: { SDK: '${presetName}' },
      },
    ]),
  });
  const project = new Project(t, { trusted: true }).write({
    ...SOURCES,
    ...withFlag('-DPRESET'),
    'CMakeLists.txt': `${cmakeLists('a.c')}add_compile_definitions(SDK=$ENV{SDK})`,
  });
  await project.sh('cmake --preset p -DCMAKE_C_FLAGS=-DMINE');
  await project.cli('sync', '--force');
  t.true(hasFlag(project, '-DMINE') && hasFlag(project, '-DSDK=p'));
  await project.write(withFlag('-DEDITED')).cli('sync', '--force');
  t.true(hasFlag(project, '-DEDITED'));
});

test("a preset is offered beside another folder's target of its name", async (t) => {
  const project = withPresets(t, { trusted: true }).database('out/far', 'cc', ['b.c']);
  t.true((await project.json('list')).unconfigured.includes('far_cmake'));
  await project.cli('set', 'far_cmake');
  t.is(project.commands()[0].file, project.path('a.c'));
  await project.cli('set', 'far');
  t.is(project.commands()[0].file, project.path('b.c'));
});

test('a broken presets file is named, and the targets stay', async (t) => {
  const project = new Project(t).write({ 'CMakePresets.json': presets([{ name: 'a', inherits: 'nobody' }]) });
  const { code, stderr } = await project.database('build', 'cc', ['a.c']).cli('list');
  t.is(code, 0);
  t.regex(stderr, /CMakePresets\.json: the preset "a" inherits from "nobody"/);
});

const GN_FILES = {
  '.gn': 'buildconfig = "//config.gn"',
  'config.gn': 'set_default_toolchain("//:gcc")',
};
const gnBuild = (sources) => `toolchain("gcc") {
  tool("cc") {\n command = "cc -c {{source}} -o {{output}}"\n outputs = ["obj/{{source_name_part}}.o"]\n }
  tool("stamp") {\n command = "touch {{output}}"\n }\n}\nsource_set("p") {\n sources = ${JSON.stringify(sources)}\n}\n`;
const ninjaBuild = (sources) =>
  `rule cc\n  command = cc -c $in -o $out\n${sources.map((file) => `build ${file}.o: cc ../${file}\n`).join('')}`;

/** Each has its files for some sources, and the command that makes a build folder with no help from us. */
const SYSTEMS = {
  CMake: [(sources) => ({ 'CMakeLists.txt': cmakeLists(sources.join(' ')) }), 'cmake -B build'],
  Meson: [
    (sources) => ({ 'meson.build': `project('p', 'c')\nstatic_library('p', '${sources.join("', '")}')\n` }),
    'meson setup build',
  ],
  GN: [(sources) => ({ ...GN_FILES, 'BUILD.gn': gnBuild(sources) }), 'gn gen build'],
  Ninja: [(sources) => ({ 'build/build.ninja': ninjaBuild(sources) }), 'true'],
};

for (const [name, [filesFor, configure]] of Object.entries(SYSTEMS)) {
  test(`an existing folder of ${name} is regenerated with no setting`, async (t) => {
    const project = new Project(t, { trusted: true }).write({ ...SOURCES, ...filesFor(['a.c']) });
    await project.sh(configure);
    t.deepEqual((await project.json('sync', '--force')).targets, [{ name: 'build', files: 1 }]);
    project.write(filesFor(['a.c', 'b.c']));
    t.deepEqual((await project.json('sync', '--force')).targets, [{ name: 'build', files: 2 }]);
  });
}

test('a build folder inside another is regenerated too', async (t) => {
  const project = new Project(t, { trusted: true }).write({
    ...SOURCES,
    'CMakeLists.txt': cmakeLists('a.c'),
  });
  await project.sh('cmake -B build && cmake -B build/arm');
  project.write({ 'CMakeLists.txt': cmakeLists('a.c b.c') });
  await project.cli('sync', '--force');
  t.deepEqual(await project.targets(), { arm: 2, build: 2 });
});

test("Ninja folders keep their own commands, response files included, and a linked database is not Ninja's", async (t) => {
  const withFlag = (flag) =>
    `rule cc\n  command = cc @$out.rsp -c $in -o $out\n  rspfile = $out.rsp\n  rspfile_content = ${flag}\nbuild a.o: cc ../../a.c\n`;
  const project = new Project(t, { trusted: true })
    .write({
      ...SOURCES,
      'out/arm/build.ninja': withFlag('-DOUT'),
      'build/arm/build.ninja': withFlag('-DBUILD'),
      'build/linked/build.ninja': withFlag('-DLINKED'),
    })
    .database('../kept', 'cc', ['a.c', 'b.c'])
    .link('build/linked/compile_commands.json', '../../../kept/compile_commands.json');
  await project.cli('sync', '--force');
  t.deepEqual(await project.targets(), { build_arm: 1, linked: 2, out_arm: 1 });
  await project.cli('set', 'out_arm');
  t.true(project.commands()[0].arguments.includes('-DOUT'));
});

test('a Ninja folder that fails to make its build file again fails the run', async (t) => {
  const regenerate =
    'rule again\n  command = false\n  generator = 1\nbuild build.ninja: again always\nbuild always: phony\n';
  const project = new Project(t, { trusted: true }).write({
    ...SOURCES,
    'build/build.ninja': ninjaBuild(['a.c']) + regenerate,
  });
  t.like(await project.cli('sync', '--force'), { code: 1 });
});

for (const name of ['CMake', 'Meson']) {
  test(`a plain checkout of ${name} is offered a build`, async (t) => {
    const project = new Project(t, { trusted: true }).write({ ...SOURCES, ...SYSTEMS[name][0](['a.c']) });
    t.like(await project.json('list'), { unconfigured: ['build'] });
    await project.cli('set', 'build');
    t.deepEqual(await project.targets(), { build: 1 });
  });
}

test("a failure shows the tool's last lines and keeps the target, and compdb_gen_cmd wins", async (t) => {
  const project = new Project(t, { trusted: true }).write({
    ...SOURCES,
    'CMakeLists.txt': cmakeLists('a.c'),
  });
  await project.cli('set', 'build');
  project.write({ 'CMakeLists.txt': `${cmakeLists('a.c')}message(FATAL_ERROR "no board chosen")` });
  const { code, stderr } = await project.cli('sync', '--force');
  t.is(code, 1);
  t.regex(stderr, /no board chosen[^]*Configuring incomplete/);
  t.deepEqual(await project.targets(), { build: 1 });
  t.like(await project.settings('compdb_gen_cmd: "true"').cli('sync', '--force'), { code: 0 });
});

test('without trust, sync --force still reads an existing folder', async (t) => {
  const project = new Project(t).write({ 'build/CMakeCache.txt': '' }).database('build', 'cc', ['a.c']);
  const { code, stderr } = await project.cli('sync', '--force');
  t.is(code, 0);
  t.regex(stderr, /`clangd-target trust` lets cmake regenerate/);
});

test('two runs never work in one folder', async (t) => {
  const project = new Project(t, { trusted: true }).write({
    ...SOURCES,
    'CMakeLists.txt': cmakeLists('a.c'),
  });
  await project.cli('set', 'build');
  const cmake = (await project.sh('command -v cmake')).trim();
  project.program('cmake', `#!/bin/sh -e\nmkdir busy\n${cmake} --fresh "$@" -S .\nrmdir busy`);
  const runs = await Promise.all([1, 2, 3].map(() => project.cli('sync', '--force')));
  t.deepEqual(
    runs.map(({ code }) => code),
    [0, 0, 0],
  );
});

test('a build of make is recorded under a name, and a failed one changes nothing', async (t) => {
  const project = new Project(t, { trusted: true }).write({
    ...SOURCES,
    Makefile: 'all:\n\tcc -D$(BOARD) -c a.c\n\t$(THEN)',
  });
  t.regex((await project.cli('list')).stderr, /clangd-target record NAME/);
  t.like(await project.cli('record', 'uno', 'BOARD=UNO'), { code: 0, stdout: 'uno\n' });
  t.like(await project.cli('record', 'uno', 'BOARD=OTHER', 'THEN=false'), { code: 1 });
  t.true(project.commands()[0].arguments.includes('-DUNO'));
  const editor = await LspEditor.start(project);
  await editor.command('refresh');
  await eventually(t, () => editor.messages(), /`record NAME` records a build anew/);
  t.regex((await project.cli('record', '../x')).stderr, /no name for a target/);
  project.write({ 'build/arm/CMakeCache.txt': '' });
  t.regex((await project.cli('record', 'arm')).stderr, /is a build folder of cmake/);
});

test('a recording becomes the target whatever the search paths are, or says why not', async (t) => {
  const project = new Project(t, { trusted: true })
    .write({ ...SOURCES, Makefile: 'all:\n\tcc -c a.c' })
    .database('made', 'cc', ['b.c'])
    .settings('compdb_search_paths: [made]\ntargets_exclude: [mega]');
  t.like(await project.cli('record', 'uno'), { code: 0, stdout: 'uno\n' });
  const { code, stderr } = await project.cli('record', 'mega');
  t.is(code, 1);
  t.regex(stderr, /gives no target/);
});

for (const { label, nvim, clangd } of EDITORS) {
  test(`${label}: from a fresh checkout to a new source, with no setting`, async (t) => {
    const project = withPresets(t, { clangd });
    const editor = await Nvim.start(project, { nvim });
    await editor.edit('a.c');
    await eventually(t, () => editor.notes(), /`:ClangdTarget set far` configures it/);
    await editor.command('ClangdTarget set far');
    await eventually(t, () => editor.notes(), /:ClangdTarget trust lets this project run cmake/);
    await editor.command('ClangdTarget trust');
    await eventually(t, async () => (await editor.status()).target, 'far');
    project.write({ 'CMakeLists.txt': cmakeLists('a.c b.c') });
    await editor.command('ClangdTarget refresh');
    await eventually(t, async () => (await editor.edit('b.c')).status, 'active');
  });
}
