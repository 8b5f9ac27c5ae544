const BUILD_FILE =
  /^(CMakeLists\.txt|CMake(User)?Presets\.json|BUILD(\.gn|\.bazel)?|BUILDCONFIG\.gn|\.gn|MODULE\.bazel|WORKSPACE(\.bazel)?|\.bazelrc|meson\.build|meson\.options|meson_options\.txt|(GNUm|[Mm])akefile|platformio\.ini|prj\.conf|Kconfig|sdkconfig\.defaults|.+\.(cmake|gni|bzl|mk))$/;

export function isBuildFile(name: string): boolean {
  return BUILD_FILE.test(name);
}
