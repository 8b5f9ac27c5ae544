import { entriesOfAquery } from '../../src/compdb/bazel.ts';
import { Project } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';

const NATIVE_RULES = ['library', 'binary', 'test', 'import', 'toolchain', 'toolchain_suite', 'proto_library'];

/** Debian's Bazel works offline once its rule sets are given as folders. */
function offline(project) {
  const repositories = {
    rules_cc: project.path('../rules_cc'),
    platforms: '/usr/share/bazel/tools/platforms',
    rules_java: '/usr/share/bazel/rules/java',
    bazel_skylib: '/usr/share/bazel/tools/skylib',
  };
  project.onCleanup(() => project.sh('bazel shutdown'));
  return project.write({
    '../rules_cc/WORKSPACE': '',
    '../rules_cc/cc/BUILD': '',
    '../rules_cc/cc/defs.bzl': NATIVE_RULES.map(
      (rule) => `def cc_${rule}(**attributes):\n    native.cc_${rule}(**attributes)\n`,
    ).join(''),
    '.bazelrc': [
      `startup --output_user_root=${project.path('../bazel')} --max_idle_secs=120`,
      'common --experimental_repository_disable_download',
      ...Object.entries(repositories).map(
        ([name, folder]) => `common --override_repository=${name}=${folder}`,
      ),
    ].join('\n'),
  });
}

test('real Bazel gives groups whose external and generated headers resolve', async (t) => {
  const project = offline(new Project(t)).write({
    WORKSPACE: 'local_repository(name = "dep", path = "../dep")',
    BUILD: `genrule(name = "gen", outs = ["version.h"], cmd = "echo 'enum { VERSION };' > $@")
cc_library(name = "app", srcs = ["app.cc", "version.h"], deps = ["@dep"])
cc_library(name = "tool", srcs = ["tool.cc"])`,
    'app.cc':
      '#include <dep.h>\n#include "version.h"\nint x = VERSION + DEP;\n#ifdef FIRST\nint y = planted;\n#endif',
    'tool.cc': 'int tool;',
    '../dep/WORKSPACE': '',
    '../dep/BUILD':
      'cc_library(name = "dep", srcs = ["dep.cc"], hdrs = ["inc/dep.h"], includes = ["inc"], visibility = ["//visibility:public"])',
    '../dep/inc/dep.h': 'enum { DEP };',
    '../dep/dep.cc': '#include <dep.h>',
  });
  project.settings(
    'bazel_targets:\n  tool: //:tool\n  all: [["//:app", --copt=-DFIRST], [//..., --copt=-DSECOND]]',
  );
  t.regex((await project.cli('sync')).stderr, /not trusted, so not run: bazel aquery \/\/:tool/);
  t.false(project.exists('../bazel'));

  await project.sh('bazel build //:gen');
  await project.cli('trust');
  t.deepEqual(await project.targets(), { all: 3, tool: 1 });
  t.deepEqual(await project.statuses('app.cc', '../dep/dep.cc'), ['active', 'external']);
  t.is(
    (await project.cli('check', '--with', 'clangd')).stdout,
    "app.cc:5:9: error: [all] use of undeclared identifier 'planted'\n",
  );
});

test("current Bazel's output: parameter files are expanded, and the build's own tools lose", (t) => {
  const graph = {
    configuration: [
      { id: 1, mnemonic: 'k8-opt-exec-ST-1', isTool: true },
      { id: 2, mnemonic: 'k8-fastbuild' },
    ],
    actions: [
      { configurationId: 1, arguments: ['gcc', '-c', 'a.cc'] },
      {
        configurationId: 2,
        arguments: ['external/llvm+/bin/clang', '@bazel-out/a.params'],
        paramFiles: [
          {
            execPath: 'bazel-out/a.params',
            arguments: ['-Ibazel-out/bin', '-iquote', 'external/x+', '-DP=external/x', '-c', 'a.cc'],
          },
        ],
      },
      { configurationId: 2, arguments: ['cl', '/external:Iexternal/z', '/FIbazel-out/p.h', '/c', 'b.cc'] },
    ],
  };
  const entries = entriesOfAquery(JSON.stringify(graph), {
    workspace: '/w',
    executionRoot: '/b/execroot/_main',
    outputBase: '/b',
  });
  t.deepEqual(
    entries.map((entry) => entry.arguments.join(' ')),
    [
      '/b/external/llvm+/bin/clang -I/b/execroot/_main/bazel-out/bin -iquote /b/external/x+ -DP=external/x -c a.cc',
      'cl /external:I/b/external/z /FI/b/execroot/_main/bazel-out/p.h /c b.cc',
      'gcc -c a.cc',
    ],
  );
});

test("a partial answer is used with a warning, and Xcode's folders are filled in", async (t) => {
  const project = new Project(t, { trusted: true })
    .write({ 'a.c': '' })
    .settings('bazel_targets: { mac: [[//..., --keep_going]] }');
  const action = {
    arguments: [
      'clang',
      '-isysroot',
      '__BAZEL_XCODE_SDKROOT__',
      '-F__BAZEL_XCODE_DEVELOPER_DIR__/Library',
      '-c',
      'a.c',
    ],
    environmentVariables: [{ key: 'APPLE_SDK_PLATFORM', value: 'iPhoneOS' }],
  };
  const script = `#!/bin/sh\n[ "$1" = info ] && exec pwd\necho '${JSON.stringify({ actions: [action] })}'\necho 'ERROR: no //b' >&2\nexit 3`;
  project.program('bazel', script);
  project.env.DEVELOPER_DIR = '/Xcode.app/';
  const { code, stderr } = await project.cli('sync');
  t.is(code, 0);
  t.regex(stderr, /only part of \/\/\.\.\..*no \/\/b/);
  const xcode = '/Xcode.app/Contents/Developer';
  const flags = `${xcode}/Platforms/iPhoneOS.platform/Developer/SDKs/iPhoneOS.sdk -F${xcode}/Library`;
  t.true(project.commands()[0].arguments.join(' ').includes(flags));

  t.regex((await project.cli('list')).stderr, /only part of/);
  t.regex((await project.cli('check')).stdout, /error: .*Bazel gave only part of it/);
  project.program('bazel', script.replace('exit 3', ''));
  t.notRegex((await project.cli('sync')).stderr, /only part of/);
});
