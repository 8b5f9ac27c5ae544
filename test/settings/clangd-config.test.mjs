import { spawnSync } from 'node:child_process';
import { ClangdConfig } from '../../src/settings/clangd/config.ts';
import { parseConfigYaml, readConfigYaml } from '../../src/settings/clangd/config-yaml.ts';
import { Project } from '../helpers/project.mjs';
import { slowTest, test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

const adding = (flag) => `CompileFlags:\n  Add: [${flag}]\n`;
const matching = (pattern) => `If:\n  PathMatch: ${pattern}\n${adding('-DA')}`;

/** Every release of clangd reads these alike, and we are certain of them. */
const CERTAIN = {
  tabs: 'CompileFlags:\n\tAdd:\t[-DA,\t-DB]\n\tRemove: [-DC]\n',
  'tabs before quoted items': 'CompileFlags:\n\tAdd:\n\t\t- "-DA"\n\t\t- \'-DB\'\n',
  'a tab is one column': 'CompileFlags:\n\tRemove: []\n Add: -DA\n',
  'a list that is not indented': 'CompileFlags:\n  Add: [\n-DA, # one\n"-DB"\n]\n',
  "a list in its key's column": 'CompileFlags:\n  Add:\n  [-DA]\n',
  "dashes in their key's column": 'CompileFlags:\n  Add:\n  - -DA\n  - -DB # two\n  Remove: -DC\n',
  'spare commas': adding(', -DA,, -DB,'),
  'repeated keys': `CompileFlags:\n  Add: -DA\n  Add: -DB\n${adding('-DC')}`,
  'a byte order mark and CR LF': '\ufeffCompileFlags:\r\n  Add:\r\n    - -DA\r\n    - -DB\r\n',
  CR: 'CompileFlags:\r  Add: [-DA]\r',
  JSON: '{"CompileFlags": {"Add": ["-DA"]}}',
  escapes: '"Compile\\x46lags":\n  Add: "-D\\u0041"\n',
  'an alias': 'Mine: &mine [-DA]\nCompileFlags:\n  Add: *mine\n---\nCompileFlags:\n  Add: &b [-DB]\n',
  'a stray word': 'CompileFlags:\n  Add: [-DA] stray\n',
  'nested items': adding('-DA, [-DB], {c: d}, -DE'),
  markers: `%YAML 1.2\n---\n${adding('-DA')}...\n---\n---\n${adding('-DB')}`,
  'an indented start': ` CompileFlags:\n  Add: [-DA]\n${adding('-DB')}`,
  'an empty section': `${adding('-DA')}Diagnostics:\n---\n${adding('-DB')}`,
  'an empty condition': `If:\n${adding('-DA')}`,
  'an unknown condition': `If:\n  Host: x\n${adding('-DA')}`,
  'an unknown section': `Other:\n${adding('-DA')}`,
  'a bad external index': `Index:\n  External: x\n${adding('-DA')}`,
  'folded text elsewhere': `Diagnostics:\n  Suppress: >\n    a,\n    b\n${adding('-DA')}`,
  'a pattern': matching('[.*\\.h, a\\.c]'),
  'another pattern': matching('.*\\.h'),
  'a glob': matching('*.h'),
  'a quoted glob': matching('"*.h"'),
  'a pattern of Perl': matching('(?:b)\\.c'),
  'a lazy pattern': matching('.*?\\.h'),
  'a class of Perl': matching('\\w\\.c'),
  'a class of POSIX': matching("'[[:alpha:]][\\.]c'"),
};

/** We read these as the newest clangd does. */
const DOUBTFUL = {
  'a tab after a bare value': 'CompileFlags:\n\tAdd: -DA\n\tRemove: -DB\n',
  'an error between fragments': `${adding('-DA')}---\nCompileFlags: Add: -DB\n---\n${adding('-DC')}`,
  'a bad escape': matching('".*\\.c"'),
  'an open list': 'CompileFlags:\n  Add: [-DA\n',
  'a bare star': 'CompileFlags:\n  Add: -DA\n  Remove: [*]\n',
  'a comment in Latin-1': Buffer.from(`# caf\xe9\n${adding('-DA')}`, 'latin1'),
  'ASCII after the mark of UTF-16': Buffer.from(`\xff\xfeCompileFlags: {}`, 'latin1'),
  'a colon in a list': adding('-IC:/sdk, -DA=b?c'),
  'a block of text': 'CompileFlags:\n  Add: >-\n    -DA\n',
  'a key with a question mark': '? CompileFlags\n:\n  Add: -DA\n',
  'a tab after an option': 'CompileFlags:\n  Add:\n    - -D\t# of\n    - A\n',
};

/** What one clangd adds to the command of `NUMBER/a.c`, for each sample. */
function addedBy(clangd, project, count) {
  const files = Array.from({ length: count }, (_, index) => project.path(`${index}/a.c`));
  project.entries(
    '.',
    files.map((file) => ({ directory: project.root, file, arguments: ['cc', '-DSTART'] })),
  );
  const opening = (file) => ({
    method: 'textDocument/didOpen',
    params: { textDocument: { uri: project.uri(file), languageId: 'c', text: '' } },
  });
  const input = [{ id: 1, method: 'initialize', params: { capabilities: {} } }, ...files.map(opening)]
    .map((message) => JSON.stringify({ jsonrpc: '2.0', ...message }))
    .map((json) => `Content-Length: ${json.length}\r\n\r\n${json}`)
    .join('');
  const { stderr } = spawnSync(clangd, ['--sync', '--background-index=false'], { input, env: project.env });
  return [...String(stderr).matchAll(/building file .*\n.*\n.* -DSTART (.*?) ?-resource-dir/g)].map(
    ([, flags]) => flags,
  );
}

for (const [age, samples] of [
  ['oldest', CERTAIN],
  ['newest', { ...CERTAIN, ...DOUBTFUL }],
]) {
  (age === 'newest' ? test : slowTest)(`.clangd gives the flags that it gives to the ${age} clangd`, (t) => {
    const project = new Project(t);
    process.env.XDG_CONFIG_HOME = project.home;
    const names = Object.keys(samples);
    project.write(Object.fromEntries(names.map((name, index) => [`${index}/.clangd`, samples[name]])));
    const theirs = addedBy(CLANGDS[age], project, names.length);
    for (const [index, name] of names.entries()) {
      const { add } = new ClangdConfig(true).forFile(project.path(`${index}/a.c`));
      t.is(add.join(' '), theirs[index], name);
      t.is(readConfigYaml(project.path(`${index}/.clangd`)).isCertain, name in CERTAIN, name);
    }
  });
}

test('a fault leaves no doubt where there can be no flags, and depth does not overflow the stack', (t) => {
  t.deepEqual(parseConfigYaml('Index: ['), { documents: [], isCertain: true });
  t.false(parseConfigYaml(`CompileFlags: ${'['.repeat(100_000)}`).isCertain);
});
