import path from 'node:path';
import { isFile } from '../../util/files';
import type { Survey } from '../survey';

const BAZEL_MARKERS = ['MODULE.bazel', 'WORKSPACE', 'WORKSPACE.bazel'];

const WAYS: [markers: string[], how: string][] = [
  [BAZEL_MARKERS, 'put `bazel_targets: {bazel: //...}` in .clangd-target.yaml'],
  [['platformio.ini'], 'run `pio run -t compiledb`'],
  [['CMakeLists.txt'], 'run `cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON`'],
  [['.gn'], 'run `gn gen out --export-compile-commands`'],
  [['meson.build'], 'run `meson setup build`'],
  [['Makefile', 'makefile', 'GNUmakefile'], 'run `bear -- make -B`'],
];

/** One line for a workspace that has no target. */
export function noDatabaseAdvice({ root, settings, databases }: Survey): string {
  if (databases.length > 0) return `no usable target in ${root}; \`clangd-target doctor\` says why`;
  const configured =
    settings.compdb_gen_cmd || settings.sync.length > 0 || Object.keys(settings.bazel_targets).length > 0;
  const usual = WAYS.find(([markers]) => markers.some((name) => isFile(path.join(root, name))))?.[1];
  const how = configured
    ? 'the commands in its settings have not written one'
    : (usual ?? 'have the build write compile_commands.json');
  return `no compile database in ${root}; ${how}`;
}
