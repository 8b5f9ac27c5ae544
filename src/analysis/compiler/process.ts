import { createHash } from 'node:crypto';
import { once } from 'node:events';
import path from 'node:path';
import { COMPILER_ENVIRONMENT } from '../../toolchain/ask/report';
import { attempt } from '../../util/errors';
import { onWindows, realPath } from '../../util/paths';
import { lowerPriority, spawn } from '../../util/spawn';

export interface Ended {
  /** `null` if a signal ended it. */
  code: number | null;
  stderr: string;
  /** Preprocessed text is only ever compared, so it is not held. */
  stdoutDigest: string;
  milliseconds: number;
}

const stoppers = new Set<() => void>();
process.on('exit', () => {
  for (const stop of stoppers) stop();
});

/** A compiler behind ccache's link would have that write its statistics. */
export const compilerEnvironment = (ofCommand: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv => ({
  ...process.env,
  ...ofCommand,
  ...COMPILER_ENVIRONMENT,
  CCACHE_DISABLE: '1',
  GCC_EXTRA_DIAGNOSTIC_OUTPUT: undefined,
});

export interface Output {
  take: (bytes: Buffer) => void;
  /** Nobody waits for it, so the program runs at a low priority. */
  isIdle: boolean;
}

export interface RunOptions {
  cwd: string;
  env: NodeJS.ProcessEnv;
  signal: AbortSignal;
  output?: Output;
}

/** Runs a compiler for as long as it takes. */
export async function runToEnd(
  [program, ...args]: string[],
  { cwd, env, signal, output }: RunOptions,
): Promise<Ended> {
  signal.throwIfAborted();
  const startedAt = performance.now();
  // The driver's own child does the work, so the whole group must be ended.
  const child = spawn(program!, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], detached: !onWindows });
  const stop = () => {
    attempt(() => (onWindows ? child.kill() : process.kill(-child.pid!, 'SIGKILL')));
  };
  const stdout = createHash('sha1');
  let stderr = '';
  child.stdout?.on('data', output?.take ?? ((bytes: Buffer) => stdout.update(bytes)));
  if (output?.isIdle) lowerPriority(child);
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    stderr += text;
  });
  stoppers.add(stop);
  signal.addEventListener('abort', stop);
  try {
    const [code] = (await once(child, 'close')) as [number | null];
    signal.throwIfAborted();
    return { code, stderr, stdoutDigest: stdout.digest('hex'), milliseconds: performance.now() - startedAt };
  } finally {
    stoppers.delete(stop);
    signal.removeEventListener('abort', stop);
  }
}

/** The file that a compiler names. It is not normalized first, since `link/..` is the parent of where the link leads. */
export function realFileOf(directory: string, name: string): string {
  return realPath(path.isAbsolute(name) ? name : directory + path.sep + name);
}
