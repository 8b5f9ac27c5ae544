// Clang's driver runs programs and writes files even when clangd only parses, and each release has new flags for
// that. So an untrusted checkout passes on only the kinds of flag that are listed here.
import type { Note } from '../../compdb/command';
import { isMacroOrFolder, preprocessorOptions, type Option } from '../../compdb/options';
import { baseName } from '../../util/paths';

const anyOf = (names: string) => `(${names.trim().split(/\s+/).join('|')})`;

/**
 * For a GPU, `-march=native` makes the driver run a program that other flags can lead it to. Clang takes
 * the parts of a triple in any order.
 */
const GPU = /(^|-)(nvptx|amdgcn|amdgpu|r600|spir)/;

/** An `-f` option's value may name a file with no sign of it, as in `-fplugin=x`. These take none, or only read it. */
const FEATURES_WITH_VALUE = anyOf(`
  abi-(compat-)?version align-\\w+ aligned-new bracket-depth cf-protection clang-abi-compat concepts-diagnostics-depth
  constexpr-[\\w-]+ debug-default-version denormal-fp-math diagnostics-color error-limit excess-precision
  (wide-)?exec-charset input-charset \\w+-prefix-map \\w+-compilation-dir fp-(contract|model|eval-method|exception-behavior)
  gnuc-version inline-limit lax-vector-conversions lto(-partition)? (macro|template)-backtrace-limit max-errors
  max-type-align message-length ms-(compatibility-version|runtime-lib) msc-version new-alignment objc-(runtime|abi-version)
  openmp(-version)? pack-struct patchable-function-entry random-seed (no-)?sanitize[\\w-]* stack-check strict-flex-arrays
  tabstop template-depth tls-model trivial-auto-var-init visibility zero-call-used-regs call-(used|saved) fixed`);

