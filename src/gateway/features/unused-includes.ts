// An `#include` is called unused, and a fix removes it, only once every other target has agreed.
import type { CodeAction, CodeActionParams, Diagnostic, TextEdit } from 'vscode-languageserver-protocol';
import { isUnusedInclude, unusedInAll } from '../../analysis/unused-includes';
import { parsed } from '../../clangd/connection';
import { abortable } from '../../util/async';
import { logError } from '../../util/log';
import { isRecord } from '../../util/maps';
import { distinctTargets, type Snapshot } from '../../workspace/snapshot';
import { snapshotOf, type Context } from '../context';
import type { Document } from '../document';
import { indexedFor } from '../other-indexes';
import { sourcesOf } from '../texts/open-files';

const REMOVES_INCLUDES = /^(apply fix: )?(remove #include|remove all unused includes|fix all includes)/i;

/** One asking of the other targets. */
interface Review {
  /** What it holds for, while the user types. */
  key: string;
  text: string;
  outdated: AbortController;
  done: Promise<void>;
}

const reviews = new WeakMap<Document, Review>();
/** The text of the lines that the last review found unused. */
const agreed = new WeakMap<Document, Set<string>>();

const linesOf = (text: string) => text.split(/\r\n?|\n/);

/** The workspace, if the document has other targets to ask. */
function snapshotFor(context: Context, { primary, status }: Document): Snapshot | undefined {
  const snapshot = snapshotOf(context, primary);
  const isManaged = snapshot && status?.file && primary?.options.target !== undefined;
  return isManaged && distinctTargets(snapshot).length > 1 ? snapshot : undefined;
}

async function ask(context: Context, document: Document, text: string, lines: number[], signal: AbortSignal) {
  const { primary, status } = document;
  const [snapshot, file] = [snapshotOf(context, primary)!, status!.file!];
  const { unsaved } = (await sourcesOf(context, snapshot.root)).texts;
  const plan = unsaved.size === 0 ? (await indexedFor(context, primary, snapshot))?.plan : undefined;
  const others = distinctTargets(snapshot).filter((target) => {
    const isAlike = plan?.unitsOf(target)?.has(file) && plan.firstWith(target, file).name !== target.name;
    return target.name !== primary!.options.target && !isAlike;
  });
  const { launch } = context.router.pool.client;
  return unusedInAll({ snapshot, launch, signal, file, text, unsaved }, others, lines);
}

/** A save or another unused `#include` starts a new review. With `isExact`, any edit does. */
function review(context: Context, document: Document, snapshot: Snapshot, isExact = false): Promise<void> {
  const { primary, clangdUri } = document;
  const { text = '', diagnostics = [] } = primary!.documents.parseResultOf(clangdUri) ?? {};
  const lines = diagnostics.filter(isUnusedInclude).map(({ range }) => range.start.line);
  if (lines.length === 0) return Promise.resolve();
  const all = linesOf(text);
  const key = JSON.stringify([
    snapshot.includes.epoch,
    primary!.options.target,
    lines.map((line) => all[line]),
  ]);
  const last = reviews.get(document);
  if (last?.key === key && (!isExact || last.text === text)) return last.done;

  last?.outdated.abort();
  const outdated = new AbortController();
  const signal = AbortSignal.any([outdated.signal, document.assigned]);
  const done = ask(context, document, text, lines, signal)
    .catch((error: unknown) => {
      if (!signal.aborted) logError(error);
      return [];
    })
    .then((unused) => {
      if (signal.aborted && reviews.get(document)?.outdated === outdated) reviews.delete(document);
      if (signal.aborted) return;
      agreed.set(document, new Set(unused.map((line) => all[line]!)));
      context.router.emit('reviewed', document);
    });
  reviews.set(document, { key, text, outdated, done });
  return done;
}

function isAgreedIn(document: Document): (line: number) => boolean {
  const parse = document.primary?.documents.parseResultOf(document.clangdUri);
  const lines = linesOf(parse?.text ?? '');
  return (line) => agreed.get(document)?.has(lines[line] ?? '') ?? false;
}

/** An action's edits lie in one of three places, by what the editor takes. */
function withSafeEdits(actions: CodeAction[], isAgreed: (line: number) => boolean): CodeAction[] {
  return actions.flatMap((action) => {
    if (!REMOVES_INCLUDES.test(action.title)) return action;
    let count = 0;
    const isKept = (item: unknown) => {
      if (!isRecord(item) || !('newText' in item)) return true;
      const { newText, range } = item as unknown as TextEdit;
      const isSafe = newText !== '' || isAgreed(range.start.line);
      if (isSafe) count++;
      return isSafe;
    };
    const sifted = JSON.stringify(action, (_, value: unknown) =>
      Array.isArray(value) ? value.filter(isKept) : value,
    );
    return count > 0 ? (JSON.parse(sifted) as CodeAction) : [];
  });
}

export function withoutNeededIncludes(
  context: Context,
  document: Document,
  diagnostics: Diagnostic[],
): Diagnostic[] {
  const snapshot = diagnostics.some(isUnusedInclude) && snapshotFor(context, document);
  if (!snapshot) return diagnostics;
  void review(context, document, snapshot);
  const isAgreed = isAgreedIn(document);
  return diagnostics
    .filter((each) => !isUnusedInclude(each) || isAgreed(each.range.start.line))
    .map((each) => {
      const { codeActions } = each as { codeActions?: CodeAction[] };
      return codeActions ? { ...each, codeActions: withSafeEdits(codeActions, isAgreed) } : each;
    });
}

export function activate(context: Context): void {
  context.onRequest<CodeActionParams>('textDocument/codeAction', async (call, next) => {
    const { document, signal } = call;
    const snapshot = document && snapshotFor(context, document);
    if (!snapshot) return next(call);
    const actions = parsed<CodeAction[] | null>(await next(call));
    if (!actions?.some(({ title }) => REMOVES_INCLUDES.test(title))) return actions;
    await abortable(signal, review(context, document, snapshot, true));
    return withSafeEdits(actions, isAgreedIn(document));
  });
}
