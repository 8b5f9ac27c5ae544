import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { unbuildableTargets } from '../compilers.mjs';
import { decode, encode } from '../files.mjs';

const NEW_NAME = 'velocity';

async function askToRename({ generated, editor, tally }, word) {
  const { main } = generated;
  const position = generated.placeOf(`${word};`);
  editor.open(main);
  try {
    return (await editor.at('rename', main, position, { newName: NEW_NAME }))?.changes;
  } catch (error) {
    if (!/nothing was renamed/.test(error.message)) throw error;
    tally(`renames refused: ${error.message.replace(/^[^:]*: |\S*[\d/]\S*/g, '').slice(0, 60)}`);
    return undefined;
  } finally {
    editor.close(main);
  }
}

/** An accepted rename leaves every target building, and every other byte as it was. The files are put back after. */
export async function renameIsSafe(scene) {
  const { generated, rejected, step, tally } = scene;
  if (rejected.length > 0) return [];
  const word = `speed${step % 2}`;
  const changes = await askToRename(scene, word);
  if (!changes) return [];
  tally('renames accepted');

  const faults = [];
  const originals = new Map();
  for (const [uri, edits] of Object.entries(changes)) {
    const file = fs.realpathSync(fileURLToPath(uri));
    const [form, before] = [generated.forms.get(file), fs.readFileSync(file)];
    if (!originals.has(file)) originals.set(file, before);
    // This editor knows each file's encoding, as its user's would.
    const after = encode(
      TextDocument.applyEdits(TextDocument.create('', '', 0, decode(before, form)), edits),
      form,
    );
    fs.writeFileSync(file, after);
    if (after.toString('latin1').replaceAll(NEW_NAME, word) !== before.toString('latin1')) {
      faults.push(`renaming ${word} damages ${file}, which is in ${form.encoding}`);
    }
  }
  const broken = await unbuildableTargets(generated);
  for (const [file, bytes] of originals) fs.writeFileSync(file, bytes);
  const wereBroken = broken.length > 0 ? await unbuildableTargets(generated) : [];
  if (broken.length > wereBroken.length) faults.push(`renaming ${word} breaks the build of ${broken}`);
  return faults;
}
