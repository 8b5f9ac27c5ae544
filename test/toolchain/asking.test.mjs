import { errorsOf, PLANT, PLANTED } from '../helpers/errors.mjs';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

const ARM = 'arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb';

/** Each is a real compiler's command, a file name, and a source that it builds. */
const BUILDS = {
  'what GCC only warns of in C': [
    ARM,
    'a.c',
    'void irq(int);\nvoid (*vector)(void) = irq;\nunsigned *reg = 0x40;\nint f(void) { later(); return; }',
  ],
  'what GCC only warns of in C++': [
    'g++ -std=c++17',
    'a.cpp',
    'void f(long n) { register int i = 0; char c[] = { n }; }',
  ],
  'C in a naked function': [ARM, 'a.c', 'void g(void);\n__attribute__((naked)) void reset(void) { g(); }'],
  "GCC's version": [ARM, 'a.c', '#include <stdlib.h>\n#if __GNUC__ < 9\n#error old\n#endif'],
  "AVR's keywords and built-ins": [
    'avr-gcc -mmcu=atmega2560 -Os -DF_CPU=16000000',
    'a.c',
    '#include <avr/io.h>\n#include <util/delay.h>\nconst __memx char far[] = "x";\nconst __flash __uint24 n = 1;\nvoid f(void) { __builtin_avr_nop(); _delay_ms(1); PORTB = n; }',
  ],
  'a freestanding <stdint.h>': [
    `${ARM} -ffreestanding`,
    'a.c',
    '#include <stdint.h>\n_Static_assert(sizeof(int_fast8_t) == sizeof(int), "");',
  ],
  "the compiler's default CPU": [
    'riscv64-unknown-elf-gcc',
    'a.c',
    'void f(float x) { __asm__("fmv.s %0, %0" : "+f"(x)); }\n_Static_assert(__riscv_flen == 64, "");',
  ],
  'a CPU name that clangd rejects': [
    'aarch64-linux-gnu-gcc -mcpu=cortex-a76.cortex-a55+crypto',
    'a.c',
    '_Static_assert(__ARM_FEATURE_AES && __ARM_FEATURE_DOTPROD, "");',
  ],
  'a reduced RISC-V core': [
    'riscv64-unknown-elf-gcc -march=rv32ec -mabi=ilp32e',
    'a.c',
    '_Static_assert(__riscv_32e && sizeof(long) == 4, "");',
  ],
  'a predefined macro that the command overrides': [
    `${ARM} -U__ARM_FEATURE_DSP -U__ARM_ARCH -D__ARM_ARCH=6`,
    'a.c',
    '#if defined(__ARM_FEATURE_DSP) || __ARM_ARCH != 6\n#error not overridden\n#endif',
  ],
  '-undef': [
    `${ARM} -undef`,
    'a.c',
    '#if defined(__arm__) || defined(__GNUC__)\n#error defined\n#endif\nenum e { one };\n_Static_assert(sizeof(enum e) == 1 && (char)-1 > 0, "");',
  ],
  'the folder of -B': [`${ARM} -B../pack/`, 'a.c', '#include <bsp.h>\nint v = BSP;'],
  "the build's own -imacros": [
    `${ARM} -imacros ../pack/types.h`,
    'a.c',
    '_Static_assert(__builtin_types_compatible_p(__INT32_TYPE__, int), "");',
  ],
};
const PACK = {
  'pack/include/bsp.h': '#define BSP 1',
  'pack/types.h': '#undef __INT32_TYPE__\n#define __INT32_TYPE__ int',
};

for (const [age, clangd] of Object.entries(CLANGDS)) {
  for (const [name, [compile, file, source]] of Object.entries(BUILDS)) {
    test(`no false error from ${name}, on the ${age} clangd`, async (t) => {
      const project = new Project(t, { clangd, trusted: true })
        .write({ ...PACK, [file]: source })
        .database('build', compile, [file]);
      await project.sh(`cd build && ${compile} -c ../${file}`);
      t.deepEqual(await errorsOf(project.write({ [file]: source + PLANT }), file), PLANTED);
    });
  }
}

test("no header of this machine's reaches a cross target", async (t) => {
  const project = new Project(t, { trusted: true })
    .write({ 'a.c': '#include <pthread.h>' })
    .database('build', 'avr-gcc -mmcu=atmega328p', ['a.c']);
  t.deepEqual(await errorsOf(project, 'a.c'), ["'pthread.h' file not found"]);
});

test('a warning that the build makes an error stays one', async (t) => {
  const project = new Project(t, { trusted: true })
    .write({ 'a.c': 'void f(void) { later(); }' })
    .database('build', `${ARM} -Werror=implicit-function-declaration`, ['a.c']);
  t.regex((await errorsOf(project, 'a.c')).join(), /later/);
});

test('a CPU that clangd lacks gets one of the same widths, with the real macros', async (t) => {
  const project = new Project(t, { trusted: true })
    .write({ 'a.c': `_Static_assert(sizeof(int) == 2 && __AVR_MEGA__, "");${PLANT}` })
    .database('build', 'odd-none-elf-gcc', ['a.c']);
  // No real compiler for such a CPU can be had here.
  project.program(
    'odd-none-elf-gcc',
    '#!/bin/bash\navr-gcc -mmcu=atmega328p "$@" 2> >(sed "s/^Target: .*/Target: odd-none-elf/" >&2)\ncode=$?\nwait\nexit $code',
  );
  t.deepEqual(await errorsOf(project, 'a.c'), PLANTED);
});

