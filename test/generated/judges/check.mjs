/** `check` fails the very targets that their compilers reject. */
export async function checkAgreesWithCompiler({ ask, rejected }) {
  const { code, printed } = await ask('check');
  const failing = printed?.flatMap(({ severity, targets }) => (severity === 'error' ? targets : []));
  const named = [...new Set(failing)].sort().join();
  if (named === rejected.join() && code === Number(rejected.length > 0)) return [];
  return [`check exits with ${code} and fails [${named}], but the compilers reject [${rejected}]`];
}
