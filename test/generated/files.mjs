// Writes a design out as a project that its compilers accept.
import fs from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';

/** The Shift JIS and Big5 words end in the byte of a backslash. */
const WORDS = {
  gbk: '电机速度',
  shift_jis: '速度の表',
  big5: '馬達成功',
  'euc-kr': '모터 속도',
  'windows-1252': 'Größe à µs',
  'windows-1251': 'скорость',
};
const PLAIN = { encoding: 'utf-8', lineEnd: '\n' };

export function encode(text, { encoding }) {
  return encoding === 'utf-8-bom' ? Buffer.from(`\ufeff${text}`) : iconv.encode(text, encoding);
}

export const decode = (bytes, { encoding }) => iconv.decode(bytes, encoding.replace('-bom', ''));

const comment = ({ encoding }) => `/* ${WORDS[encoding] ?? 'é 速 😀'} */`;

function includeLines({ place, spelling, probe }, n) {
  const name = `h${n}.h`;
  const isNear = place === 'include' || place === 'linked';
  const include = {
    quoted: [`#include "${name}"`],
    angled: [`#include <${name}>`],
    relative: [`#include "${isNear ? '../include' : '.'}/${name}"`],
    macro: [`#define HEADER${n} "${name}"`, `#include HEADER${n}`],
    flag: [`#include FILE${n}`],
    stringified: [`#include HEADER_OF(h${n})`],
    'by-sdk': [`#include <wrapper${n}.h>`],
    forced: [],
  }[spelling];
  const probed = probe === 'literal' ? `"extra${n}.h"` : `HEADER_OF(EXTRA${n})`;
  return probe === 'none'
    ? include
    : [...include, `#if __has_include(${probed})`, `#include ${probed}`, '#endif'];
}

export function headerLines(n, limit, form = PLAIN) {
  return [
    `#ifndef H${n}_H`,
    `#define H${n}_H`,
    `#define LIMIT${n} ${limit}`,
    `${comment(form)} extern int speed${n};`,
    '#endif',
  ];
}

const ASKS_OF_COMPILER = [
  'defined __clang__',
  '__GNUC__ >= 7',
  '__has_attribute(long_call)',
  '__has_attribute(noclone)',
  '__has_builtin(__builtin_assume)',
];

const CONFIG = [
  '#define FEATURE 0',
  'int scale(int n);',
  '#ifdef __cplusplus',
  'struct Driver { virtual int run() = 0; int operator+(int n) { return n; } };',
  '#endif',
];

/** Code for each symbol question to find. The name keeps one copy apart from the next. */
function usesOf(name) {
  return [
    `int caller${name}(void) { return scale(2); }`,
    '#ifdef __cplusplus',
    `struct Motor${name} : Driver { int run() override { return *this + 2; } };`,
    '#endif',
  ];
}

/** A generated project on disk. */
export class Generated {
  /** How each file is saved, by its real path. */
  forms = new Map();
  /** Each link with the two places that it may lead to. */
  links = [];

  constructor(project, design) {
    this.project = project;
    this.design = design;
    this.targets = design.targets.map((target, n) => ({ ...target, name: `board${n}`, number: n }));
    this.main = `src/main.${design.extension}`;
    this.sources = design.sources.map((source, n) => ({
      ...source,
      file: `src/unit${n}.${design.extension}`,
    }));

    for (const [n, header] of design.headers.entries()) this.#writeHeader(header, n);
    this.#link('../sdk', ['sdk-1', 'sdk-2']);
    this.#writeSources();
    project.write({ 'src/config.h': `${CONFIG.join('\n')}\n` });
    for (const target of this.targets) this.writeDatabase(target);
    project.write({ '.gitignore': 'build\n' }).settings('default_target: board0\n');
  }

  /** The C-family files that exist now, without the links to them. */
  get files() {
    return [...this.forms.keys()].filter((file) => fs.existsSync(file));
  }

  /** The value of `source_encoding` that is true of these files. */
  get encodings() {
    const legacy = [...this.forms].filter(([, { encoding }]) => encoding in WORDS);
    return Object.fromEntries(legacy.map(([file, { encoding }]) => [`**/${path.basename(file)}`, encoding]));
  }

  /** Where the main source first has this text. */
  placeOf(text) {
    const lines = this.project.read(this.main).split('\n');
    const line = lines.findIndex((each) => each.includes(text));
    return { line, character: lines[line].indexOf(text) };
  }

  save(file, lines, form = PLAIN) {
    const absolute = this.project.path(file);
    fs.mkdirSync(path.dirname(absolute), { recursive: true });
    fs.writeFileSync(absolute, encode(lines.map((line) => line + form.lineEnd).join(''), form));
    this.forms.set(absolute, form);
  }

