// Keywords and built-in functions that GCC has for one CPU, and Clang lacks.
import type { CompilerReport } from '../ask/report';
import { OWN_PREFIX } from '../run/cache';

const AVR_ADDRESS_SPACES = [
  '__flash',
  '__flash1',
  '__flash2',
  '__flash3',
  '__flash4',
  '__flash5',
  '__flashx',
  '__memx',
];

/** They are functions and not macros, because avr-libc declares some of them again. */
const AVR_BUILTINS = [
  'void __builtin_avr_nop(void)',
  'void __builtin_avr_sei(void)',
  'void __builtin_avr_cli(void)',
  'void __builtin_avr_sleep(void)',
  'void __builtin_avr_wdr(void)',
  'void __builtin_avr_nops(unsigned long)',
  'void __builtin_avr_delay_cycles(unsigned long)',
  'unsigned char __builtin_avr_swap(unsigned char)',
  'unsigned char __builtin_avr_insert_bits(unsigned long, unsigned char, unsigned char)',
  'unsigned int __builtin_avr_fmul(unsigned char, unsigned char)',
  'int __builtin_avr_fmuls(char, char)',
  'int __builtin_avr_fmulsu(char, unsigned char)',
  'signed char __builtin_avr_flash_segment(const void *)',
];

/** GCC's built-in functions that take no plain arguments, give a constant, or have their argument's type. */
export function builtinMacros({ macros }: CompilerReport): string[] {
  const wide = '__SIZEOF_INT128__' in macros ? '__int128_t' : 'long long';
  // The result is exact while it fits the wide type.
  const overflows = (operator: string) =>
    `(a, b, c) ((${wide})(a) ${operator} (b) != (__typeof__(c))((${wide})(a) ${operator} (b)))`;
  return [
    'va_arg_pack() 0',
    'va_arg_pack_len() 0',
    'has_attribute(...) 1',
    'assoc_barrier(value) (value)',
    'speculation_safe_value(value, ...) (value)',
    `add_overflow_p${overflows('+')}`,
    `sub_overflow_p${overflows('-')}`,
    `mul_overflow_p${overflows('*')}`,
  ].map((definition) => `#define __builtin_${definition}`);
}

/** Macros in place of the compiler's keywords. */
export function keywordDirectives({ macros }: CompilerReport): string[] {
  const directives = [];
  if ('__INT24_MAX__' in macros) directives.push('#define __int24 long', '#define __uint24 unsigned long');
  if ('__MSP430__' in macros) directives.push('#define __int20 long', '#define __int20__ long');
  // Clang has some of these, but refuses the conversions between them that GCC makes.
  if ('__FLASH' in macros) {
    directives.push(...AVR_ADDRESS_SPACES.flatMap((name) => [`#undef ${name}`, `#define ${name}`]));
  }
  return directives;
}

/** The first list notes which ones Clang has, while `__has_builtin` is still its own. */
export function builtinDeclarations({
  macros,
}: CompilerReport): [directives: string[], declarations: string[]] {
  if (!('__BUILTIN_AVR_NOP' in macros)) return [[], []];
  const linkage = '__cplusplus' in macros ? 'extern "C"' : 'extern';
  const named = AVR_BUILTINS.map((declaration) => [/__builtin\w+/.exec(declaration)![0], declaration]);
  return [
    named.flatMap(([name]) => [`#if !__has_builtin(${name})`, `#define ${OWN_PREFIX}lacks${name}`, '#endif']),
    named.flatMap(([name, declaration]) => [
      `#ifdef ${OWN_PREFIX}lacks${name}`,
      `${linkage} ${declaration};`,
      '#endif',
    ]),
  ];
}
