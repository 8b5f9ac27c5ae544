import path from 'node:path';
import type { Location } from 'vscode-languageserver-protocol';
import { URI } from 'vscode-uri';
import { attempt } from './errors';
import { onWindows, resolvePath } from './paths';

export const DRIVE_IN_URI = /^file:\/\/\/([a-z])(:|%3A)/i;
export const EXTRA_SLASHES = /^file:\/{4,}/i;

export function schemeOf(uri: string): string {
  return /^([A-Za-z][\w+.-]+):/.exec(uri)?.[1] ?? '';
}

/** The path of a `file:` URI, with no `.`, `..`, doubled or trailing separator. */
export function fileOfUri(uri: string): string | undefined {
  // Neovim gives a buffer with no name the URI `file://`.
  if (schemeOf(uri).toLowerCase() !== 'file' || /^file:\/{0,2}$/i.test(uri)) return undefined;
  // Some editors leave `#` and `?` unescaped in a file's name.
  const escaped = uri.replace(/[#?]/g, encodeURIComponent);
  // The library refuses a path that starts with two slashes. On Windows, a server's name follows them.
  const parsable = escaped.replace(EXTRA_SLASHES, onWindows ? 'file://' : 'file:///');
  const file = attempt(() => URI.parse(parsable).fsPath);
  return file && resolvePath(path.sep, file);
}

/** The drive letter is a capital, as in our paths. clangd finds an open file and its command by exact spelling. */
export function uriOfFile(file: string): string {
  const uri = URI.file(file).toString();
  return onWindows ? uri.replace(DRIVE_IN_URI, (_, drive: string) => `file:///${drive.toUpperCase()}:`) : uri;
}

/** clangd escapes a path in its own way, so URIs are compared in this form. */
export function canonicalUri(uri: string): string {
  const file = fileOfUri(uri);
  return file ? uriOfFile(file) : uri;
}

/** Equal for two locations that start at one place. */
export function placeKey({ uri, range: { start } }: Location): string {
  return `${canonicalUri(uri)}:${start.line}:${start.character}`;
}
