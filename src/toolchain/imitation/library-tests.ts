// What the headers of a library ask of the compiler. They must get Clang's answers, or Clang could not parse them.
import fs from 'node:fs';
import path from 'node:path';
import { attempt } from '../../util/errors';
import { stampOf } from '../../util/files';
import { unique } from '../../util/text';
import type { CompilerReport } from '../ask/report';
import { cachedAnswer } from '../run/cache';

const TESTED_BUILTIN = /(?:__has_builtin|_HAS_BUILTIN|_USE_BUILTIN_TRAIT)\s*\(\s*(\w+)\s*\)/g;
const CXX_LIBRARY = /[\\/]c\+\+([\\/]|$)/;

interface LibraryTests {
  builtins: string[];
  /** The headers that test for Clang, as they are included. */
  forClang: string[];
}

function scan(folder: string): LibraryTests {
  const tests: LibraryTests = { builtins: [], forClang: [] };
  for (const name of fs.readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const text = attempt(() => fs.readFileSync(path.join(folder, name), 'latin1')) ?? '';
    for (const [, builtin] of text.matchAll(TESTED_BUILTIN)) tests.builtins.push(builtin!);
    if (text.includes('__clang__')) tests.forClang.push(name.replaceAll(path.sep, '/'));
  }
  return { ...tests, builtins: unique(tests.builtins) };
}

export function testsIn(folder: string): LibraryTests {
  const tests = cachedAnswer('tests', [folder, stampOf(folder)], () => attempt(() => scan(folder)));
  return tests ?? { builtins: [], forClang: [] };
}

export const cxxLibraryOf = ({ folders }: CompilerReport) =>
  folders.filter((folder) => CXX_LIBRARY.test(folder));
