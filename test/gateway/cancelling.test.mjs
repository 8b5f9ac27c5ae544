import { LspEditor } from '../helpers/lsp.mjs';
import { until } from '../helpers/poll.mjs';
import { twoBoards } from '../helpers/project.mjs';
import { test } from '../helpers/test.mjs';
import { CLANGDS } from '../helpers/tools.mjs';

test('a request that is cancelled from its progress ends as cancelled', async (t) => {
  const project = twoBoards(t);
  // While this file exists no helper starts, so a request to other targets cannot end.
  const hold = project.path('../hold');
  project.program(
    'clangd',
    `#!/bin/sh\ncase "$*" in *--clang-tidy=false*) while [ -e ${hold} ]; do sleep 0.05; done;; esac\nexec ${CLANGDS.newest} "$@"`,
  );
  const editor = await LspEditor.start(project, { args: ['--', '--background-index=false'] });
  editor.open('main.c');
  await editor.errors('main.c');
  const [item] = await editor.at('prepareCallHierarchy', 'main.c', 'call');
  project.write({ [hold]: '' }).onCleanup(() => project.remove(hold));

  const tokens = () =>
    editor.paramsOf('$/progress').flatMap(({ token, value }) => (value.cancellable ? token : []));
  const requests = [
    () => editor.at('references', 'main.c', 'call', { context: { includeDeclaration: true } }),
    () => editor.request('callHierarchy/incomingCalls', { item }),
    () => editor.at('rename', 'main.c', 'call', { newName: 'start' }),
  ];
  for (const [index, request] of requests.entries()) {
    const answer = request().catch((error) => error);
    editor.notify('window/workDoneProgress/cancel', { token: await until(() => tokens()[index]) });
    t.is((await answer).code, -32800);
  }
});
