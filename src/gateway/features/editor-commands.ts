import type {
  CodeAction,
  CodeActionParams,
  ExecuteCommandParams,
  MessageActionItem,
} from 'vscode-languageserver-protocol';
import { parsed } from '../../clangd/connection';
import { LSP_COMMANDS, runInEditor } from '../../commands/commands';
import type { FileStatus } from '../../session/status/file-status';
import { printable } from '../../util/text';
import { untrustedFor, untrustedPrograms } from '../../workspace/programs';
import type { Snapshot } from '../../workspace/snapshot';
import type { Call, Context } from '../context';
import type { Document } from '../document';
import { COMMAND_PREFIX } from '../initialize';
import { openFiles, textsOf } from '../texts/open-files';

const MAX_LISTED_TARGETS = 8;
const AUTOMATIC = 2;
const INFO_MESSAGE = 3;

function action(title: string, kind: string, { uri }: Document, ...[name, ...words]: string[]): CodeAction {
  return {
    title: printable(title),
    kind,
    command: { title: printable(title), command: COMMAND_PREFIX + name, arguments: [...words, { uri }] },
  };
}

function switchAction(document: Document, name: string, kind: string): CodeAction {
  return action(`Switch to target ${name}`, kind, document, 'set', name);
}

function configureActions(document: Document, { unconfigured }: Snapshot, kind: string): CodeAction[] {
  return unconfigured
    .slice(0, MAX_LISTED_TARGETS)
    .map(({ name }) => action(`Configure target ${name}`, kind, document, 'set', name));
}

function actionsForServed(document: Document, { snapshot }: FileStatus): CodeAction[] {
  const others = snapshot.targets.filter((target) => target !== snapshot.current);
  const actions =
    others.length > MAX_LISTED_TARGETS
      ? [action('Switch target...', 'source', document, 'set')]
      : others.map(({ name }) => switchAction(document, name, 'source'));
  actions.push(...configureActions(document, snapshot, 'source'));
  if (untrustedFor(snapshot, snapshot.current).length > 0) {
    actions.push(action(`Trust ${untrustedPrograms(snapshot).join(', ')}`, 'source', document, 'trust'));
  }
  return actions;
}

function actionsForDropped(
  document: Document,
  { status, targets, file, snapshot }: FileStatus,
): CodeAction[] {
  const builders = status === 'inactive' ? targets.slice(0, MAX_LISTED_TARGETS) : [];
  const actions = builders.map((name) => switchAction(document, name, 'quickfix'));
  // A build that is not configured has no database yet, and may be the one that builds this file.
  if (status === 'orphaned') actions.push(...configureActions(document, snapshot, 'quickfix'));
  if (file) actions.push(action('Serve this file', 'quickfix', document, 'toggle'));
  if (file && status === 'outside') {
    actions.push(action('Add its folder to the open folders', 'quickfix', document, 'folder', 'add'));
  }
  return actions;
}

async function pickTarget(
  { session, editor }: Context,
  uri: string | undefined,
): Promise<string | undefined> {
  const { snapshot } = await session.workspaceOf(uri);
  const question = {
    type: INFO_MESSAGE,
    message: 'clangd-target: switch to which target?',
    actions: [...snapshot.targets, ...snapshot.unconfigured].map(({ name }) => ({ title: name })),
  };
  return (await editor.request<MessageActionItem | null>('window/showMessageRequest', question))?.title;
}

async function execute(context: Context, { params, signal }: Call<ExecuteCommandParams>): Promise<unknown> {
  const { router, notifier } = context;
  const name = params.command.slice(COMMAND_PREFIX.length);
  const given: unknown[] = params.arguments ?? [];
  const words = given.filter((each) => typeof each !== 'object').map(String);
  const uri = (given as ({ uri?: string } | null)[]).find((each) => each?.uri)?.uri;
  if (name === 'set' && words.length === 0) {
    const picked = await pickTarget(context, uri);
    if (!picked) return null;
    words.push(picked);
  }
  const editor = {
    ...context,
    uri,
    signal,
    texts: async () => textsOf(await openFiles(context)),
    restart: () => router.restart(),
  };
  const { message, lines = [], data } = await runInEditor(editor, name, words, LSP_COMMANDS);
  await router.whenAllRouted();
  const text = (message ? [message, ...lines] : lines).join('\n');
  // `editor-messages.ts` announces a switch, wherever it came from.
  if (text && name !== 'set') notifier.emit('message', { level: 'info', message: printable(text) });
  return data ?? null;
}

/** Zed never says why it asks, so there the actions are offered on a file's first line only. */
function isAutomatic({ router }: Context, { context, range }: CodeActionParams): boolean {
  if (context.triggerKind !== undefined) return context.triggerKind === AUTOMATIC;
  return /^Zed\b/.test(router.pool.client.params.clientInfo?.name ?? '') && range.start.line > 0;
}

/** `:ClangdTarget` for other editors: `clangd-target.NAME` commands, and code actions that run them. */
export function activate(context: Context): void {
  context.onRequest<ExecuteCommandParams>('workspace/executeCommand', (call, next) =>
    call.params.command.startsWith(COMMAND_PREFIX) ? execute(context, call) : next(call),
  );
  if (context.neovim) return;

  context.onRequest<CodeActionParams>('textDocument/codeAction', async (call, next) => {
    const { document, params } = call;
    // Editors ask after every cursor move, and would show a light bulb on each line.
    if (!document || (call.server && isAutomatic(context, params))) return next(call);
    const clangds = parsed<unknown[] | null>(await next(call)) ?? [];
    const { status } = document;
    if (!status) return clangds;
    const ours = status.served ? actionsForServed(document, status) : actionsForDropped(document, status);
    return [...clangds, ...ours.filter(({ kind }) => params.context.only?.includes(kind!) ?? true)];
  });
}
