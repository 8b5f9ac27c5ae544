/** A branch that starts with a variable is taken if the real preprocessor keeps that variable. */
export async function branchesAreThePreprocessors({ generated, ask, rejected }) {
  if (rejected.length > 0) return [];
  const { project, main, targets } = generated;
  const lines = project.read(main).split('\n');
  const { printed } = await ask('branches', main);
  const faults = [];
  for (const target of targets) {
    const [{ directory, file, flags }] = generated.commandsOf(target);
    const { stdout } = await project.spawn(flags[0], [...flags.slice(1), '-E', file], { cwd: directory });
    for (const branch of printed) {
      const [, variable] = /^int (\w+)[[;]/.exec(lines[branch.line]) ?? [];
      const isTaken = new RegExp(`^int ${variable}\\b`, 'm').test(stdout);
      if (variable && isTaken !== branch.targets.includes(target.name)) {
        faults.push(`${target.name} is ${isTaken ? 'not ' : ''}said to take "${lines[branch.line - 1]}"`);
      }
    }
  }
  return faults;
}
