import path from 'node:path';
import type { PathMapping } from '../../compdb/path-mappings';
import { attempt } from '../../util/errors';
import { readJson, writeAtomic } from '../../util/files';
import { realPath } from '../../util/paths';
import { ensureStateFolder } from '../../util/state-folder';
import { digest } from '../../util/text';
import { flagValue, flagValues } from './flags';
import { PLAIN_LAUNCH, splitLaunch, type Launch } from './launch';

/** What the user's own way of starting clangd says about compile commands. */
export interface ClangdSetup {
  /** The folder of `--compile-commands-dir` or `compilationDatabasePath`, and which of them named it. */
  commandsDir?: { folder: string; by: string };
  /** The globs of `--query-driver`. */
  queryDrivers: string[];
  /** From `--path-mappings`: clangd's side to the editor's. */
  pathMappings: PathMapping[];
  /** How the clangd that got them is started. */
  mappingLaunch?: Launch;
  readsConfig: boolean;
  hasFallbackFlags: boolean;
}

function listOf(flags: string[], name: string): string[] {
  return flagValues(flags, name).flatMap((value) => value.split(',').filter(Boolean));
}

export function setupOfLaunch(launch: Launch): ClangdSetup {
  const { flags } = splitLaunch(launch);
  const pathMappings = listOf(flags, 'path-mappings').flatMap((pair) => {
    const [editorSide, clangdSide] = pair.split('=');
    return editorSide && clangdSide ? { from: clangdSide, to: realPath(path.resolve(editorSide)) } : [];
  });
  const option = launch.initializationOptions?.compilationDatabasePath;
  const named = typeof option === 'string' ? option : flagValue(flags, 'compile-commands-dir');
  const by = named === option ? 'compilationDatabasePath' : '--compile-commands-dir';
  const fallbackFlags = launch.initializationOptions?.fallbackFlags;
  return {
    commandsDir: named ? { folder: path.resolve(launch.cwd ?? '', named), by } : undefined,
    queryDrivers: listOf(flags, 'query-driver'),
    pathMappings,
    mappingLaunch: pathMappings.length > 0 ? launch : undefined,
    readsConfig: !flags.some((flag) => /^--?enable-config=(false|0)$/i.test(flag)),
    hasFallbackFlags: Array.isArray(fallbackFlags) && fallbackFlags.length > 0,
  };
}

const noteFile = (home: string) => path.join(ensureStateFolder('cache'), `setup-${digest(home)}.json`);

/** Lets the CLI see the targets that the editor sees. The compilers that one may run are not passed on. */
export function noteEditorSetup(home: string, setup: ClangdSetup): void {
  // The environment may hold secrets.
  const mappingLaunch = setup.mappingLaunch && { ...setup.mappingLaunch, env: undefined };
  const text = JSON.stringify({ ...setup, mappingLaunch, queryDrivers: undefined });
  attempt(() => {
    if (JSON.stringify(readJson(noteFile(home))) !== text) writeAtomic(noteFile(home), text);
  });
}

/** The CLI's set-up: `CLANGD_FLAGS`, over what an editor last had in this project. */
export function terminalSetup(home: string): ClangdSetup {
  const own = setupOfLaunch(PLAIN_LAUNCH);
  const editors = attempt(() => readJson<ClangdSetup>(noteFile(home)));
  if (own.commandsDir || own.pathMappings.length > 0 || !Array.isArray(editors?.pathMappings)) return own;
  return { ...editors, queryDrivers: own.queryDrivers };
}

/** Whether the user's own `--query-driver` lets clangd run a compiler. In its globs, only `**` crosses a slash. */
export function allowsCompiler({ queryDrivers }: ClangdSetup, compiler: string): boolean {
  const toPattern = (piece: string) => {
    if (piece.startsWith('*')) return piece === '*' ? '[^/\\\\]*' : '.*';
    return /[\\/]/.test(piece) ? '[/\\\\]' : `\\${piece}`;
  };
  return queryDrivers.some((glob) => {
    const regex = new RegExp(`^${glob.replace(/\*+|[\\/^$.+?()[\]{}|]/g, toPattern)}$`);
    return regex.test(compiler) || regex.test(realPath(compiler));
  });
}
