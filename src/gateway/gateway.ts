// This folder is the language server that an editor sees. `Gateway` has its life cycle, `Router` keeps each document
// on the right clangds, `Dispatcher` moves the messages, and `features/` has all that changes or adds to them.
import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { ErrorCodes, ResponseError } from 'vscode-jsonrpc/node';
import type { InitializeParams, InitializeResult } from 'vscode-languageserver-protocol';
import { Connection, REQUEST_CANCELLED } from '../clangd/connection';
import { chooseEncoding } from '../clangd/start-options';
import { withInitializationOptions, type Launch } from '../settings/clangd/launch';
import { messageOf } from '../util/errors';
import { isRunning } from '../util/files';
import type { Snapshot } from '../workspace/snapshot';
import type { Context, GatewayHost } from './context';
import { Dispatcher, EVERY_METHOD } from './dispatcher';
import { FEATURES } from './features/features';
import { foldersOf, initializeResult } from './initialize';
import { Router } from './router';
import { UriMapper } from './uri-mapper';

const EDITOR_CHECK_MS = 2000;
const LAST_MESSAGES_MS = 20;

/** Neovim's shim adds this to `initialize`: the client's workspace, and how the user starts clangd. */
interface ShimParams extends InitializeParams {
  clangdTarget?: { home: string; launch: Launch };
}

export class Gateway extends EventEmitter<{ closed: [wasShutDown: boolean] }> {
  private readonly editor: Connection;
  private readonly cleanups: (() => void)[] = [];
  private router: Router | undefined;
  private dispatcher: Dispatcher | undefined;
  private state: 'new' | 'running' | 'shut down' | 'closed' = 'new';

  constructor(
    input: Readable,
    output: Writable,
    private readonly host: GatewayHost,
  ) {
    super();
    this.editor = new Connection(input, output, {
      request: (method, params, signal) => this.onRequest(method, params, signal),
      notification: (method, params) => this.onNotification(method, params),
    });
    // The reader hands over its last messages on later turns of the event loop.
    input.once('close', () => setTimeout(() => this.close(), LAST_MESSAGES_MS));
  }

  restart(home: string): void {
    this.router?.restart(home);
  }

  private close(): void {
    if (this.state === 'closed') return;
    const wasShutDown = this.state === 'shut down';
    this.stop('closed');
    this.editor.close(new ResponseError(REQUEST_CANCELLED, 'the editor has gone'));
    this.emit('closed', wasShutDown);
  }

  private stop(state: 'shut down' | 'closed'): void {
    this.state = state;
    for (const cleanup of this.cleanups.splice(0)) cleanup();
    this.router?.stop();
  }

  /** A child of the editor may hold our input open after the editor has died, so its end is not enough. */
  private closeWithEditor(pid: number | null): void {
    // An editor outside our container has a process id that means nothing here.
    if (!pid || !isRunning(pid)) return;
    const timer = setInterval(() => {
      if (!isRunning(pid)) this.close();
    }, EDITOR_CHECK_MS).unref();
    this.once('closed', () => clearInterval(timer));
  }

  private onNotification(method: string, params: unknown): void {
    if (method === 'exit') this.close();
    else if (this.state === 'running') this.dispatcher!.notification(method, params);
  }

  private onRequest(method: string, params: unknown, signal: AbortSignal): unknown {
    if (method === 'initialize' && this.state === 'new') return this.initialize(params as ShimParams);
    if (method === 'shutdown') {
      this.stop('shut down');
      return null;
    }
    if (this.state === 'new') {
      throw new ResponseError(ErrorCodes.ServerNotInitialized, 'send initialize first');
    }
    if (this.state !== 'running' || method === 'initialize') {
      throw new ResponseError(ErrorCodes.InvalidRequest, `${method} comes too late`);
    }
    return this.dispatcher!.request(method, params, signal);
  }

  private async initialize({ clangdTarget, ...params }: ShimParams): Promise<InitializeResult> {
    const { session, notifier, neovim, stderr } = this.host;
    const fromShim = neovim && clangdTarget;
    const launch = withInitializationOptions(
      fromShim?.launch ?? this.host.launch,
      params.initializationOptions,
    );
    params.capabilities ??= {};
    if (!neovim) {
      // The first reading of a workspace should already know of the databases that the editor names.
      session.host.launch = launch;
      this.closeWithEditor(params.processId);
    }
    const encoding = chooseEncoding(launch, params);
    const router = new Router(session, { launch, params, encoding, stderr });
    const ownWorkspace = () => (fromShim ? session.workspaces.open(fromShim.home) : session.workspaceOf());
    this.start(router, async () => (await ownWorkspace()).snapshot);

    let clangd: InitializeResult | undefined;
    try {
      if (!fromShim) await session.setFolders(foldersOf(params));
      const workspace = await ownWorkspace();
      await workspace.useLaunch(launch);
      clangd = await router.pool.with(
        workspace.home,
        workspace.snapshot.serving?.name,
        (server) => server.initialized,
        { early: true },
      );
    } catch (error) {
      if (this.state === 'running') notifier.sayOnce({ level: 'error', message: messageOf(error) });
    }
    return initializeResult(clangd, encoding, neovim !== undefined);
  }

  private start(router: Router, ownSnapshot: () => Promise<Snapshot>): void {
    const { session } = this.host;
    const { launch, params } = router.pool.client;
    const uris = new UriMapper(session);
    const dispatcher = new Dispatcher(session, router, uris, ownSnapshot);
    const context: Context = {
      ...this.host,
      launch,
      editor: this.editor,
      capabilities: params.capabilities,
      router,
      uris,
      onRequest: (method, handler) => dispatcher.addRequestHandler(method, handler),
      onEveryRequest: (handler) => dispatcher.addRequestHandler(EVERY_METHOD, handler),
      onNotification: (method, listener) => dispatcher.addNotificationListener(method, listener),
      onClose: (cleanup) => this.cleanups.push(cleanup),
      onSession: (event, listener) => {
        session.on(event, listener as never);
        this.cleanups.push(() => session.off(event, listener as never));
      },
    };
    for (const activate of FEATURES) activate(context);
    this.router = router;
    this.dispatcher = dispatcher;
    this.state = 'running';
  }
}
