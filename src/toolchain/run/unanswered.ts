// Work goes on with a guess when a program gives no answer, and whatever rests on that guess must not be kept.
// Programs are asked synchronously, so all that fails between two points in a thread belongs to the work between them.
import { log } from '../../util/log';

/** Each reason, and the number of the last failure that had it. */
const failures = new Map<string, number>();
let count = 0;

export function noteUnanswered(reason: string): void {
  if (!failures.has(reason)) log(reason);
  count++;
  failures.set(reason, count);
}

/** Returns a function that tells why questions have gone unanswered since this call. */
export function watchUnanswered(): () => string[] {
  const start = count;
  return () => [...failures].flatMap(([reason, number]) => (number > start ? reason : []));
}
