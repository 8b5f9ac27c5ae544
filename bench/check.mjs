import { Project } from '../test/helpers/project.mjs';
import { CLI } from '../test/helpers/tools.mjs';
import { ms, owner, report, run, sideBySide } from './measure.mjs';
import { sourceText } from './symbols.mjs';

const LIBRARY = '#include <algorithm>\n#include <map>\n#include <string>\n#include <vector>\n';

function cxxText(_, number) {
  const body = 'std::map<std::string, std::vector<int>> all; all["a"].push_back(BOARD); return all.size();';
  return `${LIBRARY}int count${number}() { ${body} }\n`;
}

/** Times a first `check`, a second one, and the compiler alone. Every source differs between the two targets. */
function timesOf(compiler, extension, count, textOf) {
  const project = new Project(owner, { records: false, trusted: true });
  const sources = Array.from({ length: count }, (_, at) => `src/part${at}.${extension}`);
  project.write(Object.fromEntries([['api.h', ''], ...sources.map((file, at) => [file, textOf(file, at)])]));
  const boards = [0, 1];
  for (const board of boards) {
    project.database(`build/board${board}`, `${compiler} -DBOARD=${board}`, sources);
  }

  const check = () => run(project, process.execPath, [CLI, 'check', '-j', '1']);
  const firstCheck = () => {
    project.remove('.clangd-target');
    return check();
  };
  const loop = `for board in ${boards.join(' ')}; do for source in src/*; do ${compiler} -fsyntax-only -I. -DBOARD=$board $source; done; done`;
  return sideBySide(3, firstCheck, check, () => run(project, 'sh', ['-ec', loop]));
}

export async function check() {
  const [inC, inCxx] = [await timesOf('gcc', 'c', 250, sourceText), await timesOf('g++', 'cpp', 20, cxxText)];
  for (const [language, [first, , compiler]] of Object.entries({ C: inC, 'C++': inCxx })) {
    const measured = `${(first / compiler).toFixed(2)}× the compiler (${ms(first)} to ${ms(compiler)})`;
    report(`A first \`check -j 1\`, ${language}`, measured, '1.3×', first <= 1.3 * compiler);
  }
  const [first, second] = inCxx;
  report(
    'The same again, C++',
    `${(second / first).toFixed(2)} of the first (${ms(second)})`,
    '0.2',
    second <= first / 5,
  );
}
