import type { Origin } from '../../compdb/dialect';
import type { CompilerFamily } from './family';

const OWN_OPTION =
  /^--?(gencode|generate-code|arch|gpu-architecture|code|gpu-code|ccbin|compiler-bindir|rdc|relocatable-device-code|Xptxas|Xcudafe|Xfatbin|Xnvlink|maxrregcount|default-stream|Werror|diag-suppress|threads|cudart)$/;

function responseFiles(words: readonly string[]): string[] {
  const OPTION = /^(--options-file|-optf)(=|$)/;
  return words.flatMap((word, at) => {
    const isNamed = OPTION.test(word) || /^(--options-file|-optf)$/.test(words[at - 1] ?? '');
    if (!isNamed) return word;
    return word
      .replace(OPTION, '')
      .split(',')
      .filter(Boolean)
      .map((file) => `@${file}`);
  });
}

/** On Windows the host compiler is `cl.exe`. Clang reads CUDA commands as GCC's, so only these few can stay. */
function fromMsvc(options: string[]): string[] {
  return options.flatMap((option, at) => {
    const [, name, joined] = /^[-/](D|U|I|FI|std:)(.*)/s.exec(option) ?? [];
    const value = joined || options[at + 1];
    if (!name || !value) return [];
    if (name === 'std:') return [`-std=${value.replace('latest', '2b')}`];
    return name === 'FI' ? ['-include', value] : [`-${name}${value}`];
  });
}

/** GCC has none of these. `-MD` and `-MT` tell nothing, since to GCC they ask for a dependency file. */
const ONLY_MSVCS =
  /^(\/(M[DT]$|O\w$|G\w-?$|D\w+(=|$))|[-/](EH[acs]|M[DT]d$|Fd|FS$|Z[7ci]|Ob\d|RTC|wd\d|W[0-4]$|bigobj|nologo|utf-8|std:))/;

const hostOptionsIn = (value: string) =>
  (value.match(/("[^"]*"|[^, ])+/g) ?? []).map((part) => part.replaceAll('"', ''));

/** A database made on Windows may be read elsewhere, with its paths mapped. */
function hasMsvcHost(args: readonly string[], { quoting }: Origin): boolean {
  const line = args.join('\0');
  const forHost = [...line.matchAll(/(?:-Xcompiler|--compiler-options)[=\0]([^\0]*)/g)];
  return (
    quoting === 'windows' ||
    /(-ccbin|--compiler-bindir)[=\0]([^\0]*[\\/])?cl(\.exe)?(\0|$)/i.test(line) ||
    forHost.flatMap(([, value]) => hostOptionsIn(value!)).some((option) => ONLY_MSVCS.test(option))
  );
}

/** Rewrites nvcc's own options, whose values would pass for files, into Clang's. */
function translate(args: readonly string[], origin: Origin): string[] {
  const isMsvc = hasMsvcHost(args, origin);
  const translated: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const [, name = '', joined] = /^([^=]*)(?:=(.*))?$/s.exec(args[at]!)!;
    const takeValue = () => {
      if (joined !== undefined) return joined;
      at++;
      return args[at] ?? '';
    };
    if (name === '-Xcompiler' || name === '--compiler-options') {
      const options = hostOptionsIn(takeValue());
      translated.push(...(isMsvc ? fromMsvc(options) : options));
    } else if (name === '-isystem') {
      translated.push(name, takeValue());
    } else if (name === '-x') {
      translated.push(name, takeValue().replace(/^cu$/, 'cuda'));
    } else if (name === '-std' || name === '--std') {
      translated.push(`-std=${takeValue()}`);
    } else if (OWN_OPTION.test(name)) {
      // Clang has no such option, so it is dropped with its value.
      takeValue();
    } else if (!isMsvc || !ONLY_MSVCS.test(name)) {
      translated.push(args[at]!);
    }
  }
  return translated;
}

export const nvcc: CompilerFamily = { hasOwnWarnings: true, dialect: { responseFiles, translate } };
