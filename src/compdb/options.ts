/** Options of the GCC and Clang drivers whose value may be the next word. */
const TAKES_VALUE = new Set(
  `-o -x -D -U -I -L -l -T -u -z -e -B -F -A -G -MF -MT -MQ -MJ -arch -target -specs --specs --param --sysroot
   -include -imacros -include-pch -isystem -iquote -idirafter -isysroot -iprefix -iwithprefix -iwithprefixbefore
   -iframework -imultilib -ivfsoverlay -cxx-isystem -framework -mllvm -Xclang -Xlinker -Xassembler -Xpreprocessor
   -aux-info -dumpbase -dumpbase-ext -dumpdir -wrapper -gcc-toolchain --serialize-diagnostics -index-store-path
   -index-unit-output-path -gen-cdb-fragment-path --config -imsvc --language --std -mthread-model -meabi
   -iwithsysroot -stdlib++-isystem /winsysroot -winsysroot /vctoolsdir /winsdkdir
   /D /U /I /FI -FI /external:I -external:I /imsvc /Tc /Tp /Fo: /sourceDependencies`.split(/\s+/),
);

/** An option with its value, in one word or two, or an input file. */
export type Option = readonly [string] | readonly [string, string];

/** A joined `-D` or `-I`. Most of a command is these, and no rule about other options concerns them. */
export function isMacroOrFolder(word: string): boolean {
  return word.length > 2 && word[0] === '-' && (word[1] === 'D' || word[1] === 'I');
}

export function takesValue(word: string): boolean {
  return TAKES_VALUE.has(word);
}

export function groupOptions(args: readonly string[]): Option[] {
  const options: Option[] = [];
  for (let at = 0; at < args.length; at++) {
    const word = args[at]!;
    const hasSeparateValue = !isMacroOrFolder(word) && at + 1 < args.length && TAKES_VALUE.has(word);
    if (hasSeparateValue) {
      at++;
      options.push([word, args[at]!]);
    } else {
      options.push([word]);
    }
  }
  return options;
}

/** The options in a `-Wp,A,B`. There, `-MD` takes its file as a value. */
export function preprocessorOptions(word: string): Option[] | undefined {
  if (!word.startsWith('-Wp,')) return undefined;
  const words = word.split(',').slice(1);
  const options: Option[] = [];
  while (words.length > 0) {
    const next = words.shift()!;
    const hasValue = words.length > 0 && (TAKES_VALUE.has(next) || /^-M?MD$/.test(next));
    options.push(hasValue ? [next, words.shift()!] : [next]);
  }
  return options;
}

/** The values that `options` give to any of `names`, joined or apart. */
export function valuesOf(options: readonly Option[], ...names: string[]): string[] {
  const values: string[] = [];
  for (const { 0: word, 1: value } of options) {
    for (const name of names) {
      // Comparing one character first rules out most words cheaply.
      if (word[1] !== name[1]) continue;
      const matches = value === undefined ? word.startsWith(name) : word === name;
      if (!matches) continue;
      values.push(value ?? word.slice(name.length));
      break;
    }
  }
  return values;
}

export function hasOption(options: readonly Option[], pattern: RegExp): boolean {
  return options.some((option) => pattern.test(option[0]));
}

export function outputOf(options: readonly Option[]): string | undefined {
  const candidates = options.filter(([word]) => !/^-(openmp|objc|object|opt)/.test(word));
  return valuesOf(candidates, '-o', '/Fo:', '/Fo', '-Fo').at(-1);
}

export function isMsvcPrecompiledOption(word: string): boolean {
  return /^[/-](Y[cu]|Fp)/.test(word);
}
