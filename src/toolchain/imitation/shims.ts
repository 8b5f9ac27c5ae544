// A shim is a generated header that is found in place of a real one, and leads on to it.
import { readHead } from '../../util/encoding';
import { attempt } from '../../util/errors';

const NAMES_REAL = /^\/\* In front of (.*) \*\//;

export function shimFor(real: string | undefined, lines: string[]): string {
  return [...(real ? [`/* In front of ${real} */`] : []), ...lines, ''].join('\n');
}

/** The header that a generated one stands for, if it is a shim. */
export function behindShim(file: string): string | undefined {
  return NAMES_REAL.exec(attempt(() => readHead(file).toString()) ?? '')?.[1];
}

/** Includes the real header, which alone sees these macros so. */
export function includeNextWith(name: string, macros: Record<string, number>): string[] {
  return [
    ...Object.entries(macros).flatMap(([macro, value]) => [
      `#pragma push_macro("${macro}")`,
      `#undef ${macro}`,
      `#define ${macro} ${value}`,
    ]),
    `#include_next <${name}>`,
    ...Object.keys(macros).map((macro) => `#pragma pop_macro("${macro}")`),
  ];
}
