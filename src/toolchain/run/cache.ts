// Answers of compilers and of clangd, and the headers made from them, are kept in the user's state folder. All
// projects share them.
import fs from 'node:fs';
import path from 'node:path';
import { attempt } from '../../util/errors';
import { readJson, writeAtomic } from '../../util/files';
import {
  ensureStateFolder,
  inStateFolder,
  isInStateFolder,
  makePrivateFolder,
} from '../../util/state-folder';
import { digest } from '../../util/text';
import { watchUnanswered } from './unanswered';

/** Goes up when the form of an answer changes, or when stored ones may be wrong. */
const FORMAT = 5;
const HEADERS = ['cache', 'headers'];
/** Starts each macro that only a generated header needs. */
export const OWN_PREFIX = '__clangdtarget_';

function answerFile(kind: string, key: unknown[]): string | undefined {
  const name = `${kind}-${digest(JSON.stringify([FORMAT, key]))}.json`;
  return attempt(() => path.join(ensureStateFolder('cache', 'answers'), name));
}

/** An answer is stored under a key of its own, so that no other JSON passes for one. */
export function storedAnswer<T>(kind: string, key: unknown[]): T | undefined {
  const file = answerFile(kind, key);
  return file ? readJson<{ answer?: T } | null>(file)?.answer : undefined;
}

/** The answer that was stored under `key`, else `ask`'s. That is not stored if it is `undefined` or rests on a failed run. */
export function cachedAnswer<T>(
  kind: string,
  key: unknown[],
  ask: () => T | undefined,
  isFresh: (stored: T) => boolean = () => true,
): T | undefined {
  const file = answerFile(kind, key);
  const stored = storedAnswer<T>(kind, key);
  if (stored !== undefined && attempt(() => isFresh(stored))) return stored;
  const unanswered = watchUnanswered();
  const answer = ask();
  if (file && answer !== undefined && unanswered().length === 0) {
    attempt(() => writeAtomic(file, JSON.stringify({ answer })));
  }
  return answer;
}

/** Writes headers into a folder that is named after their contents, and returns that folder. */
export function generatedFolder(headers: Record<string, string>): string {
  return inStateFolder([...HEADERS, digest(JSON.stringify(headers))], (folder) => {
    for (const [name, text] of Object.entries(headers)) {
      const file = path.join(folder, name);
      makePrivateFolder(path.dirname(file));
      if (attempt(() => fs.readFileSync(file, 'utf8')) !== text) writeAtomic(file, text);
    }
    return folder;
  });
}

export function generatedFile(name: string, text: string): string {
  return path.join(generatedFolder({ [name]: text }), name);
}

/** clangd keeps a built-in macro out of its index. */
export function generatedHeader(name: string, lines: string[]): string {
  return generatedFile(name, ['#pragma GCC system_header', '#line 1 "<built-in>"', ...lines, ''].join('\n'));
}

export function isGenerated(file: string): boolean {
  return isInStateFolder(HEADERS, file);
}
