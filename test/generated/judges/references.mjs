import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { LspEditor } from '../../helpers/lsp.mjs';
import { until } from '../../helpers/poll.mjs';

const INCOMPLETE = /may be missing/;
/** Plain clangd's index loses these headers, and we do not. */
const BEHIND_LINK = /vendor\/v\d\/h\d\.h/;

/** As `file:line`. Plain clangd takes a file with CR line ends for one line, so there only the file counts. */
async function referencesIn(editor, generated, word) {
  const { main, forms } = generated;
  const found = await editor.at('references', main, generated.placeOf(word), {
    context: { includeDeclaration: true },
  });
  return found.map(({ uri, range }) => {
    const file = fs.realpathSync(fileURLToPath(uri));
    return forms.get(file).lineEnd === '\r' ? file : `${file}:${range.start.line + 1}`;
  });
}

/** Asks a plain clangd that has just indexed the target from nothing. */
async function plainReferences(generated, { name }, word) {
  const { project, main } = generated;
  const folder = fs.mkdtempSync(project.path('../plain-'));
  fs.copyFileSync(project.path(`build/${name}/compile_commands.json`), `${folder}/compile_commands.json`);
  const editor = await LspEditor.start(project, {
    command: ['clangd', `--compile-commands-dir=${folder}`, '--query-driver=/usr/bin/*'],
  });
  editor.open(main);
  await until(() => /indexing: end/.test(editor.progress()));
  const found = await referencesIn(editor, generated, word);
  editor.child.kill('SIGKILL');
  return found;
}

/** References are those of plain clangd under each target, put together. */
export async function referencesEqualPlainClangds({ generated, editor, rejected, step, tally }) {
  if (rejected.length > 0) return [];
  const word = `speed${step % 2}`;
  const plain = [];
  for (const target of generated.targets) plain.push(...(await plainReferences(generated, target, word)));

  editor.open(generated.main);
  const heardBefore = editor.messages().length;
  const ours = await referencesIn(editor, generated, word);
  editor.close(generated.main);
  const isIncomplete = INCOMPLETE.test(editor.messages().slice(heardBefore));
  tally(isIncomplete ? 'references that say they may be incomplete' : 'references compared');
  const [wanted, given] = [plain, ours].map((places) =>
    [...new Set(places)]
      .filter((place) => !BEHIND_LINK.test(place))
      .sort()
      .join(' '),
  );
  return isIncomplete || wanted === given
    ? []
    : [`references of ${word} are [${given}], and plain clangd's [${wanted}]`];
}
