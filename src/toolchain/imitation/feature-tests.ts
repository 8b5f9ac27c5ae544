// Makes `__has_attribute` and `__has_builtin` answer as a GCC does. Each becomes a table of macros, one for a name.
import type { CompilerReport } from '../ask/report';
import { OWN_PREFIX } from '../run/cache';
import { cxxLibraryOf, testsIn } from './library-tests';

/** An entry puts its value into the second place. No name is left undefined, so `-Wundef` has nothing to say. */
const LOOK_UP = [
  `#define ${OWN_PREFIX}second(first, second, ...) second`,
  `#define ${OWN_PREFIX}value(...) ${OWN_PREFIX}second(__VA_ARGS__, 0, 0)`,
  `#define ${OWN_PREFIX}entry(table, name) ${OWN_PREFIX}value(${OWN_PREFIX}##table##name)`,
];

const entry = (table: string, name: string, value = 1) => `#define ${OWN_PREFIX}${table}${name} 0, ${value}`;

function attributeDirectives(answers: Record<string, number> | undefined): string[] {
  const entries = Object.entries(answers ?? {}).flatMap(([name, value]) =>
    [name, `__${name}__`].map((spelling) => entry('A', spelling, value)),
  );
  return answers
    ? [...entries, '#undef __has_attribute', `#define __has_attribute(name) ${OWN_PREFIX}entry(A, name)`]
    : [];
}

/** What the C++ library and Clang's own headers ask about keeps Clang's answer, or they would not parse. */
function builtinDirectives(report: CompilerReport, clangsHeaders: string | undefined): string[] {
  const answers = report.featureTests!.__has_builtin;
  const ofLibrary = cxxLibraryOf(report).flatMap((folder) => testsIn(folder).builtins);
  const kept = new Set([...ofLibrary, ...(clangsHeaders ? testsIn(clangsHeaders).builtins : [])]);
  return [
    ...[...kept].sort().flatMap((name) => [`#if __has_builtin(${name})`, entry('B', name), '#endif']),
    ...Object.keys(answers ?? {}).flatMap((name) => (kept.has(name) ? [] : entry('B', name))),
    '#undef __has_builtin',
    `#define __has_builtin(name) ${OWN_PREFIX}entry(B, name)`,
  ];
}

export function featureTestDirectives(report: CompilerReport, clangsHeaders: string | undefined): string[] {
  const tests = report.featureTests;
  if (!tests) return [];
  // An `#undef` of these is lost at the end of clangd's preamble. Code takes them for 0 where they are not defined.
  const unknown = ['__has_warning', ...(tests.__has_feature ? [] : ['__has_feature', '__has_extension'])];
  return [
    ...LOOK_UP,
    ...attributeDirectives(tests.__has_attribute),
    ...builtinDirectives(report, clangsHeaders),
    ...unknown.flatMap((test) => [`#undef ${test}`, `#define ${test}(name) 0`]),
  ];
}