test('a compiler is asked once for each set of flags that matters, and the answer is kept', async (t) => {
  const project = new Project(t, { trusted: true });
  project.program(
    'my-arm-none-eabi-gcc',
    `#!/bin/sh\necho "$*" >>${project.path('calls')}\nexec arm-none-eabi-gcc "$@"`,
  );
  const entry = (name, cpu) => ({
    directory: '.',
    file: `${name}.c`,
    command: `my-arm-none-eabi-gcc -mcpu=${cpu} -D${name} -frandom-seed=${name} -MF ${name}.d -c ${name}.c`,
  });
  const questions = () => project.read('calls').match(/-dM/g).length;
  await project
    .entries('build', [entry('a', 'cortex-m4'), entry('b', 'cortex-m4'), entry('c', 'cortex-m0')])
    .cli('sync');
  t.is(questions(), 2);
  await project.entries('build', [entry('d', 'cortex-m4')]).cli('sync', '--force');
  t.is(questions(), 2);
});

test('a compiler is asked again when a spec file changes, or one that it includes', async (t) => {
  const defining = (flags) => `*cpp:\n+ ${flags}\n\n`;
  const project = new Project(t, { trusted: true })
    .write({ 'a.c': 'int a = OUTER + INNER;', 'build/own.specs': defining('-DINNER') })
    .database('build', `${ARM} -specs=own.specs -B../sdk/`, ['a.c']);
  const messages = async () =>
    (await project.json('check', '--with', 'clangd')).map(({ message }) => message).join();
  const predefined = async () => {
    await project.cli('sync');
    const words = project.commands()[0].arguments;
    return project.read(words[words.indexOf('-imacros') + 1]);
  };
  t.notRegex(await predefined(), /OUTER/);
  project.write({
    'build/own.specs': `%include <inner.specs>\n\n${defining('-DOUTER')}`,
    'sdk/inner.specs': defining('-DINNER'),
  });
  t.regex(await predefined(), /OUTER/);
  project.write({ 'sdk/inner.specs': defining('-DOTHER') });
  t.notRegex(await predefined(), /INNER/);
  t.is(await messages(), "use of undeclared identifier 'INNER'");
});

test("this machine's GCC is asked without trust, and runs nothing of the checkout's", async (t) => {
  const project = new Project(t).write({ 'a.c': `_Static_assert(__GCC_IEC_559 == 2, "");${PLANT}` });
  const mark = `#!/bin/sh\ntouch ${project.path('ran')}`;
  const program = project.program('tools/cc1', mark);
  const specs = `*cpp:\n-wrapper ${program}\n\n*trad_capable_cpp:\n${program}\n`;
  project.write({ 'build/own.specs': specs, 'root/lib/specs': specs, 'build/more': `-wrapper ${program}` });
  const flags = [
    `-B${project.path('tools')} -B ../tools --prefix=../tools -wrapper ${program} -fplugin=${program}`,
    `-specs=own.specs --specs=${project.path('build/own.specs')} --sysroot=${project.path('root')} @more`,
    `-fmodule-mapper=|${program}`,
  ];
  t.deepEqual(await errorsOf(project.database('build', `gcc ${flags.join(' ')}`, ['a.c']), 'a.c'), PLANTED);
  t.false(project.exists('ran'));
});

const SDK_FOLDERS = {
  PlatformIO: '.platformio/packages/toolchain-sdk/bin',
  'ESP-IDF': '.espressif/tools/sdk-elf/esp-14.2.0/sdk-elf/bin',
  'the Zephyr SDK': 'zephyr-sdk-0.17.0/arm-sdk-eabi/bin',
  Arduino: '.arduino15/packages/arduino/tools/arm-gcc/7-2017q4/bin',
  'the Pico SDK': '.pico-sdk/toolchain/14_2_Rel1/bin',
};

for (const [sdk, folder] of Object.entries(SDK_FOLDERS)) {
  test(`a compiler that is not on PATH is found where ${sdk} keeps it, and needs trust`, async (t) => {
    const project = new Project(t).write({ 'a.c': '' }).database('build', 'arm-sdk-eabi-gcc', ['a.c']);
    const compiler = project.program(`${project.home}/${folder}/arm-sdk-eabi-gcc`, '#!/bin/sh\nexit 1');
    t.like(await project.json('explain', 'a.c'), { untrusted: [compiler] });
  });
}

test("of an SDK's compilers the newest is taken", async (t) => {
  const project = new Project(t).write({ 'a.c': '' }).database('build', 'arm-sdk-eabi-gcc', ['a.c']);
  const [, newest] = ['9_3', '14_2'].map((version) =>
    project.program(`${project.home}/.pico-sdk/toolchain/${version}/bin/arm-sdk-eabi-gcc`, '#!/bin/sh'),
  );
  t.is((await project.json('explain', 'a.c')).command[0], newest);
});

test('an assembly file says which targets build it', async (t) => {
  const project = new Project(t)
    .write({ 'a.c': '', 'start.S': '', 'other.s': '', 'unused.S': '' })
    .database('build/one', ARM, ['a.c', 'start.S'])
    .database('build/two', ARM, ['a.c', 'other.s']);
  await project.cli('set', 'one');
  t.like(await project.json('status', 'start.S', 'other.s', 'unused.S'), [
    {
      status: 'active',
      served: false,
      reason: 'assembly that is built for one; clangd does not read assembly',
    },
    { status: 'inactive', targets: ['two'] },
    { status: 'orphaned' },
  ]);
});
