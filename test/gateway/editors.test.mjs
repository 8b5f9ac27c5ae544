import { eventually, until } from '../helpers/poll.mjs';
import { twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { HELIX } from '../helpers/tools.mjs';

const FILES = { 'arm_only.c': '#ifdef ARM\nint x = only_on_arm;\n#endif\n' };

test('Helix says why a file is not served, and a code action switches the target', async (t) => {
  const project = twoBoards(t).write({
    ...FILES,
    '.git/HEAD': '',
    '../home/.config/helix/config.toml': '[editor]\nend-of-line-diagnostics = "hint"',
  });
  await project.cli('editor', 'helix', '--write');
  const tmux = (words) => project.sh(`tmux -u -S ${project.scratch}/tmux ${words}`);
  const screen = () => tmux('capture-pane -p');
  await tmux(`new-session -d -x 140 -y 20 ${HELIX} arm_only.c`);
  project.onCleanup(() => tmux('kill-server'));
  await eventually(t, screen, /Not served: not built for host; built for arm/);
  await tmux('send-keys Space a');
  await eventually(t, screen, /Switch to target arm/);
  await tmux('send-keys Tab BTab Enter');
  await eventually(t, screen, /undeclared identifier 'only_on_arm'/);
  t.deepEqual(await project.json('get'), { name: 'arm' });
});

test('Emacs with eglot does the same, from .dir-locals.el', async (t) => {
  const script = `
(package-initialize)
(require 'eglot)
(setq enable-local-variables :all eglot-sync-connect 60)
(defvar heard "")
(cl-defmethod eglot-handle-notification :before (_server (_method (eql textDocument/publishDiagnostics)) &key diagnostics &allow-other-keys)
  (setq heard (mapconcat (lambda (each) (plist-get each :message)) diagnostics "; ")))
(defun await (text)
  (with-timeout (60 (error "No %s in: %s" text heard))
    (while (not (string-match-p text heard)) (accept-process-output nil 0.05)))
  (princ (concat heard "\\n")))
(find-file "arm_only.c")
(apply #'eglot (eglot--guess-contact))
(await "Not served")
(let* ((server (eglot-current-server))
       (start '(:line 0 :character 0))
       (actions (jsonrpc-request server :textDocument/codeAction
                  (list :textDocument (eglot--TextDocumentIdentifier) :range (list :start start :end start) :context '(:diagnostics []))))
       (command (plist-get (aref actions 0) :command)))
  (jsonrpc-request server :workspace/executeCommand command :timeout 60))
(await "only_on_arm")`;
  const project = twoBoards(t).write({ ...FILES, '../drive.el': script });
  await project.sh('git init -q');
  await project.cli('editor', 'emacs', '--write');
  t.regex(
    await project.sh('emacs --batch -l ../drive.el'),
    /^Not served: not built for host.*\nUse of undeclared identifier 'only_on_arm'/,
  );
  await until(() => project.running().length === 0);
});
