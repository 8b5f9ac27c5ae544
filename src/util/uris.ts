import { URI } from 'vscode-uri';
import { attempt } from './errors';

export function schemeOf(uri: string): string {
  return /^([A-Za-z][\w+.-]+):/.exec(uri)?.[1] ?? '';
}

export function fileOfUri(uri: string): string | undefined {
  if (schemeOf(uri).toLowerCase() !== 'file' || /^file:\/*$/i.test(uri)) return undefined;
  // Some editors leave these two as they are in a file's name.
  return attempt(() =>
    URI.parse(uri.replace(/[#?]/g, encodeURIComponent)).fsPath.replace(/^[a-z]:/, (drive) =>
      drive.toUpperCase(),
    ),
  );
}

export function uriOfFile(file: string): string {
  return URI.file(file).toString();
}

/** clangd escapes a path in its own way, so URIs are compared in this form. */
export function canonicalUri(uri: string): string {
  const file = fileOfUri(uri);
  return file ? uriOfFile(file) : uri;
}