/** Options of one word that name no program and no file to write. */
const SWITCH = new RegExp(
  `^${anyOf(`
    -f(?!.*-(dir|path|file)$)[\\w+-]+ -f${FEATURES_WITH_VALUE}=.*
    -m(?!llvm|odule|ain-)[\\w+.-]+(=[\\w+.,:-]*)? -O\\w* -G\\d+ --param=[\\w=-]+
    -g(\\d|gdb\\d?|dwarf(-\\d)?|line-tables-only|z(=\\w+)?|lldb|codeview|(no-)?(split-dwarf|column-info|strict-dwarf))?
    -W(?![pla],)[\\w+=#.-]* --?std=[\\w+:]+ -stdlib=[\\w+]+ -cl-[\\w=.+-]+
    --?(ansi|pedantic(-errors)?) -(w|pthread|undef|pipe|trigraphs|nostd\\w+\\+*|nobuiltininc|no-canonical-prefixes|E[BL])`)}$`,
);

/** Options that Clang only reads from, with the value joined or in the next word. */
const READS = anyOf(`
  -[DUIF] -include(-pch)? -imacros -i(system|quote|dirafter|sysroot|framework|prefix|withprefix(before)?|vfsoverlay)
  -cxx-isystem --sysroot --include --?gcc-toolchain --gcc-install-dir -resource-dir --(cuda|rocm)-path --embed-dir
  -iwithsysroot -stdlib\\+\\+-isystem --(no-)?system-header-prefix --std -mthread-model -meabi
  -fmodule-(name|file|map-file) -fprebuilt-module-path -x --language -arch --param -G`);
/** clangd writes no object, makes no dependency file, and neither assembles nor links. */
const UNUSED = anyOf('-[oLlT] -M[FTQ] -W[la], -Xlinker -Xassembler -framework');
const TAKES_ANY_VALUE = new RegExp(`^(${READS}|${UNUSED})`);
const TAKES_NEXT_WORD = new RegExp(
  `^(${READS}|${UNUSED}|[/-](D|U|I|FI|external:I|imsvc|T[cp]|Fo:|winsysroot|vctoolsdir|winsdkdir))$`,
);

const OTHER_SWITCH = new RegExp(
  `^${anyOf(`
    -c -M(M?D|P) -static -shared -rdynamic -(no-)?pie -nostartfiles -nodefaultlibs -Qunused-arguments
    -nocuda(inc|lib) -nogpu(inc|lib) --(cuda-gpu|offload)-arch=(sm_|gfx)[\\w:+-]+ --driver-mode=(gcc|g\\+\\+|cl)
    --cuda-host-only --no-cuda-version-check -pg --coverage -fuse-ld=(lld|gold|bfd|mold)`)}$`,
);

/** MSVC's options for the language, the preprocessor, warnings, code generation and the names of its outputs. */
const OF_MSVC = new RegExp(
  `^[/-]${anyOf(`
    [DUI].+ FI.+ (external:|imsvc|std:|arch:|Zc:|fp:|guard:|diagnostics:|errorReport:|volatile:|w[de1-4o]).+
    (source|execution)-charset:.+ (winsysroot|vctoolsdir|winsdkdir).+ F[odap].* Y[cu].* T[cp].+
    (c|J|X|u|w|T[CP]|FC|FS|MP\\d*|M[DT]d?|EH[sacr-]+|RTC\\w+|[GOWZ][\\w-]{0,4}|Gs\\d+|vm[bgmsv]|Qspectre|JMC-?)
    (nologo|kernel|fsanitize=\\w+|bigobj|utf-8|showIncludes|(permissive|sdl|analyze|openmp)-?)`)}$`,
);

/** A switch of GCC or Clang, or an option with a plain value. It means the same from any folder. */
export const isPlainSwitch = (word: string) => SWITCH.test(word);

/** clangd takes the CPU from a compiler's name. */
export const isGpuCompiler = (compiler: string) => GPU.test(baseName(compiler));

/** If Clang groups the words otherwise than we do, it reads this value as an option. */
const looksLikeOption = (value: string) => /^([-@]|\/(clang:|link))/.test(value);

/** These go to the front end unread by the driver. */
function isHarmlessToPreprocessor([word, value]: Option): boolean {
  if (value === undefined) return isMacroOrFolder(word) || /^-(U.+|MP)$/.test(word);
  return /^-([DUI]|include|imacros|isystem|M?MD|M[TQ])$/.test(word) && !looksLikeOption(value);
}

function isHarmless({ 0: word, 1: value }: Option, isMsvc: boolean): boolean {
  if (isMacroOrFolder(word)) return true;
  const triple = word === '-target' ? value : /^--target=(.*)/s.exec(word)?.[1];
  if (triple !== undefined) return /^\w[\w.-]*$/.test(triple) && !GPU.test(triple);
  if (value !== undefined) return TAKES_NEXT_WORD.test(word) && !looksLikeOption(value);
  // It would take whatever comes next as its value.
  if (TAKES_NEXT_WORD.test(word)) return false;
  const passedOn = preprocessorOptions(word);
  if (passedOn) return passedOn.every(isHarmlessToPreprocessor);
  if (word.startsWith('/clang:')) return isPlainSwitch(word.slice('/clang:'.length));
  const isUsual = isPlainSwitch(word) || OTHER_SWITCH.test(word) || TAKES_ANY_VALUE.test(word);
  return isUsual || (isMsvc && OF_MSVC.test(word));
}

const FORWARDS = /^-X(clang|preprocessor)$/;

/** How many options from `at` on are one harmless flag for the front end. It takes a value behind a second `-Xclang`. */
function forwardedLength(options: readonly Option[], at: number): number {
  const [, word = ''] = options[at]!;
  const [next = '', value] = options[at + 1] ?? [];
  if (isMacroOrFolder(word) || isPlainSwitch(word)) return 1;
  if (!FORWARDS.test(next) || !value) return 0;
  if (/^-target-(feature|cpu|abi)$/.test(word)) return /^[\w+.-]+$/.test(value) ? 2 : 0;
  return /^-(include(-pch)?|imacros|isystem|[DUI])$/.test(word) && !looksLikeOption(value) ? 2 : 0;
}

/** The options that an untrusted checkout may give to clangd. */
export function harmlessOptions(options: readonly Option[], isMsvc: boolean, note?: Note): Option[] {
  const kept: Option[] = [];
  for (let at = 0; at < options.length; at++) {
    const option = options[at]!;
    const length = FORWARDS.test(option[0])
      ? forwardedLength(options, at)
      : Number(isHarmless(option, isMsvc));
    if (length === 0) {
      note?.(
        `left out ${option.join(' ')}`,
        'it is not known to be harmless, and the project is not trusted',
      );
    } else {
      kept.push(...options.slice(at, at + length));
      at += length - 1;
    }
  }
  return kept;
}
