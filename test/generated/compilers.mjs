// What the real compilers say of a generated project.

async function succeeds({ project }, directory, [program, ...args]) {
  return (await project.spawn(program, args, { cwd: directory })).code === 0;
}

/** The names of the targets with a source that their compiler rejects. */
export async function rejectedTargets(generated) {
  const rejected = [];
  for (const target of generated.targets) {
    for (const { directory, file, flags } of generated.commandsOf(target)) {
      if (await succeeds(generated, directory, [...flags, '-fsyntax-only', file])) continue;
      rejected.push(target.name);
      break;
    }
  }
  return rejected;
}

/** The names of the targets that do not compile and link. */
export async function unbuildableTargets(generated) {
  const failing = [];
  for (const target of generated.targets) {
    const commands = generated.commandsOf(target);
    const [{ directory, flags }] = commands;
    const link = ['-nostdlib', '-fno-exceptions', '-Wl,-e,main', '-o', generated.project.path('../program')];
    const words = [...flags, ...commands.map(({ file }) => file), ...link];
    if (!(await succeeds(generated, directory, words))) failing.push(target.name);
  }
  return failing;
}
