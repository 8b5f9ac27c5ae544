// When clangd rejects a CPU or a standard, it builds no AST at all. These are the flags to try instead.
import { macroValue, type CompilerReport } from '../ask/report';

const OLDER_STANDARDS = { cxx: ['++2c', '++2b', '++20'], c: ['2x', '17'] };

/** `cortex-a76.cortex-a55+crypto+x`, then the same without its last part, and so on. */
function shortened(flag: string): string[] {
  const shorter = flag.replace(/(\+[^+]*|\.[a-z][^.+]*)$/, '');
  return shorter === flag ? [] : [shorter, ...shortened(shorter)];
}

function nearestRiscv(flag: string): string[] {
  const [base, ...extensions] = flag.replace(/\d+p\d+/g, '').split('_');
  const keeping = (pattern: RegExp) => [base, ...extensions.filter((name) => pattern.test(name))].join('_');
  const [, width, letters = ''] = /^-march=rv(\d+)([a-wy]*)/.exec(flag) ?? [];
  const single = letters + extensions.filter((name) => name.length === 1).join('');
  const common = [...'mafdc'].filter((letter) => single.replace('g', 'mafd').includes(letter));
  return [keeping(/^[^x]/), keeping(/^(.|zb[abcs])$/), `-march=rv${width}i${common.join('')}`];
}

function nearestAvr(report: CompilerReport | undefined): string[] {
  // GCC numbers the XMEGA cores from 102, and the reduced core 100.
  const core = Number(report && macroValue(report, '__AVR_ARCH__'));
  if (core === 100) return ['-mmcu=avrtiny'];
  if (core > 100) return [`-mmcu=avrxmega${core - 100}`, '-mmcu=avrxmega2'];
  return [...(core ? [`-mmcu=avr${core}`] : []), '-mmcu=avr5'];
}

function nearestArm(flag: string, report: CompilerReport | undefined): string[] {
  const architecture = report?.cpuOptions.find((each) => each.startsWith('-march='));
  const ofReport = architecture ? [architecture, ...shortened(architecture)] : [];
  if (/cortex-m|star-mc|-m\.main/.test(flag)) return [...ofReport, '-march=armv8.1-m.main'];
  return flag.includes('cortex-r') ? [...ofReport, '-march=armv8-r'] : ofReport;
}

/** Nearest first. If clangd takes none, the flag is dropped. */
export function nearestFlags(flag: string, triple: string, report: CompilerReport | undefined): string[] {
  const [, dialect, cxx] = /^--?std=(c|gnu)(\+\+)?/.exec(flag) ?? [];
  if (dialect) return OLDER_STANDARDS[cxx ? 'cxx' : 'c'].map((name) => `-std=${dialect}${name}`);
  if (flag.startsWith('-march=rv')) return nearestRiscv(flag);
  if (flag === '-mabi=ilp32e') return ['-mabi=ilp32'];
  if (flag.startsWith('-mmcu=') && triple.startsWith('avr')) return nearestAvr(report);
  const isArmCpu = /^-m(cpu|arch)=/.test(flag) && /^(arm|thumb)/.test(triple);
  return [...shortened(flag), ...(isArmCpu ? nearestArm(flag, report) : [])];
}
