import os from 'node:os';
import path from 'node:path';
import type { CompletionList } from 'vscode-languageserver-protocol';
import { attempt } from '../../util/errors';
import { uriOfFile } from '../../util/uris';
import { cachedAnswer } from '../run/cache';
import { firstLineOf, runClangd, type KnownClangd } from '../run/clangd-program';
import type { Output } from '../run/run-program';

const TEXT = '#ifdef \n#endif\n';
const COMPLETION_ID = 2;
/** A CPU that shares no macro with a real one. What Clang defines for it belongs to Clang, and to no CPU. */
const NEUTRAL_TARGET = '--target=wasm32';

function framed(message: object): string {
  const body = JSON.stringify({ jsonrpc: '2.0', ...message });
  return `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
}

/** Empty if clangd refuses the command, and `undefined` if it did not get to reply. */
function completedNames({ stdout }: Output): string[] | undefined {
  for (const body of stdout.split(/Content-Length: \d+\r\n\r\n/)) {
    const reply = attempt(() => JSON.parse(body) as { id?: number; result?: CompletionList });
    if (reply?.id === COMPLETION_ID) {
      return reply.result?.items.map(({ label }) => /\w+/.exec(label)![0]) ?? [];
    }
  }
  return undefined;
}

/** clangd cannot print its macros, but it completes their names after `#ifdef`. */
function completeMacroNames(clangd: KnownClangd, flags: string[]): string[] | undefined {
  // The file is never written.
  const file = path.join(os.tmpdir(), 'clangd-target-macros.c');
  const uri = uriOfFile(file);
  const command = { workingDirectory: os.tmpdir(), compilationCommand: ['clang', ...flags, file] };
  const initializationOptions = { compilationDatabaseChanges: { [file]: command } };
  const position = { line: 0, character: TEXT.indexOf('\n') };
  const session = [
    { id: 1, method: 'initialize', params: { capabilities: {}, initializationOptions } },
    {
      method: 'textDocument/didOpen',
      params: { textDocument: { uri, languageId: 'c', version: 0, text: TEXT } },
    },
    { id: COMPLETION_ID, method: 'textDocument/completion', params: { textDocument: { uri }, position } },
    { id: 3, method: 'shutdown' },
    { method: 'exit' },
  ];
  const args = [
    '--sync',
    '--limit-results=0',
    '--enable-config=false',
    '--background-index=false',
    '--log=error',
  ];
  const faultIn = (output: Output) => (completedNames(output) ? undefined : firstLineOf(output));
  const names = completedNames(runClangd(clangd, args, faultIn, { input: session.map(framed).join('') }));
  // Every CPU has macros, so an empty list is not worth keeping.
  return names?.length ? names : undefined;
}

/** The names of the macros that clangd predefines because of a CPU. `flags` has its triple and options. */
export function cpuMacrosOf(clangd: KnownClangd, language: string, flags: string[]): string[] {
  const namesUnder = (words: string[]) =>
    cachedAnswer('macros', [clangd.version, language, words], () =>
      completeMacroNames(clangd, ['-x', language, ...words]),
    );
  const everywhere = namesUnder([NEUTRAL_TARGET]);
  if (!everywhere?.length) return [];
  return (namesUnder(flags) ?? []).filter((name) => !everywhere.includes(name));
}
