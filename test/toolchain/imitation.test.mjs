// What is expected here comes from the compilers themselves, so it holds for whichever versions are installed.
import { LspEditor } from '../helpers/lsp.mjs';
import { eventually } from '../helpers/poll.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

/** Each cross GCC's prefix and flags. */
const COMPILERS = {
  arm: ['arm-none-eabi-', '-mcpu=cortex-m4 -mthumb --specs=nano.specs'],
  riscv: ['riscv64-unknown-elf-', '-march=rv32imac -mabi=ilp32 --specs=picolibc.specs'],
  aarch64: ['aarch64-linux-gnu-', '-O2'],
  avr: ['avr-', '-mmcu=atmega2560 -Os -D__STDC_LIMIT_MACROS -D__STDC_CONSTANT_MACROS'],
  MinGW: ['x86_64-w64-mingw32-', '-O2'],
};

const words = (text) => text.trim().split(/\s+/);
const C_HEADERS = words(`
  assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdatomic
  stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype`).map(
  (name) => `${name}.h`,
);
const CXX_HEADERS = words(`
  algorithm any array atomic bitset cassert cctype cerrno cfenv cfloat charconv chrono cinttypes climits clocale cmath
  codecvt complex condition_variable csetjmp csignal cstdarg cstddef cstdint cstdio cstdlib cstring ctime cuchar cwchar
  cwctype deque exception filesystem forward_list fstream functional future initializer_list iomanip ios iosfwd
  iostream istream iterator limits list locale map memory memory_resource mutex new numeric optional ostream queue
  random ratio regex scoped_allocator set shared_mutex sstream stack stdexcept streambuf string string_view
  system_error thread tuple type_traits typeindex typeinfo unordered_map unordered_set utility valarray variant vector
  limits.h math.h stddef.h stdint.h stdio.h stdlib.h string.h`);

const WIDTHS = [8, 16, 32, 64];
const sized = (...names) => names.flatMap((name) => WIDTHS.map((width) => name.replace('N', width)));
const INTEGER_TYPES = [
  ...words('char short int long size_t ptrdiff_t wchar_t intptr_t uintptr_t intmax_t'),
  ...sized('intN_t', 'uintN_t', 'int_leastN_t', 'int_fastN_t', 'uint_fastN_t'),
];
const LIMITS = [
  ...words('CHAR_MIN CHAR_MAX INT_MAX LONG_MAX SIZE_MAX PTRDIFF_MAX INTPTR_MAX UINTMAX_MAX'),
  ...WIDTHS.flatMap((n) => [
    `INT${n}_MIN`,
    `UINT${n}_MAX`,
    `INT_FAST${n}_MAX`,
    `INT${n}_C(1)`,
    `UINT${n}_C(1)`,
  ]),
];
/** Clang and GCC disagree on whether these are defined, for one CPU or another. */
const DISPUTED_MACROS = words(
  '__ARM_FP __ARM_FP16_ARGS __SOFTFP__ __AVR_MEGA__ __FLASH __riscv_mul __CHAR_UNSIGNED__',
);
const CPU_MACRO = /^#define (__(?:ARM_(?!ACLE)|AVR|riscv|aarch64|thumb|WIN|MINGW)\w*) (\d+)$/gm;
const PRELUDE = '#include <limits.h>\n#include <stddef.h>\n#include <stdint.h>\nenum small { ONE };\n';

