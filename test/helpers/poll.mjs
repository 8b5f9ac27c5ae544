import { setTimeout } from 'node:timers/promises';
import { inspect, isDeepStrictEqual } from 'node:util';

const TIMEOUT_MS = 60_000;

/** Polls until `read` gives something that `accept` likes, and returns it. */
export async function until(read, accept = Boolean) {
  const deadline = Date.now() + Number(process.env.POLL_TIMEOUT_MS ?? TIMEOUT_MS);
  const failure = new Error('timed out');
  for (;;) {
    const value = await read();
    if (accept(value)) return value;
    if (Date.now() > deadline) {
      failure.message = `timed out; the last value was ${typeof value === 'string' ? `\n${value}` : inspect(value, { depth: 6 })}`;
      throw failure;
    }
    await setTimeout(20);
  }
}

/** Asserts that `read` comes to equal `expected`, or to match it if that is a RegExp. */
export async function eventually(t, read, expected) {
  await until(read, (value) =>
    expected instanceof RegExp ? expected.test(value) : isDeepStrictEqual(value, expected),
  );
  t.pass();
}

export function isAlive(pid) {
  try {
    return !/^\d+ \(.*\) Z/.test(process.getBuiltinModule('fs').readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