  /** Each source of a target with its command, which has no `-c` and no output. */
  commandsOf({ name, number, cpu, isFast, isStrict, isRelative, sdkOption }) {
    const directory = this.project.path(`build/${name}`);
    const spell = (file) => (isRelative ? path.join('../..', file) : this.project.path(file));
    const flags = [
      `${cpu}${this.design.extension === 'c' ? 'gcc' : 'g++'}`,
      // clangd indexes any C++ library that it finds, which would treble the time of a project.
      ...(this.design.extension === 'c' ? [] : ['-nostdinc++']),
      `-DBOARD=${number}`,
      ...(isFast ? ['-DFAST'] : []),
      ...(isStrict ? ['-Wall', '-Werror'] : []),
      ...['override', `boards/${name}`, 'include', 'src'].map((folder) => `-I${spell(folder)}`),
      ...(sdkOption === '--sysroot' && !cpu
        ? [`--sysroot=${spell('../sdk')}`]
        : [sdkOption === '-I' ? '-I' : '-isystem', spell('../sdk/usr/include')]),
      ...this.design.headers.flatMap(({ spelling }, n) => [
        `-DFILE${n}=<h${n}.h>`,
        `-DEXTRA${n}=extra${n}`,
        ...(spelling === 'forced' ? ['-include', `h${n}.h`] : []),
      ]),
    ];
    const own = this.sources.filter(({ targets }) => targets & (1 << number)).map(({ file }) => file);
    return [this.main, ...own].map((file) => ({ directory, file: spell(file), flags }));
  }

  writeDatabase(target) {
    const entries = this.commandsOf(target).map(({ directory, file, flags }) => ({
      directory,
      file,
      arguments: [...flags, '-c', file, '-o', `${path.basename(file)}.o`],
    }));
    this.project.entries(`build/${target.name}`, entries);
  }

  #link(file, destinations) {
    this.project.link(file, destinations[0]);
    this.links.push({ file, destinations });
  }

  #writeHeader({ place, form }, n) {
    const name = `h${n}.h`;
    const save = (file, limit) => this.save(file, headerLines(n, limit, form), form);
    // In its second version, each header that a link leads to has lost its macro.
    const saveNewer = (file) => this.save(file, headerLines(n, 2, form).with(2, '#define OTHER 1'), form);
    for (const sdk of ['sdk-1', 'sdk-2']) {
      this.save(`../${sdk}/usr/include/wrapper${n}.h`, [`#include FILE${n}`]);
    }
    if (place === 'beside') save(`src/${name}`, 1);
    if (place === 'include') save(`include/${name}`, 2);
    if (place === 'each-board') {
      for (const target of this.targets) save(`boards/${target.name}/${name}`, target.number + 1);
    }
    if (place === 'sdk') {
      save(`../sdk-1/usr/include/${name}`, 1);
      saveNewer(`../sdk-2/usr/include/${name}`);
    }
    if (place === 'linked') {
      save(`vendor/v1/${name}`, 1);
      saveNewer(`vendor/v2/${name}`);
      this.#link(`include/${name}`, [`../vendor/v1/${name}`, `../vendor/v2/${name}`]);
    }
  }

  #writeSources() {
    const head = [
      '#define TEXT(name) #name',
      '#define HEADER_OF(name) TEXT(name.h)',
      '#include <config.h>',
      ...this.design.headers.flatMap(includeLines),
    ];
    const body = [
      'int speed0;',
      'int speed1;',
      '#if LIMIT0 > 1',
      'int wide[LIMIT1];',
      '#else',
      'int narrow[LIMIT0];',
      '#endif',
      ...ASKS_OF_COMPILER.flatMap((condition, n) => [`#if ${condition}`, `int asked${n};`, '#endif']),
      'int scale(int n) { return n; }',
      '#ifdef __cplusplus',
      'int drive(Driver &driver) { driver.run(); return driver + 1; }',
      '#endif',
    ];
    this.save(this.main, [...head, ...body, 'int main(void) { return LIMIT0 + LIMIT1; }']);
    for (const [n, { file, condition, isLinked, form }] of this.sources.entries()) {
      const use = (name, symbol) => `int ${name}${n}(void) { ${comment(form)} return ${symbol} + 1000; }`;
      const lines = [
        ...head,
        `#if ${condition}`,
        use('first', 'speed0'),
        ...usesOf(`First${n}`),
        '#else',
        use('second', 'speed1 + speed0'),
        '#endif',
        '#if FEATURE == (BOARD > 0)',
        use('featured', 'speed0 + speed1'),
        ...usesOf(`Featured${n}`),
        '#endif',
      ];
      if (!isLinked) {
        this.save(file, lines, form);
        continue;
      }
      const [older, newer] = ['v1', 'v2'].map((version) => `vendor/${version}/${path.basename(file)}`);
      this.save(older, lines, form);
      this.save(newer, [...lines, '#if BOARD == 1', 'int lost = nowhere;', '#endif'], form);
      this.#link(file, [`../${older}`, `../${newer}`]);
    }
  }
}
