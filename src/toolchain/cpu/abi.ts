/** Flags that decide the ABI or the language. Without one clangd would analyse some other program. */
export function decidesAbi(flag: string): boolean {
  return /^(-m(arch|cpu|mcu|abi|fpu|float-abi)=|-m(16|32|64|x32|thumb|arm)$|--?std=|-arch )/.test(flag);
}

const DRAFT_NAMES: Record<string, string> = { '++23': '++2b', '++26': '++2c', '23': '2x' };

/** Other ways to say the same thing to Clang, best first. The empty string means that it is Clang's default. */
export function respellings(flag: string, triple: string): string[] {
  if (flag === '-mfpu=auto' || (flag === '-mabi=lp64' && triple.startsWith('aarch64'))) return [''];
  const standard = /^--?std=(c|gnu)(.*)/.exec(flag);
  if (standard) return DRAFT_NAMES[standard[2]!] ? [`-std=${standard[1]}${DRAFT_NAMES[standard[2]!]}`] : [];
  // These two were part of the base ISA when older Clangs were written.
  if (/^-march=rv.*_?zi(csr|fencei)/.test(flag)) return [flag.replace(/_?zi(csr|fencei)(\dp\d)?/g, '')];
  return [];
}
