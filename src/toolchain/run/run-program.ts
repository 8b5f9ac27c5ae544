// Runs a compiler or clangd to ask it something, and tells an answer from a failure.
import { codeOf } from '../../util/errors';
import { stampOf } from '../../util/files';
import { spawnSync } from '../../util/spawn';
import { blockingWait, timeoutMs } from '../../util/waiting';
import { noteUnanswered } from './unanswered';

const MAX_OUTPUT_BYTES = 1 << 24;
const MAX_REASON_LENGTH = 200;
/** A program that hung is left alone for this many time limits, or each of many questions would wait one out. */
const REST_FACTOR = 5;

/** Words of a machine in trouble or of a crash, which say nothing of the question. */
export const SYSTEM_FAULT =
  /no space left|quota exceeded|temporarily unavailable|out of memory|memory exhausted|cannot allocate|text file busy|too many open files|input\/output error|stale (nfs )?file handle|timed out|internal compiler error|signal terminated|segmentation fault|submit a (full )?bug report/i;

export interface Output {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Run extends Output {
  /** Why the output is no answer, if it is none. */
  failure?: string;
}

interface RunOptions {
  cwd: string | undefined;
  env: NodeJS.ProcessEnv;
  input: string;
  /** For a run that ended by itself: the line that shows that it is no answer, which may be empty. */
  faultIn: (output: Output) => string | undefined;
}

const resting = new Map<string, { until: number; run: Run }>();

function runOnce([file, ...leading]: string[], args: string[], { faultIn, ...options }: RunOptions) {
  const timeout = timeoutMs();
  const { status, signal, error, stdout, stderr } = blockingWait(`waiting for ${file} to answer`, () =>
    spawnSync(file!, [...leading, ...args], {
      ...options,
      encoding: 'utf8',
      timeout,
      killSignal: 'SIGKILL',
      maxBuffer: MAX_OUTPUT_BYTES,
    }),
  );
  const output = { status, stdout: stdout ?? '', stderr: stderr ?? '' };
  const failed = (why: string, isFinal = false) => ({
    run: { ...output, status: status || null, failure: `${file} ${why}` },
    isFinal,
  });
  if (codeOf(error) === 'ETIMEDOUT') {
    return failed(`gave no answer in ${timeout / 1000} s (CLANGD_TARGET_TIMEOUT allows more)`, true);
  }
  // After Ctrl-C this process ends too, as soon as it is no longer blocked.
  if (signal) return failed(`was killed by ${signal}`, signal === 'SIGINT');
  // A program need not read its input.
  if (error && codeOf(error) !== 'EPIPE') return failed(`could not be run (${codeOf(error)})`);
  const fault = faultIn(output)?.trim().slice(0, MAX_REASON_LENGTH);
  if (fault === undefined) return { run: output as Run, isFinal: true };
  return failed(`exited with code ${status}${fault && `: ${fault}`}`);
}

/** Tries twice. A failure is noted as unanswered, and its `status` is never 0. */
export function runProgram(command: string[], args: string[], options: RunOptions): Run {
  const key = JSON.stringify([command, stampOf(command[0]!)]);
  const rest = resting.get(key);
  let run = rest && Date.now() < rest.until ? rest.run : undefined;
  if (!run) {
    const first = runOnce(command, args, options);
    const last = first.isFinal ? first : runOnce(command, args, options);
    run = last.run;
    if (run.failure && last.isFinal) resting.set(key, { until: Date.now() + REST_FACTOR * timeoutMs(), run });
  }
  if (run.failure) noteUnanswered(run.failure);
  return run;
}
