import path from 'node:path';
import type { Diagnostic } from 'vscode-languageserver-protocol';
import type { Clangd } from '../../clangd/clangd';
import { textOf } from '../../clangd/diagnostics';
import { usesModules } from '../../compdb/directives';
import { configSays } from '../../settings/clangd/config';
import type { ClangdEntry } from '../../targets/write/command-builder';
import { readSource } from '../../util/encoding';
import { messageOf } from '../../util/errors';
import { isFile } from '../../util/files';
import { realPath } from '../../util/paths';
import { fileOfUri } from '../../util/uris';
import { withFrontEndFlags, type Helper } from '../helper';
import { extractForced } from './forced-includes';
import { MISSING_SOURCE, unchecked, type Found } from './report';

const IN_HEADER = /^In included file: /;

const FORCES_FILE = /-(include|imacros)\b|[/-]FI/;

/** One text that clangd is given for a source. */
interface Parse {
  entry: ClangdEntry;
  /** Lines that stand in front of the source's. */
  prefix: string[];
  text: string;
  /** The codes of the diagnostics that count, if not all do. */
  codes?: RegExp;
}

/** clangd skips the function bodies of the headers that a file starts with. After a declaration, it starts with none. */
function prefixWith(includes: string[]): string[] {
  // Another source may include this one while it is open.
  const forced = includes.length > 0 ? ['#if __INCLUDE_LEVEL__ == 0', ...includes, '#endif'] : [];
  return ['typedef int clangd_target_check;', ...forced, '#line 1'];
}

/** Parses forced files without the source, under a name that nothing includes. */
function parseAlone({ entry, lines }: { entry: ClangdEntry; lines: string[] }, codes?: RegExp): Parse[] {
  if (lines.length === 0) return [];
  const file = path.join(path.dirname(entry.file), `clangd-target-forced-${path.basename(entry.file)}`);
  const renamed = { ...entry, file, arguments: entry.arguments.with(-1, file) };
  return [{ entry: renamed, prefix: prefixWith(lines), text: '', codes }];
}

function parsesOf(entry: ClangdEntry, text: string): Parse[] {
  const included = extractForced(entry, 'include');
  // The compiler only preprocesses the file of an `-imacros`.
  const ofMacros = parseAlone(extractForced(included.entry, 'imacros'), /^pp_/);
  // A module's declaration must come first.
  const isModule = usesModules(text);
  // A file that clangd's configuration forces in must still come after the build's.
  const keepsCommand =
    isModule || (included.lines.length > 0 && configSays(path.dirname(entry.file), FORCES_FILE));
  if (!keepsCommand) {
    return [...ofMacros, { entry: included.entry, prefix: prefixWith(included.lines), text }];
  }
  return [...ofMacros, ...parseAlone(included), { entry, prefix: isModule ? [] : prefixWith([]), text }];
}

function toFinding(diagnostic: Diagnostic, source: string, addedLines: number): Found {
  const text = textOf(diagnostic)
    .split('\n')[0]!
    .replace(/ \(fix(es)? available\)$/, '');
  // clangd puts a header's error on the #include line, and its real place among the notes.
  const real = IN_HEADER.test(text)
    ? diagnostic.relatedInformation?.find(({ message }) => /error occurred here/i.test(message))?.location
    : undefined;
  const { line, character } = (real?.range ?? diagnostic.range).start;
  const isInPrefix = !real && line < addedLines;
  return {
    file: real ? realPath(fileOfUri(real.uri) ?? source) : source,
    line: real ? line + 1 : Math.max(line + 1 - addedLines, 1),
    column: isInPrefix ? 1 : character + 1,
    severity: diagnostic.severity === 1 ? 'error' : 'warning',
    message: real
      ? text.replace(IN_HEADER, '')
      : text.replace(/^[A-Z](?![A-Z_])/, (first) => first.toLowerCase()),
    source,
  };
}

/** Resolves with the diagnostics of an open file. Rejects if clangd cannot parse it, which it does not report. */
async function diagnosticsOf(server: Clangd, uri: string): Promise<Diagnostic[]> {
  await server.connection.relay('textDocument/documentLink', { textDocument: { uri } });
  return (await server.until('diagnosed', () => server.documents.parseResultOf(uri))).diagnostics;
}

async function findingsOf(helper: Helper, source: string, parse: Parse): Promise<Found[]> {
  const { entry, prefix, text, codes } = parse;
  const unlimited = withFrontEndFlags(entry, ['-ferror-limit', '0']);
  return (await helper.withFile(unlimited, [...prefix, text].join('\n'), diagnosticsOf))
    .filter(({ source: tool, severity = 1 }) => tool === 'clang' && severity <= 2)
    .filter(({ code }) => codes?.test(String(code)) ?? true)
    .sort((a, b) => a.range.start.line - b.range.start.line)
    .map((diagnostic) => toFinding(diagnostic, source, prefix.length));
}

/** Parses one source whole. `unsaved` replaces the text on disk. */
export async function checkSource(
  helper: Helper,
  entry: ClangdEntry,
  unsaved: string | undefined,
): Promise<Found[]> {
  const source = entry.file;
  if (unsaved === undefined && !isFile(source)) {
    return [unchecked(source, MISSING_SOURCE)];
  }
  try {
    const found: Found[] = [];
    for (const parse of parsesOf(entry, unsaved ?? readSource(source))) {
      found.push(...(await findingsOf(helper, source, parse)));
    }
    return found;
  } catch (error) {
    const why = messageOf(error);
    return [
      unchecked(
        source,
        why.includes('invalid AST') ? 'clangd cannot parse its command; `explain` says why' : why,
      ),
    ];
  }
}
