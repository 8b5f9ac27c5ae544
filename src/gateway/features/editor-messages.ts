import type { MessageActionItem } from 'vscode-languageserver-protocol';
import { messageOf, type Problem } from '../../util/errors';
import { remember } from '../../util/maps';
import { printable } from '../../util/text';
import { shownProgram } from '../../workspace/programs';
import type { Context } from '../context';
import { Progress } from '../progress';

const MESSAGE_TYPES = { error: 1, warning: 2, info: 3 };
const TRUST = 'Trust';
const DECLINE = 'Do not trust';

/**
 * Editors that show a question beside the user's work. The others open a prompt that takes the next keys as the
 * answer. Every editor gives its name, so a client with none is a program.
 */
const ASKS_WITHOUT_TAKING_KEYS = /^(Visual Studio Code|Code - OSS|VSCodium|code-server|Cursor|Zed)\b|^$/;

function show({ editor }: Context, { level, message }: Problem): void {
  editor.notify('window/showMessage', { type: MESSAGE_TYPES[level], message: `clangd-target: ${message}` });
}

async function askForTrust(context: Context, home: string, programs: string[]): Promise<void> {
  const shown = programs.map(shownProgram).join(', ');
  const tellHow = () =>
    show(context, { level: 'warning', message: `run \`clangd-target trust\` to allow ${shown}` });
  if (!ASKS_WITHOUT_TAKING_KEYS.test(context.router.pool.client.params.clientInfo?.name ?? '')) {
    tellHow();
    return;
  }
  const question = {
    type: MESSAGE_TYPES.warning,
    message: `clangd-target: trust ${printable(home)} to run these programs? ${shown}`,
    actions: [{ title: TRUST }, { title: DECLINE }],
  };
  const answer = await context.editor
    .request<MessageActionItem | null>('window/showMessageRequest', question)
    .catch(tellHow);
  if (!answer) return;
  const workspace = await context.session.workspaces.open(home);
  workspace.changeTrust((trust) => trust.answer(programs, answer.title === TRUST));
}

/** Shows through standard LSP what Neovim's shim shows by itself: messages, refreshes and the target. */
export function activate(context: Context): void {
  const { session, notifier } = context;
  if (context.neovim) return;

  // A server may send the editor nothing before `initialized`.
  let held: (() => void)[] | undefined = [];
  const whenInitialized = (action: () => void) => {
    if (held) held.push(action);
    else action();
  };
  context.onNotification('initialized', () => {
    const actions = held ?? [];
    held = undefined;
    for (const action of actions) action();
  });

  notifier.on('message', (problem) => {
    // LSP allows a message during `initialize`, which is where a slow clangd holds us up.
    if (problem.isWait) show(context, problem);
    else whenInitialized(() => show(context, problem));
  });
  notifier.on('needsTrust', (home, programs) => {
    whenInitialized(() => {
      askForTrust(context, home, programs).catch((error: unknown) =>
        show(context, { level: 'error', message: messageOf(error) }),
      );
    });
  });

  const runs = new Map<string, Progress>();
  const shownTargets = new Map<string, string | undefined>();
  const showState = () => {
    for (const { home, generator, snapshot } of session.workspaces.all()) {
      if (generator.running) {
        remember(runs, home, () => new Progress(context, 'refreshing compile databases')).report(
          generator.step,
        );
      } else {
        runs.get(home)?.end(generator.outcome?.state);
        runs.delete(home);
      }
      // These editors have no statusline of ours to name the target.
      const { current, targets } = snapshot;
      if (current && shownTargets.get(home) !== current.name && targets.length > 1) {
        show(context, { level: 'info', message: `target ${printable(current.name)}` });
      }
      shownTargets.set(home, current?.name);
    }
  };
  context.onSession('change', () => whenInitialized(showState));
  context.onSession('activity', () => whenInitialized(showState));
}
