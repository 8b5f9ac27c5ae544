import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

/** `macro` tells each in a source. Debian has no C++ library for bare-metal RISC-V. */
const TOOLCHAINS = {
  host: {
    prefix: '',
    flags: '-fconserve-stack',
    macro: '!defined(__arm__) && !defined(__riscv) && !defined(CROSS)',
  },
  arm: {
    prefix: 'arm-none-eabi-',
    flags: '-mcpu=cortex-m4 -mthumb -fstrict-volatile-bitfields',
    macro: 'defined(__ARM_ARCH_7EM__)',
  },
  riscv: {
    prefix: 'riscv64-unknown-elf-',
    flags: '-march=rv32imac -mabi=ilp32 --specs=picolibc.specs',
    macro: '__riscv_xlen == 32',
  },
  aarch64: {
    prefix: 'aarch64-linux-gnu-',
    flags: '-mabi=lp64 -DCROSS',
    macro: 'defined(__aarch64__) && defined(CROSS)',
  },
};
const each = (line) =>
  Object.entries(TOOLCHAINS)
    .map(([name, toolchain]) => line({ name, ...toolchain }))
    .join('\n');

const SOURCES = {
  'c.c': '#include <stdint.h>\n#include <string.h>\nuint32_t length(const char *s) { return strlen(s); }\n',
  'cxx.cpp': '#ifndef __riscv\n#include <array>\nstd::array<int, 2> pair;\n#endif\nauto answer = 42;\n',
};
const PLANTED = each(({ name, macro }) => `#if ${macro}\nint planted = only_${name};\n#endif`);

const GENERATORS = {
  CMake: {
    files: {
      'CMakeLists.txt':
        'cmake_minimum_required(VERSION 3.16)\nproject(p C CXX)\nadd_library(p OBJECT c.c cxx.cpp)\n',
    },
    script: each(
      ({ name, prefix, flags }) =>
        `CC=${prefix}gcc CXX=${prefix}g++ CFLAGS='${flags}' CXXFLAGS='${flags}' cmake -G Ninja -B build/${name} -DCMAKE_SYSTEM_NAME=Generic -DCMAKE_C_COMPILER_WORKS=1 -DCMAKE_CXX_COMPILER_WORKS=1 -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY -DCMAKE_EXPORT_COMPILE_COMMANDS=ON && ninja -C build/${name}`,
    ),
  },
  GN: {
    files: {
      '.gn': 'buildconfig = "//BUILDCONFIG.gn"',
      'BUILDCONFIG.gn': 'set_default_toolchain("//tools:none")',
      'BUILD.gn': `if (current_toolchain == default_toolchain) {\ngroup("all") { deps = [${each(({ name }) => `":p(//tools:${name})",`)}] }\n} else {\nsource_set("p") { sources = ["c.c", "cxx.cpp"] }\n}`,
      'tools/BUILD.gn': `toolchain("none") { tool("stamp") { command = "touch {{output}}" } }\n${each(
        ({ name, prefix, flags }) => {
          const tool = (kind, driver) =>
            `tool("${kind}") {\ncommand = "ccache ${prefix}${driver} -MMD -MF {{output}}.d ${flags} -c {{source}} -o {{output}}"\noutputs = ["{{source_out_dir}}/{{source_name_part}}.o"]\n}`;
          return `toolchain("${name}") {\n${tool('cc', 'gcc')}\n${tool('cxx', 'g++')}\ntool("stamp") { command = "touch {{output}}" }\n}`;
        },
      )}`,
    },
    script: 'gn gen out --export-compile-commands && ninja -C out',
  },
  Meson: {
    files: {
      'meson.build': "project('p', 'c', 'cpp')\nstatic_library('p', 'c.c', 'cxx.cpp', pic: false)",
      ...Object.fromEntries(
        Object.entries(TOOLCHAINS).map(([name, { prefix, flags }]) => {
          const list = JSON.stringify(flags.split(' ')).replaceAll('"', "'");
          const machine = `[host_machine]\nsystem = 'none'\ncpu_family = 'arm'\ncpu = 'any'\nendian = 'little'`;
          return [
            `${name}.ini`,
            `[binaries]\nc = '${prefix}gcc'\ncpp = '${prefix}g++'\nar = '${prefix}ar'\n[built-in options]\nc_args = ${list}\ncpp_args = ${list}\n${machine}\n`,
          ];
        }),
      ),
    },
    script: each(
      ({ name }) => `meson setup --cross-file ${name}.ini build/${name} && ninja -C build/${name}`,
    ),
  },
  Bear: {
    files: {
      Makefile:
        '$(OUT)/all: $(OUT)/c.o $(OUT)/cxx.o\n$(OUT)/%.o: %.c\n\t$(P)gcc $(F) -c $< -o $@\n$(OUT)/%.o: %.cpp\n\t$(P)g++ $(F) -c $< -o $@\n',
    },
    script: each(
      ({ name, prefix, flags }) =>
        // Now and then Bear's wrapper fails to reach Bear's own collector.
        `mkdir -p build/${name}; for try in 1 2 3 4; do bear --output build/${name}/compile_commands.json -- make -B OUT=build/${name} P=${prefix} F='${flags}' && break; done`,
    ),
  },
};

