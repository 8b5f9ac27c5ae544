import fs from 'node:fs';
import iconv from 'iconv-lite';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const LINES = [
  '#include "mode.h"',
  '// 速度の表',
  '#ifdef FAST',
  'int fast;',
  '#else',
  'int slow;',
  '#endif',
  '',
];
const HEADER = '#if SPEED\n#define FAST\n#endif\n';

function projectWith(t, source, { flags = '', header = HEADER } = {}) {
  const project = new Project(t)
    .database('build/fast', `cc -DSPEED=1${flags}`, ['mode.c'])
    .database('build/slow', `cc -DSPEED=0${flags}`, ['mode.c']);
  project.shareAnswers();
  fs.writeFileSync(project.path('mode.c'), source);
  fs.writeFileSync(project.path('mode.h'), header);
  return project;
}

const branchesOf = async (project) =>
  (await project.json('branches', 'mode.c')).map(({ line, targets }) => `${line}:${targets}`).join(' ');

const text = LINES.join('\r\n');
const SAVED_AS = {
  'CR line ends': [LINES.join('\r'), { header: HEADER.replaceAll('\n', '\r') }],
  'UTF-16, its header too': [
    iconv.encode(text, 'utf-16le', { addBOM: true }),
    { header: iconv.encode(HEADER, 'utf-16be', { addBOM: true }) },
  ],
  'UTF-16 without a mark': [
    iconv.encode(`// 表\n${LINES.slice(0, 1)}\n${LINES.slice(2).join('\n')}`, 'utf-16be'),
  ],
  'Shift JIS that the build names': [
    iconv.encode(text, 'cp932'),
    { flags: ' -finput-charset=CP932', header: iconv.encode(`// 表\n${HEADER}`, 'cp932') },
  ],
};

for (const [name, [source, options]] of Object.entries(SAVED_AS)) {
  test(`branches are right in a file with ${name}`, async (t) => {
    t.is(await branchesOf(projectWith(t, source, options)), '3:fast 5:slow');
  });
}

test('source_encoding names an encoding by glob, and one that does not exist is an error', async (t) => {
  const project = projectWith(t, iconv.encode(text, 'cp932'));
  project.settings('source_encoding:\n  vendor: gbk\n  "*.c": Shift_JIS');
  t.is(await branchesOf(project), '3:fast 5:slow');
  project.settings('source_encoding: klingon');
  t.regex((await project.cli('list')).stderr, /yaml:1: source_encoding must be an encoding.*klingon/);
});

test('branches names a file that is not text', async (t) => {
  const { code, stderr } = await projectWith(t, Buffer.alloc(100)).cli('branches', 'mode.c');
  t.is(code, 1);
  t.regex(stderr, /mode\.c: not text/);
});

test('a header that is included only by one that Clang misreads has its targets', async (t) => {
  const project = projectWith(t, '#include "mode.h"\n', { flags: ' -finput-charset=CP932' });
  project.write({ 'inner.h': 'int inner;\n' });
  for (const [encoding, addBOM] of [['utf-16le', true], ['utf-16le', false], ['cp932']]) {
    fs.writeFileSync(
      project.path('mode.h'),
      iconv.encode('// 表\n#include "inner.h"\n', encoding, { addBOM }),
    );
    t.deepEqual(await project.statuses('inner.h'), ['active'], encoding);
  }
});
