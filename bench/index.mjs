// Questions across targets on a warm project, beside plain clangd.
import fs from 'node:fs';
import { rgPath } from '@vscode/ripgrep';
import { LspEditor } from '../test/helpers/lsp.mjs';
import { until } from '../test/helpers/poll.mjs';
import { Project } from '../test/helpers/project.mjs';
import { CLANGDS } from '../test/helpers/tools.mjs';
import { ms, owner, report, run, sideBySide, timed } from './measure.mjs';

const SOURCES = Array.from({ length: 150 }, (_, at) => `src/unit${at}.c`);
const CALLERS = SOURCES.slice(0, 20);
const DIFFERING = SOURCES.slice(-3);
const TARGETS = ['board0', 'board1', 'board2'];
const WITH_DECLARATION = { context: { includeDeclaration: true } };

function sourceText(file, number) {
  const work = (_, at) => `int work${number}_${at}(const char *text) { return (int)strlen(text) + ${at}; }\n`;
  return [
    '#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include "api.h"\n',
    ...Array.from({ length: 20 }, work),
    `int use${number}(struct port *port) { return port->$field^state; }\n`,
    number % 10 === 5 ? `int other${number}(struct timer *timer) { return timer->state; }\n` : '',
    CALLERS.includes(file) ? `int call${number}(void) { return $function^tick(); }\n` : '',
    DIFFERING.includes(file) ? `int board${number} = BOARD;\n` : '',
    number === 1 ? '#include "own.h"\n' : '',
  ].join('');
}

/** Ours and plain clangd on the first target, each with the file open and its index done. */
async function editorsOn(project, file) {
  const ours = await LspEditor.start(project.settings('default_target: board0'));
  ours.open(file);
  await ours.indexed(file);
  const plain = await LspEditor.start(project, {
    command: [CLANGDS.newest, '--compile-commands-dir=build/board0', '--rename-file-limit=0'],
  });
  plain.open(file);
  await until(() => /indexing: end/.test(plain.progress()));
  return { ours, plain };
}

function row(work, [direct, time], [unit, name], goal) {
  const measured = `${(time / unit).toFixed(2)}× ${name} (${ms(time)} to ${ms(unit)}); plain clangd ${ms(direct)}`;
  report(work, measured, goal ? `${goal}×` : '', goal && time <= goal * unit);
}

export async function indexed() {
  const project = new Project(owner, { records: false }).write({
    'api.h': '#pragma once\nstruct port { int state; };\nstruct timer { int state; };\nint tick(void);\n',
    'unrelated.h': 'int unrelated;\n',
    'own.h': 'int own;\n',
    ...Object.fromEntries(SOURCES.map((file, number) => [file, sourceText(file, number)])),
  });
  for (const [number, name] of TARGETS.entries()) {
    project.database(`build/${name}`, `gcc -DBOARD=${number}`, SOURCES);
  }
  const compiler = async (files) => {
    const compile = (file) => run(project, 'gcc', ['-fsyntax-only', '-I.', '-DBOARD=0', file]);
    const [time] = await sideBySide(3, () => files.reduce((sum, file) => sum + compile(file), 0));
    return [time, 'the compiler'];
  };
  const [ofAll, ofCallers] = [await compiler(SOURCES), await compiler(CALLERS)];
  const { ours, plain } = await editorsOn(project, SOURCES[0]);
  const both = (rounds, ask, before = () => {}) =>
    sideBySide(
      rounds,
      ...[plain, ours].map((editor) => (round) => {
        before(round);
        return timed(() => ask(editor));
      }),
    );

  const references = (editor) => editor.at('references', SOURCES[0], 'field', WITH_DECLARATION);
  row('References of a field in 150 sources and 3 targets', await both(1, references), ofAll, 0.2);
  const changes = (file) => (round) => project.write({ [file]: `int changed = ${round};\n` });
  row(
    'The same, after an unrelated header changed',
    await both(5, references, changes('unrelated.h')),
    ofAll,
    0.05,
  );
  const renames = (point) => (editor) => editor.at('rename', SOURCES[0], point, { newName: 'renamed' });
  row('Renaming a function that 20 of them call', await both(1, renames('function')), ofCallers, 0.5);
  row('Renaming the field, whose name another struct has', await both(1, renames('field')), ofAll, 1);
  row(
    'References, after a header of one of the sources changed',
    await both(5, references, changes('own.h')),
    ofAll,
  );
}

export async function tree() {
  const built = ['a.c', 'b.c', 'c.c'];
  const project = new Project(owner, { records: false }).write({
    'api.h': 'int tick(void);\n',
    ...Object.fromEntries(
      built.map((file) => [file, `#include "api.h"\nint ${file[0]}(void) { return ^tick(); }\n`]),
    ),
  });
  const text = Array.from(
    { length: 40 },
    (_, at) => `int work${at}(int value) { return value + ${at}; }\n`,
  ).join('');
  for (let folder = 0; folder < 500; folder++) {
    fs.mkdirSync(project.path(`vendor/part${folder}`), { recursive: true });
    for (let at = 0; at < 100; at++) {
      fs.writeFileSync(project.path(`vendor/part${folder}/file${at}.${'ch'[at % 2]}`), text);
    }
  }
  for (const [number, name] of TARGETS.entries()) {
    project.database(`build/${name}`, `gcc -DBOARD=${number}`, built);
  }
  const [search] = await sideBySide(5, () => run(project, rgPath, ['-lw', 'tick', '.']));
  const { ours, plain } = await editorsOn(project, 'a.c');
  const both = (rounds, method, params) =>
    sideBySide(
      rounds,
      ...[plain, ours].map((editor) => () => timed(() => editor.at(method, 'a.c', '', params))),
    );

  const unit = [search, '`rg -lw`'];
  row('References in a tree of 50,000 files', await both(1, 'references', WITH_DECLARATION), unit, 2);
  row('The same, asked again', await both(5, 'references', WITH_DECLARATION), unit, 0.5);
  row('Renaming in that tree', await both(1, 'rename', { newName: 'renamed' }), unit, 4);
}
