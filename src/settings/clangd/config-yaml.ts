// Reads `.clangd` and `config.yaml` as clangd does. No YAML library will do: LLVM's parser takes tabs, lists that are
// not indented and stray words, keeps the first of two equal keys, and follows no alias.
import fs from 'node:fs';
import { attempt } from '../../util/errors';
import { statOf } from '../../util/files';
import { Parser } from './config-parser';
import { Scanner, Unreadable } from './config-scanner';

const MAX_BYTES = 1 << 20;

export interface ConfigYaml {
  /** Those before the first syntax error, where clangd stops too. They hold maps, lists, strings and nulls. */
  documents: unknown[];
  /** False if some clangd may read flags that `documents` does not show. */
  isCertain: boolean;
}

/** `text` is the file's bytes taken as UTF-8, whatever they look like. */
export function parseConfigYaml(text: string): ConfigYaml {
  const parser = new Parser(new Scanner(text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n')));
  const documents: unknown[] = [];
  try {
    for (const document of parser.documents()) documents.push(document);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    parser.isCertain = false;
  }
  // Only an escape can spell that key another way.
  return { documents, isCertain: parser.isCertain || !/CompileFlags|\\/.test(text) };
}

export function readConfigYaml(file: string): ConfigYaml {
  const stat = statOf(file);
  const text =
    stat?.isFile() && stat.size <= MAX_BYTES ? attempt(() => fs.readFileSync(file, 'utf8')) : undefined;
  return text === undefined ? { documents: [], isCertain: false } : parseConfigYaml(text);
}
