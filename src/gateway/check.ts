import os from 'node:os';
import pLimit from 'p-limit';
import type { Diagnostic } from 'vscode-languageserver-protocol';
import type { Target } from '../targets/target';
import { messageOf, UserError } from '../util/errors';
import { isFile } from '../util/files';
import { remember } from '../util/maps';
import { realPath, shownPath } from '../util/paths';
import { compareText, count, listed, printable, unique } from '../util/text';
import { fileOfUri, uriOfFile } from '../util/uris';
import type { Launch } from '../workspace/clangd-choice';
import type { Workspace } from '../workspace/workspace';
import { Clangd } from './clangd/clangd';
import { MAX_HELPERS } from './clangd/pool';
import { specFor, type Client } from './clangd/spec';
import { textOf } from './features/diagnostics';
import { viewOf, visit, whenParsed } from './visits';

export interface CheckRequest {
  workspace: Workspace;
  launch: Launch;
  /** Real paths. Missing: every source. */
  files?: string[];
  /** A file that no target has is passed over, not reported. */
  lenient?: boolean;
  targets?: string[];
  /** The editor's text of open files, by real path. */
  texts?: Map<string, string>;
  jobs?: number;
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

export interface Finding {
  file: string;
  line: number;
  column: number;
  severity: 'error' | 'warning';
  message: string;
  targets: string[];
  /** The file that was being compiled. */
  source: string;
  /** It says that `file` could not be checked. */
  unchecked?: true;
}

export interface Report {
  findings: Finding[];
  targets: string[];
  /** Why findings may be false. */
  warnings: string[];
}

type Found = Omit<Finding, 'targets'>;

const IN_HEADER = /^In included file: /;

function toFinding(diagnostic: Diagnostic, source: string): Found {
  const text = textOf(diagnostic)
    .split('\n')[0]!
    .replace(/ \(fix(es)? available\)$/, '');
  // clangd puts a header's error on the #include line, and its real place among the notes.
  const real = IN_HEADER.test(text)
    ? diagnostic.relatedInformation?.find(({ message }) => /error occurred here/i.test(message))?.location
    : undefined;
  const { line, character } = (real?.range ?? diagnostic.range).start;
  const message = real
    ? text.replace(IN_HEADER, '')
    : text.replace(/^[A-Z](?![A-Z_])/, (first) => first.toLowerCase());
  const file = real ? realPath(fileOfUri(real.uri) ?? source) : source;
  return {
    file,
    line: line + 1,
    column: character + 1,
    severity: diagnostic.severity === 1 ? 'error' : 'warning',
    message,
    source,
  };
}

const unchecked = (file: string, why: string): Found => ({
  file,
  line: 1,
  column: 1,
  severity: 'error',
  message: `could not be checked: ${why}`,
  source: file,
  unchecked: true,
});

/** The sources to compile so that `files` are: each itself, or the sources that include it. */
async function sourcesFor(
  { workspace, files }: CheckRequest,
  target: Target,
): Promise<Map<string, string[]>> {
  if (!files) return new Map([...workspace.indexes.filesOf(target.parts)].map((file) => [file, [file]]));
  const sourcesOf = async (file: string) =>
    workspace.indexes.builds(target.parts, file) ? [file] : workspace.includes.all(file, target);
  return new Map(await Promise.all(files.map(async (file) => [file, await sourcesOf(file)] as const)));
}

async function checkSource(
  server: Clangd,
  source: string,
  { texts, signal }: CheckRequest,
): Promise<Found[]> {
  if (!texts?.has(source) && !isFile(source))
    return [unchecked(source, 'it does not exist; the build may generate it')];
  try {
    visit(server, source, texts?.get(source), undefined);
    const diagnostics = await whenParsed(server, source, ...(signal ? [signal] : []));
    return diagnostics
      .filter(({ source: tool, severity = 1 }) => tool === 'clang' && severity <= 2)
      .sort((a, b) => a.range.start.line - b.range.start.line)
      .map((diagnostic) => toFinding(diagnostic, source));
  } catch (error) {
    return [
      unchecked(
        source,
        /invalid AST/.test(messageOf(error))
          ? 'clangd cannot parse its command; `explain` says why'
          : messageOf(error),
      ),
    ];
  } finally {
    server.mirror.hide(uriOfFile(source));
  }
}

/** A clangd of its own leaves the editor's undisturbed, and may read headers from unsaved buffers. */
async function startChecker({ launch, workspace, texts }: CheckRequest, target: Target): Promise<Clangd> {
  const capabilities = { textDocument: { publishDiagnostics: { relatedInformation: true } } };
  const client: Client = {
    launch,
    encoding: 'utf-8',
    params: { processId: process.pid, rootUri: null, capabilities },
  };
  const flags = [
    '--background-index=false',
    '--clang-tidy=false',
    '--use-dirty-headers',
    '--offset-encoding=utf-8',
  ];
  const server = new Clangd(await specFor(client, workspace, target.name, () => flags));
  await server.initialized;
  for (const [file, text] of texts ?? []) {
    const view = !workspace.indexes.builds(target.parts, file) && (await viewOf(workspace, target, file));
    if (view) visit(server, file, text, view.entry);
  }
  return server;
}

/** One finding for all targets that share it, by source. */
function mergeFindings(byTarget: Map<string, Found[]>): Finding[] {
  const bySource = new Map<string, Map<string, Found[]>>();
  for (const [target, found] of byTarget) {
    for (const each of found)
      remember(
        remember(bySource, each.source, () => new Map<string, Found[]>()),
        target,
        () => [],
      ).push(each);
  }
  return [...bySource]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([source, groups]) => {
      // An error in a header has consequences, so then a target's findings stay together, in compiler order.
      const whole = [...groups.values()].flat().some(({ file }) => file !== source);
      const merged = new Map<string, Finding>();
      for (const [target, group] of groups) {
        for (const each of group) {
          const { targets } = remember(merged, JSON.stringify([each, whole && group]), () => ({
            ...each,
            targets: [],
          }));
          if (!targets.includes(target)) targets.push(target);
        }
      }
      return whole ? [...merged.values()] : [...merged.values()].sort((a, b) => a.line - b.line);
    });
}

