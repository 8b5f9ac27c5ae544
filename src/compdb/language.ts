export type Language = 'c' | 'c++' | 'objective-c' | 'objective-c++' | 'cuda';

const SOURCES = new Map<string, Language>([
  ['c', 'c'],
  ['m', 'objective-c'],
  ['mm', 'objective-c++'],
  ['cu', 'cuda'],
  ...['cc', 'cp', 'cpp', 'cxx', 'c++', 'cppm', 'ccm', 'cxxm', 'ixx', 'ino'].map(
    (name) => [name, 'c++'] as const,
  ),
]);
const HEADERS = new Set(['h', 'hh', 'hpp', 'hxx', 'h++', 'cuh', 'inl', 'ipp', 'tpp', 'tcc', 'inc', 'def']);

const extensionOf = (file: string) => file.slice(file.lastIndexOf('.') + 1);

export function languageOfSource(file: string): Language | undefined {
  const extension = extensionOf(file);
  return extension === 'C' ? 'c++' : SOURCES.get(extension.toLowerCase());
}

export function isSource(file: string): boolean {
  return languageOfSource(file) !== undefined;
}

export function isHeader(file: string): boolean {
  return HEADERS.has(extensionOf(file).toLowerCase());
}

/** Anything but a translation unit may be included: `<array>` has no extension at all. */
export function isIncludable(file: string): boolean {
  return !isSource(file) && !/\.(s|sx|asm)$/i.test(file);
}

/** The language that an `-x` value names, as a source or as a header. */
export function languageNamed(name: string): Language | undefined {
  const bare = name.replace(/-(header|module)$/, '');
  return [...SOURCES.values()].find((language) => language === bare);
}
