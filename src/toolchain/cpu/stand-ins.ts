import { remember } from '../../util/maps';
import { macroValue, type CompilerReport } from '../ask/report';

/** A CPU that every Clang has, with the type widths and the byte order of one that it may lack. */
export interface StandIn {
  triple: string;
  flags: string[];
  /** `int` has 16 bits, so this machine's C library would give `int32_t` the wrong width. */
  narrow: boolean;
}

const NOT_I386 = ['-U__i386__', '-U__i386', '-Ui386'];

const little32 = (...macros: string[]): StandIn => ({
  // x86 also takes the most `asm` constraints.
  triple: 'i386-none-elf',
  flags: ['-mlong-double-64', ...NOT_I386, ...macros],
  narrow: false,
});
const big32 = (...macros: string[]): StandIn => ({
  triple: 'sparc-none-elf',
  flags: ['-U__sparc__', '-U__sparc', '-Usparc', ...macros],
  narrow: false,
});
const narrow = (...macros: string[]): StandIn => ({
  triple: 'msp430-none-elf',
  flags: ['-U__MSP430__', '-UMSP430', ...macros],
  narrow: true,
});

/** For compilers that cannot be asked, by the first part of GCC's triple. C libraries pick their definitions by these macros. */
const STAND_INS: [architecture: RegExp, standIn: StandIn][] = [
  [
    /^xtensa/,
    little32('-malign-double', '-funsigned-char', '-D__XTENSA__', '-D__xtensa__', '-D__XTENSA_EL__'),
  ],
  [/^arc(32)?$/, little32('-D__arc__', '-D__LITTLE_ENDIAN__')],
  [/^bfin$/, little32('-D__bfin__', '-D__BFIN__')],
  [/^csky/, little32('-D__csky__', '-D__CSKY__')],
  [/^epiphany$/, little32('-D__epiphany__')],
  [/^microblazeel$/, little32('-D__MICROBLAZE__', '-D__MICROBLAZEEL__')],
  [/^nds32(le)?$/, little32('-D__nds32__', '-D__NDS32_EL__')],
  [/^nios2$/, little32('-D__nios2__', '-D__NIOS2__', '-D__nios2_little_endian__')],
  [/^rx$/, little32('-D__RX__', '-D__RX_LITTLE_ENDIAN__')],
  [/^tricore$/, little32('-D__tricore__', '-D__TRICORE__')],
  [/^(v850|rh850)/, little32('-D__v850__', '-D__v850')],
  [/^avr32$/, big32('-D__AVR32__')],
  [/^lm32$/, big32('-D__lm32__')],
  [/^m68k$/, big32('-D__m68k__')],
  [/^microblaze$/, big32('-D__MICROBLAZE__')],
  [/^or1k$/, big32('-D__or1k__', '-D__OR1K__')],
  [/^sh[1-4]?a?(eb)?$/, big32('-D__sh__')],
  [/^h8300$/, narrow('-D__H8300__')],
  [/^m32c$/, narrow('-D__m32c__')],
  [/^pic30$/, narrow('-D__C30__')],
  [/^rl78$/, narrow('-D__RL78__')],
  [/^xstormy16$/, narrow('-D__xstormy16__')],
];

const known = new Map<string, StandIn | undefined>();

export function standInFor(triple: string): StandIn | undefined {
  return remember(
    known,
    triple,
    () => STAND_INS.find(([pattern]) => pattern.test(triple.split('-')[0]!))?.[1],
  );
}

/** The stand-in for a compiler that has told its widths and byte order. Its macros come with its imitation. */
export function standInLike(report: CompilerReport): StandIn {
  const isBigEndian = macroValue(report, '__BYTE_ORDER__') === '__ORDER_BIG_ENDIAN__';
  const sizeOf = (type: string) => Number(macroValue(report, `__SIZEOF_${type}__`));
  const shortWchar = sizeOf('WCHAR_T') === 2 ? ['-fshort-wchar'] : [];
  if (sizeOf('INT') === 2) {
    return { triple: sizeOf('DOUBLE') === 4 ? 'avr' : 'msp430-none-elf', flags: [], narrow: true };
  }
  if (sizeOf('POINTER') === 8) {
    return { triple: isBigEndian ? 'sparcv9-none-elf' : 'x86_64-none-elf', flags: shortWchar, narrow: false };
  }
  const { triple, flags } = isBigEndian ? big32() : little32();
  const alignment =
    !isBigEndian && Number(macroValue(report, '__BIGGEST_ALIGNMENT__')) >= 8 ? ['-malign-double'] : [];
  return { triple, flags: [...flags, ...alignment, ...shortWchar], narrow: false };
}
