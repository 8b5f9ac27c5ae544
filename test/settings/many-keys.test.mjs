import { twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

test('a file with very many keys is refused, and of many faults the first are shown', async (t) => {
  const project = twoBoards(t);
  const errors = async (yaml) => (await project.settings(yaml).cli('get')).stderr.trim().split('\n');
  const mappings = `path_mappings:\n${lines(40_000, (index) => `  /a${index}: b`)}`;
  t.regex((await errors(mappings))[0], /\.clangd-target\.yaml has more than the limit of 10000 keys/);
  t.is((await errors(lines(5000, (index) => `key${index}: 1`))).length, 10);
  t.regex((await errors(lines(5000, () => 'log_level: info')))[0], /yaml:2: .*"log_level" is set twice/);
});
