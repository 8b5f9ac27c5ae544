// The changes that a generated project goes through. Each returns what it did, in words.
import fs from 'node:fs';
import { decode, encode, headerLines } from './files.mjs';

const pick = (items, number) => items[number % items.length];

function rewrite({ forms }, file, change) {
  const form = forms.get(file);
  fs.writeFileSync(file, encode(change(decode(fs.readFileSync(file), form), form.lineEnd), form));
}

const FAULTS = [
  ['int broken = undeclared;'],
  ['#if BOARD == 1', '#error not for this board', '#endif'],
  ['#ifdef FAST', 'int fast = undeclared;', '#endif'],
  ['#ifndef SPARE', '#define SPARE', 'static inline int spare(void) { int unused; return 0; }', '#endif'],
];

const FLAG_CHANGES = ['isFast', 'isStrict', 'isRelative'];

export const STEPS = {
  edit(generated, { which }) {
    const file = pick(generated.files, which);
    // The size stays the same.
    const next = (_, name, limit) => `${name}${(limit % 3) + 1}`;
    rewrite(generated, file, (text) => text.replace(/(define LIMIT\d |\+ 100)(\d)/, next));
    return `edit ${file}`;
  },

  break(generated, { which, how }) {
    const file = pick(generated.files, which);
    const lines = pick(FAULTS, how);
    rewrite(generated, file, (text, end) => text + lines.join(end) + end);
    return `add "${lines.join(' / ')}" to ${file}`;
  },

  touch({ files }, { which }) {
    fs.utimesSync(pick(files, which), new Date(), new Date());
    return `touch ${pick(files, which)}`;
  },

  delete({ files }, { which }) {
    const headers = files.filter((file) => file.endsWith('.h'));
    fs.rmSync(pick(headers, which));
    return `delete ${pick(headers, which)}`;
  },

  shadow(generated, { which, how }) {
    const n = which % 2;
    generated.save(`override/h${n}.h`, how % 2 ? headerLines(n, 3) : []);
    return `hide h${n}.h behind ${how % 2 ? 'another' : 'an empty one'}`;
  },

  appear(generated, { which, how }) {
    const file = `${pick(['src', 'include', '../sdk-1/usr/include'], how >> 1)}/extra${which % 2}.h`;
    generated.save(file, how % 2 ? ['#undef LIMIT0', '#define LIMIT0 5'] : ['int extra = undeclared;']);
    return `add ${file}`;
  },

  async checkout({ project }) {
    await project.sh('git checkout -q -- . && git clean -qfd');
    return 'check out the first commit';
  },

  flip({ project }) {
    project.write({ 'src/config.h': project.read('src/config.h').replace('FEATURE 0', 'FEATURE 1') });
    return 'flip config.h';
  },

  retarget({ project, links }, { which }) {
    const { file, destinations } = pick(links, which);
    const other = destinations.find((each) => each !== fs.readlinkSync(project.path(file)));
    fs.unlinkSync(project.path(file));
    project.link(file, other);
    return `point ${file} at ${other}`;
  },

  flags(generated, { which, how }) {
    const target = pick(generated.targets, which);
    const key = pick(FLAG_CHANGES, how);
    target[key] = !target[key];
    generated.writeDatabase(target);
    return `set ${key} of ${target.name} to ${target[key]}`;
  },
};