/** A source that compiles only where sizes, limits and macros are those of the compiler. */
async function factsOf(project, compile, extension) {
  const expressions = [
    ...INTEGER_TYPES.flatMap((type) => [`sizeof(${type})`, `(${type})-1 < 0`]),
    ...['enum small', 'double', 'long double', 'void *', ...LIMITS].map((each) => `sizeof(${each})`),
    ...words('int long').map((type) => `__builtin_types_compatible_p(int32_t, ${type})`),
  ].filter((each) => extension === 'c' || !each.includes('compatible'));
  const printed = expressions.map((each) => `__asm__ volatile("\\n#value %c0" :: "i"((int)(${each})));`);
  project.write({
    [`ask/values.${extension}`]: `${PRELUDE}void print(void) {\n${printed.join('\n')}\n}\n`,
    [`ask/limits.${extension}`]: `${PRELUDE}${LIMITS.map((name) => `limit ${name};`).join('\n')}\n`,
  });
  const run = (options, name) => project.sh(`${compile} ${options} ask/${name}.${extension} -o -`);
  const values = [...(await run('-S', 'values')).matchAll(/^#value \$?(\d+)/gm)].map((match) => match[1]);
  const limits = [...(await run('-E -P', 'limits')).matchAll(/^limit ([^;]*);/gm)].map((match) => match[1]);
  const macros = await project.sh(`${compile} -dM -E -x ${extension === 'c' ? 'c' : 'c++'} /dev/null`);

  const assertions = [
    ...expressions.map((each, at) => `(${each}) == ${values[at]}`),
    ...LIMITS.map((name, at) => `(${name}) == (${limits[at].replaceAll('\n', ' ')})`),
  ];
  const conditions = [
    ...[...macros.matchAll(CPU_MACRO)].map(([, name, value]) => `defined(${name}) && ${name} == ${value}`),
    ...DISPUTED_MACROS.map((name) => `defined(${name}) == ${Number(macros.includes(`#define ${name} `))}`),
  ];
  return [
    PRELUDE,
    ...assertions.map((each, at) => `extern char fact${at}[${each} ? 1 : -1];`),
    ...conditions.map((each) => `#if !(${each})\n#error ${each}\n#endif`),
    'int planted = undeclared;\n',
  ].join('\n');
}

/** The headers that the compiler has and accepts, in sources. C++ has so many that they share one. */
async function headerSources(project, compile, extension) {
  const isAccepted = (name, mode) =>
    `echo '#include <${name}>' | ${compile} ${mode} -x ${extension === 'c' ? 'c' : 'c++'} - >/dev/null 2>&1`;
  const [names, mode] = extension === 'c' ? [C_HEADERS, '-fsyntax-only'] : [CXX_HEADERS, '-M'];
  const accepted = words(
    await project.sh(names.map((name) => `! { ${isAccepted(name, mode)}; } || echo ${name}`).join('\n')),
  );
  const include = (name) => `#include <${name}>\n`;
  if (extension !== 'c') return { 'headers.cpp': accepted.map(include).join('') };
  const atomic =
    '#include <stdatomic.h>\natomic_int n;\nint next(void) { return atomic_fetch_add(&n, 1); }\n';
  return Object.fromEntries(
    accepted.map((name) => [`${name}.c`, name === 'stdatomic.h' ? atomic : include(name)]),
  );
}

for (const [cpu, [prefix, flags]] of Object.entries(COMPILERS)) {
  for (const [driver, extension] of Object.entries({ gcc: 'c', 'g++': 'cpp' })) {
    test(`${driver} for ${cpu}: its headers are clean, and sizes, limits and macros are its own`, async (t) => {
      const compile = `${prefix}${driver} ${flags}`;
      const project = new Project(t, { trusted: true });
      const facts = `facts.${extension}`;
      const sources = await headerSources(project, compile, extension);
      t.regex(Object.values(sources).join(), /stdint\.h/);
      sources[facts] = await factsOf(project, compile, extension);
      project.write(sources).database('build', compile, Object.keys(sources));
      const { stderr } = await project.spawn('sh', ['-c', `${compile} -fsyntax-only ${facts}`]);
      t.is(stderr.match(/error/g).length, 1, stderr);

      for (const clangd of Object.values(CLANGDS)) {
        project.program('clangd', `#!/bin/sh\nexec ${clangd} "$@"`);
        const { stdout } = await project.cli('check', '--with', 'clangd');
        const errors = stdout.split('\n').filter((line) => / (error|unchecked): /.test(line));
        t.deepEqual(
          errors.map((line) => line.replace(/:.* error: (\[.*?\] )?/, ': ')),
          [`${facts}: use of undeclared identifier 'undeclared'`],
          `${clangd}\n${stdout}`,
        );
      }
    });
  }
}

for (const [age, clangd] of Object.entries(CLANGDS)) {
  test(`Remove in .clangd takes the build's flags and leaves ours, on the ${age} clangd`, async (t) => {
    const project = new Project(t, { clangd, trusted: true }).write({
      '.clangd': 'CompileFlags:\n  Remove: [-m*, -f*, -W*, -i*, -nostd*, -DGONE]\n',
      'a.c': `#include <sys/reent.h>\ntypedef int own;\n#include "a.h"\nenum mode { OFF };
_Static_assert(sizeof(enum mode) == 1 && __GNUC__ > 4, "the compiler's");\nint b = GONE;`,
      'a.h': 'own a = planted;',
    });
    project.database('build', 'arm-none-eabi-gcc -mcpu=cortex-m4 -ffunction-sections -DGONE', ['a.c']);
    const editor = await LspEditor.start(project);
    for (const file of ['a.c', 'a.h']) editor.open(file);
    await eventually(
      t,
      async () => (await editor.errors('a.h')).join(),
      "Use of undeclared identifier 'planted'",
    );
    const errors = await editor.errors('a.c');
    t.deepEqual(
      errors.map((each) => /'(\w+)'/.exec(each)?.[1]),
      ['planted', 'GONE'],
    );
  });
}