const useClangd = (project, clangd) => project.program('clangd', `#!/bin/sh\nexec ${clangd} "$@"`);

for (const [generator, { files, script }] of Object.entries(GENERATORS)) {
  test(`${generator}: four toolchains give no false diagnostic and each its planted error`, async (t) => {
    const project = new Project(t, { trusted: true }).write({ ...SOURCES, ...files });
    await project.sh(script);
    t.deepEqual(await project.targets(), { aarch64: 2, arm: 2, host: 2, riscv: 2 });
    project.write({ 'c.c': SOURCES['c.c'] + PLANTED });
    for (const clangd of Object.values(CLANGDS)) {
      useClangd(project, clangd);
      const found = (await project.json('check', '--with', 'clangd')).map(
        ({ targets, message }) => `${targets}: ${message}`,
      );
      t.deepEqual(
        found.sort(),
        ['aarch64', 'arm', 'host', 'riscv'].map(
          (name) => `${name}: use of undeclared identifier 'only_${name}'`,
        ),
      );
    }
  });
}

test('CMake: multi-config, a unity build and a precompiled header; and what Ninja itself lists', async (t) => {
  const project = new Project(t).write({
    'CMakeLists.txt':
      'cmake_minimum_required(VERSION 3.16)\nproject(p CXX)\nadd_executable(p a.cpp b.cpp)\ntarget_precompile_headers(p PRIVATE pch.h)\ntarget_compile_definitions(p PRIVATE FLAG)\ntarget_compile_options(p PRIVATE -Werror)',
    'pch.h': '#pragma once\nstruct FromPch {};',
    'a.cpp': 'FromPch a;\nstatic_assert(FLAG);\nint main() {}',
    'b.cpp': 'FromPch b;',
  });
  await project.sh(`cmake -G 'Ninja Multi-Config' -B build -DCMAKE_CONFIGURATION_TYPES='Debug;Release' -DCMAKE_UNITY_BUILD=ON -DCMAKE_EXPORT_COMPILE_COMMANDS=ON && cmake --build build
    cmake -G Ninja -B out && ninja -C out -t compdb >out/compile_commands.json`);
  t.deepEqual(await project.targets(), { Debug: 3, Release: 3, out: 3 });
  t.like((await project.json('status', 'b.cpp'))[0], {
    status: 'active',
    targets: ['Debug', 'Release', 'out'],
  });
  for (const clangd of Object.values(CLANGDS)) {
    useClangd(project, clangd);
    t.deepEqual(await project.json('check', '--with', 'clangd', 'a.cpp', 'b.cpp'), []);
  }
});
