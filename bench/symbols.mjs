import fs from 'node:fs';
import { LspEditor } from '../test/helpers/lsp.mjs';
import { Project } from '../test/helpers/project.mjs';
import { CLANGDS } from '../test/helpers/tools.mjs';
import { ms, owner, report, run, sideBySide, timed } from './measure.mjs';

const SOURCES = Array.from({ length: 500 }, (_, at) => `src/unit${at}.c`);
const SPELLING = SOURCES.slice(0, 8);
const TARGETS = Array.from({ length: 10 }, (_, at) => `board${at}`);
const HEADERS = '#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include "api.h"\n';

export function sourceText(file, number) {
  const functions = Array.from(
    { length: 20 },
    (_, at) => `int work${number}_${at}(const char *text) { return (int)strlen(text) + BOARD + ${at}; }\n`,
  );
  const use = `int use${number}(void) { int $local^sum = 1; return sum + ^tick(); }\n`;
  return HEADERS + functions.join('') + (SPELLING.includes(file) ? use : '');
}

function boards() {
  const project = new Project(owner, { records: false }).write({
    'api.h': '#pragma once\nint tick(void);\n',
  });
  project.write(Object.fromEntries(SOURCES.map((file, number) => [file, sourceText(file, number)])));
  for (const [number, name] of TARGETS.entries()) {
    project.database(`build/${name}`, `gcc -DBOARD=${number}`, SOURCES);
  }
  return project;
}

/** The resident megabytes of each child of a process. */
function childrenOf(pid) {
  const read = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');
  const pids = read(`/proc/${pid}/task/${pid}/children`).split(' ').filter(Boolean);
  return pids.map((each) => Number(/VmRSS:\s*(\d+)/.exec(read(`/proc/${each}/status`))?.[1] ?? 0) / 1024);
}

async function opened(project, options) {
  const editor = await LspEditor.start(project, options);
  editor.open(SOURCES[0]);
  await editor.errors(SOURCES[0]);
  return editor;
}

export async function rename() {
  const project = boards();
  const compile = () =>
    TARGETS.flatMap((_, number) =>
      SPELLING.map((file) => run(project, 'gcc', ['-fsyntax-only', '-I.', `-DBOARD=${number}`, file])),
    ).reduce((sum, each) => sum + each);
  const [compiler] = await sideBySide(3, compile);
  const editor = await opened(project, { args: ['--', '--background-index=false'] });
  const [serving] = childrenOf(editor.child.pid);
  const against = (time) => `${(time / compiler).toFixed(2)}× the compiler (${ms(time)} to ${ms(compiler)})`;

  let most = 0;
  const sampler = setInterval(() => {
    most = Math.max(
      most,
      childrenOf(editor.child.pid).reduce((sum, each) => sum + each, -serving),
    );
  }, 20);
  const renaming = await timed(() => editor.at('rename', SOURCES[0], '', { newName: 'tock' }));
  clearInterval(sampler);
  report('First rename in 10 targets, verified', against(renaming), '4×', renaming <= 4 * compiler);
  report(
    'Memory of its other clangds',
    `${(most / serving).toFixed(1)}× the serving one (${most.toFixed(0)} MB)`,
    '3×',
    most <= 3 * serving,
  );

  const references = () =>
    timed(() => editor.at('references', SOURCES[0], '', { context: { includeDeclaration: true } }));
  await references();
  const [again] = await sideBySide(5, references);
  report('References, asked again', against(again), '1×', again <= compiler);

  const plain = await opened(project, {
    command: [CLANGDS.newest, '--background-index=false', '--compile-commands-dir=build/board0'],
  });
  const renamesLocal = (each) => () =>
    timed(() => each.at('rename', SOURCES[0], 'local', { newName: 'total' }));
  const [direct, ours] = await sideBySide(21, renamesLocal(plain), renamesLocal(editor));
  report(
    'Renaming a local',
    `${ms(ours)} to plain clangd's ${ms(direct)}`,
    '50 ms more',
    ours - direct <= 50,
  );
}
