// Takes one generated project through its steps, and puts our answers before the judges after each.
import fs from 'node:fs';
import { LspEditor } from '../helpers/lsp.mjs';
import { Project } from '../helpers/project.mjs';
import { CLI } from '../helpers/tools.mjs';
import { rejectedTargets } from './compilers.mjs';
import { designOf } from './design.mjs';
import { Generated } from './files.mjs';
import { branchesAreThePreprocessors } from './judges/branches.mjs';
import { checkAgreesWithCompiler } from './judges/check.mjs';
import { keptEqualsFresh } from './judges/kept.mjs';
import { renameIsSafe } from './judges/rename.mjs';
import { answersEqualPlainClangds } from './judges/symbols.mjs';
import { STEPS } from './steps.mjs';

/** Each takes the scene below, and returns the faults that it finds. */
const JUDGES = [
  checkAgreesWithCompiler,
  keptEqualsFresh,
  branchesAreThePreprocessors,
  answersEqualPlainClangds,
  renameIsSafe,
];

/** Every project ends with the changes that clangd's index does not follow. */
const LAST_STEPS = [
  { kind: 'checkout', judges: [] },
  { kind: 'flip', judges: [answersEqualPlainClangds] },
  { kind: 'checkout', judges: [answersEqualPlainClangds] },
];

async function answerOf(project, call, env) {
  const { code, stdout } = await project.spawn(process.execPath, [CLI, ...call, '--json'], { env });
  return { code, printed: stdout ? JSON.parse(stdout) : undefined };
}

/** Asks with an empty working folder. What compilers and clangd have said of themselves is still known. */
function answerWithNoCache(project, call) {
  const config = fs.mkdtempSync(project.path('../fresh-'));
  project.write({ [`${config}/clangd-target/config.yaml`]: `working_dir: ${config}/work\n` });
  return answerOf(project, call, { XDG_CONFIG_HOME: config });
}

/** Only the editor gets the setting, since the `check` of a release that lacks it would fail. */
function startEditor({ project, design, encodings }) {
  const settings = design.namesEncodings ? { source_encoding: encodings } : {};
  project.write({ '../editor/clangd-target/config.yaml': JSON.stringify(settings) });
  const command = ['env', `XDG_CONFIG_HOME=${project.path('../editor')}`, process.execPath, CLI, 'lsp'];
  return LspEditor.start(project, { command });
}

/** Returns the faults, each with the steps that led to it. `owner` cleans up, and `tally` counts what was tried. */
export async function runSeed(owner, seed, tally = () => {}) {
  const project = new Project(owner, { trusted: true, records: false });
  const design = designOf(seed);
  const generated = new Generated(project, design);
  await project.sh(
    'git init -q && git add . && git -c user.name=a -c user.email=a@example.org commit -qm first',
  );
  // One editor lives through all the steps, so that what it keeps is judged too.
  const editor = await startEditor(generated);

  const history = [];
  const faults = [];
  for (const [step, change] of [undefined, ...design.steps, ...LAST_STEPS].entries()) {
    if (change) history.push(await STEPS[change.kind](generated, change));
    const asked = new Map();
    const scene = {
      generated,
      editor,
      step,
      isFirst: !change,
      tally,
      rejected: await rejectedTargets(generated),
      ask(...call) {
        if (!asked.has(call.join())) asked.set(call.join(), answerOf(project, call));
        return asked.get(call.join());
      },
      askAfresh: (...call) => answerWithNoCache(project, call),
    };
    tally(scene.rejected.length > 0 ? 'states that a compiler rejects' : 'states that compile');
    if (!change && scene.rejected.length > 0) {
      throw new Error(`seed ${seed} does not compile as it is generated`);
    }
    for (const judge of change?.judges ?? JUDGES) {
      for (const fault of await judge(scene)) faults.push(`after [${history.join('; ')}]: ${fault}`);
    }
  }
  return faults.map((fault) => fault.replaceAll(`${project.root}/`, '').replaceAll(project.scratch, '..'));
}
