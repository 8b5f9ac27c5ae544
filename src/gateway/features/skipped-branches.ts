import type { TextDocumentIdentifier, TextDocumentPositionParams } from 'vscode-languageserver-protocol';
import { branchAt, type Branch } from '../../analysis/branches/conditionals';
import { viewOf } from '../../analysis/views';
import { CONTENT_MODIFIED } from '../../clangd/connection';
import type { Target } from '../../targets/target';
import { abortable } from '../../util/async';
import { listed } from '../../util/text';
import { BranchMap } from '../branch-map';
import { snapshotOf, type Call, type Context, type Next } from '../context';
import { ResponseError } from 'vscode-jsonrpc/node';

const ANSWERED_ELSEWHERE = [
  'hover',
  'definition',
  'declaration',
  'typeDefinition',
  'completion',
  'signatureHelp',
  'prepareCallHierarchy',
];
/** The marks are not worth more parses than this. */
const MAX_MARKING_TARGETS = 12;
const MAX_NAMED_TARGETS = 4;

function branchMapOf(context: Context, { document, server }: Call): BranchMap | undefined {
  const snapshot = snapshotOf(context, server);
  const status = document?.status;
  if (!snapshot || snapshot.targets.length < 2 || !status?.file || server?.options.target === undefined) {
    return undefined;
  }
  return new BranchMap(document!, server, snapshot);
}

async function firstCompiling(
  { launch }: Context,
  map: BranchMap,
  branch: Branch,
): Promise<Target | undefined> {
  for (const target of map.others) {
    if (await map.isCompiledBy(target, branch, launch).catch(() => false)) return target;
  }
  return undefined;
}

/** In a branch that the serving clangd skips, the clangd of a target that compiles it answers. */
async function answer(
  context: Context,
  call: Call<TextDocumentPositionParams>,
  next: Next,
): Promise<unknown> {
  const { document, params, signal } = call;
  const map = (document?.status?.targets.length ?? 0) > 1 ? branchMapOf(context, call) : undefined;
  const branch = map && branchAt(map.branches, document!.text.offsetAt(params.position));
  if (!branch || branch.isGuard || document!.isWithheld || map.isSkipped(branch) === false) return next(call);

  const { version } = document!;
  const own = next(call);
  own.catch(() => {});
  if (map.isSkipped(branch) === undefined) await map.askServing().catch(() => {});
  const target = map.isSkipped(branch) && (await abortable(signal, firstCompiling(context, map, branch)));
  if (!target) return own;

  const snapshot = snapshotOf(context, call.server)!;
  const { file } = document!.status!;
  const view = await viewOf(snapshot, target, file!);
  return context.router.pool.with(snapshot.home, target.name, (server) => {
    if (document!.version !== version || context.router.get(document!.uri) !== document) {
      throw new ResponseError(CONTENT_MODIFIED, 'the document changed');
    }
    server.documents.open(document!.state, view?.source === file ? undefined : view?.entry);
    return next({ ...call, server });
  });
}

/** For Neovim's shim: a label for each branch that the serving clangd skips. One target is parsed at a time. */
async function marks(
  context: Context,
  call: Call,
): Promise<{ line: number; text: string; unused: boolean }[]> {
  const map = branchMapOf(context, call);
  if (
    !map ||
    map.branches.every(({ isGuard }) => isGuard) ||
    !snapshotOf(context, call.server)!.settings.notices.branches
  ) {
    return [];
  }
  const lines = map.branches.map(({ directive }) => call.document!.text.positionAt(directive.start).line);
  const { assigned } = call.document!;
  await map.askServing();

  const asked = map.others.slice(0, MAX_MARKING_TARGETS);
  const found = [];
  for (const branch of map.branches.filter((each) => map.isSkipped(each))) {
    const names = [];
    let isWhole = asked.length === map.others.length && !call.document!.status!.doubtful;
    for (const target of asked) {
      const isCompiled = await abortable(
        call.signal,
        map.isCompiledBy(target, branch, context.launch).catch(() => undefined),
      );
      if (isCompiled) names.push(target.name);
      isWhole &&= isCompiled !== undefined;
    }
    const line = lines[map.branches.indexOf(branch)]!;
    if (names.length > 0) {
      found.push({ line, text: listed(names, MAX_NAMED_TARGETS) + (isWhole ? '' : ', ...'), unused: false });
    } else if (isWhole) found.push({ line, text: 'no target', unused: true });
  }
  // The parses above end when the document's clangd is replaced, and the shim must then ask again.
  assigned.throwIfAborted();
  return found;
}

/** Brings to life the `#if` branches that only other targets compile. */
export function activate(context: Context): void {
  for (const name of ANSWERED_ELSEWHERE) {
    context.onRequest<TextDocumentPositionParams>(`textDocument/${name}`, (call, next) =>
      answer(context, call, next),
    );
  }
  context.onRequest<{ textDocument: TextDocumentIdentifier }>('clangd-target/branchMarks', (call) =>
    marks(context, call),
  );
}
