import path from 'node:path';
import { decodeSource, isMisreadByClang } from '../../util/decoder';
import { readBytes } from '../../util/encoding';
import { codeOf, messageOf } from '../../util/errors';

/** A file with no extension is mostly a program. */
const MAX_BARE_FILE_BYTES = 1 << 20;
/** Compilers pass over a stray zero. A text that starts with this many is something else. */
const BINARY = /^(?:[^\0]{0,200}\0){8}/;

export interface SearchedFile {
  text: string;
  /** By Clang, if it reads the file from disk. */
  isMisread: boolean;
  /** Why it has no text. A file that does not exist has no fault. */
  fault?: string;
}

export function whyUnreadable(error: unknown): string {
  return /^E(ACCES|PERM)$/.test(codeOf(error) ?? '') ? 'permission denied' : messageOf(error);
}

export function readForSearch(file: string): SearchedFile {
  try {
    const bytes = readBytes(file, path.extname(file) === '' ? MAX_BARE_FILE_BYTES : undefined);
    const text = decodeSource(file, bytes);
    if (!BINARY.test(text)) return { text, isMisread: isMisreadByClang(file, bytes) };
    return { text: '', isMisread: false, fault: 'not text in any encoding that we know' };
  } catch (error) {
    const fault = codeOf(error) === 'ENOENT' ? undefined : whyUnreadable(error).replace(`${file} is `, '');
    return { text: '', isMisread: false, fault };
  }
}
