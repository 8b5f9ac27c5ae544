import path from 'node:path';
import { readSource } from '../util/encoding';
import { attempt } from '../util/errors';
import { isFile } from '../util/files';
import { baseName } from '../util/paths';
import { directivesOf, includedName, isInclude } from './directives';
import { isSource } from './language';

// The names that CMake, Meson, GN, Unreal, WebKit and Mozilla give. Other files that include sources are
// found on demand, as a header's includers are.
const UNITY_NAME =
  /^unity_.*_(c|cxx|objcx*|cu)\.|-unity\d*\.|_jumbo_\w+\.|^Module\..+\.cpp$|^Unified(Source|_c)/;

export function isUnityFile(file: string): boolean {
  return UNITY_NAME.test(baseName(file));
}

/** The sources that a generated unity file gathers. Empty for any other file. */
export function unityMembers(file: string): string[] {
  if (!isUnityFile(file)) return [];
  return directivesOf(attempt(() => readSource(file)) ?? '')
    .filter(isInclude)
    .map(({ rest }) => path.resolve(path.dirname(file), includedName(rest)?.name ?? '.'))
    .filter((member) => isSource(member) && isFile(member));
}