/** Finds what breaks under which target, with no build. */
export async function check(request: CheckRequest): Promise<Report> {
  const { workspace, files, signal } = request;
  workspace.requireTarget();
  const targets = request.targets?.length
    ? unique(request.targets).map((name) => workspace.named(name))
    : workspace.distinctTargets();
  const plans = await Promise.all(
    targets.map(async (target) => ({ target, wanted: await sourcesFor(request, target) })),
  );
  const strays = (files ?? []).filter((file) => plans.every(({ wanted }) => wanted.get(file)?.length === 0));
  if (strays.length === files?.length || (strays.length > 0 && !request.lenient)) {
    throw new UserError(
      strays.length === 0
        ? 'no C or C++ file is open'
        : `${listed(strays)}: not built or included by ${listed(targets.map(({ name }) => name))}`,
    );
  }

  const work = plans
    .map(({ target, wanted }) => ({ target, sources: unique([...wanted.values()].flat()) }))
    .filter(({ sources }) => sources.length > 0);
  const total = work.reduce((sum, { sources }) => sum + sources.length, 0);
  const jobs = request.jobs ?? os.availableParallelism();
  const [perSource, perTarget] = [pLimit(jobs), pLimit(Math.min(jobs, MAX_HELPERS))];
  const warnings: string[] = [];
  let done = 0;
  const results = await perTarget.map(work, async ({ target, sources }): Promise<[string, Found[]]> => {
    signal?.throwIfAborted();
    const untrusted = workspace.trust.missing(workspace.toolchain.programsFor(target));
    if (untrusted.length > 0)
      warnings.push(
        `${target.name} was checked without ${listed(untrusted)}, which is not trusted, so some errors may be false`,
      );
    let server: Clangd | undefined;
    try {
      const checker = (server = await startChecker(request, target));
      const found = await perSource.map(sources, (source) =>
        checkSource(checker, source, request).finally(() => request.onProgress?.(++done, total)),
      );
      return [target.name, found.flat()];
    } catch (error) {
      return [
        target.name,
        [unchecked(sources.length === 1 ? sources[0]! : target.parts[0]!.database, messageOf(error))],
      ];
    } finally {
      server?.stop();
    }
  });
  signal?.throwIfAborted();
  return {
    findings: mergeFindings(new Map(results)),
    targets: work.map(({ target }) => target.name),
    warnings,
  };
}

/** Lines that an editor's error parser reads. */
export function checkLines({ findings }: Report, folder: string): string[] {
  return findings.map(({ file, line, column, severity, message, targets, source }) => {
    const context = source === file ? '' : ` (compiling ${shownPath(folder, source)})`;
    return printable(
      `${shownPath(folder, file)}:${line}:${column}: ${severity}: [${targets.join(', ')}] ${message}${context}`,
    );
  });
}

export function checkSummary({ findings, targets, warnings }: Report): string {
  const tally = (wanted: (finding: Finding) => boolean) => findings.filter(wanted).length;
  const missed = unique(
    findings.filter((finding) => finding.unchecked).flatMap((finding) => finding.targets),
  );
  const counts = `${count(
    tally(({ severity, unchecked }) => severity === 'error' && !unchecked),
    'error',
  )}, ${count(
    tally(({ severity }) => severity === 'warning'),
    'warning',
  )}`;
  return [
    `${counts} in ${listed(targets)}`,
    ...(missed.length > 0 ? [`could not check all of ${listed(missed)}`] : []),
    ...warnings,
  ].join('; ');
}
