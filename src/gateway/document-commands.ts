// The commands that a clangd is sent with a document, in place of its database's.
import { LoneHeader } from '../analysis/headers/alone';
import { commandInContext } from '../analysis/headers/readings';
import { isSource } from '../compdb/language';
import type { FileStatus } from '../session/status/file-status';
import { neighbourFor } from '../session/status/neighbours';
import { findTarget, isLarge } from '../targets/target';
import { logError } from '../util/log';
import { uriOfFile } from '../util/uris';
import type { Document, DocumentEntry } from './document';
import type { HeaderEntry } from '../includes/context/header-command';

/** The command for a file that the target's database lacks: that of its includer, or of a neighbour. */
export async function borrowedCommand(
  document: Document,
  status: FileStatus,
  name: string | undefined,
  unsaved: Map<string, string>,
): Promise<DocumentEntry | undefined> {
  const { snapshot, file, includers } = status;
  const target = findTarget(snapshot.targets, name);
  const includer = includers?.get(name ?? '');
  if (!file || !target) return undefined;
  const neighbour = neighbourFor(status, target);
  if (!(includer ?? neighbour)) return undefined;
  // The preprocessor reads only saved text.
  document.needsContext ||= unsaved.size > 0;
  const mayBeLone = name === status.target && !document.needsContext && !isSource(file);
  try {
    const lone = includer && mayBeLone ? await LoneHeader.find(snapshot, target, file, includer) : undefined;
    if (lone && !lone.needsIncluder(document.text.content)) {
      const entry = await snapshot.includes.commandFor(file, target, { includer, isLone: true });
      return entry && { ...entry, stamps: lone.stamps, lone };
    }
    return await commandInContext(snapshot, target, file, { includer, neighbour, unsaved }, 'editor');
  } catch (error) {
    // clangd then guesses a command, as it would without us.
    logError(error);
    return undefined;
  }
}

/** The command of a large target's source, with which clangd can parse it before the database has loaded. */
export async function ownCommand(
  { clangdUri }: Document,
  { snapshot, file }: FileStatus,
  name: string | undefined,
): Promise<HeaderEntry | undefined> {
  const target = findTarget(snapshot.targets, name);
  if (!file || !target || !isLarge(target) || clangdUri !== uriOfFile(file)) return undefined;
  return (await snapshot.tools.entriesFor(target, [file])).get(file)?.[0];
}
