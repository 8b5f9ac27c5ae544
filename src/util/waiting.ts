// A program may be slow and still sound: on a cold network disk, in a container, behind a licence server. We wait
// for it, and tell the user what we wait for.

const DEFAULT_TIMEOUT_SECONDS = 120;
export const MENTION_AFTER_MS = 5000;

/** The seconds that an environment variable gives. */
export function millisecondsIn(variable: string, defaultSeconds: number): number {
  const seconds = Number(process.env[variable]);
  // A timer holds no more than 24 days, and some waits are several times this.
  return Math.ceil(Math.min(seconds > 0 ? seconds : defaultSeconds, 86_400) * 1000);
}

/** How long a program may take to start or to answer a small question, before it counts as hung. */
export const timeoutMs = () => millisecondsIn('CLANGD_TARGET_TIMEOUT', DEFAULT_TIMEOUT_SECONDS);

/** Each front fills these in. */
export const waitListeners: {
  /** Tells the user. */
  mention?: (message: string) => void;
  /** This thread can run no timer until the next call, so another must keep the time. */
  blocked?: (message: string | undefined) => void;
} = {};

/** Tells the user after a while, unless the returned function has been called by then. */
export function mentionIfSlow(message: string): () => void {
  const timer = setTimeout(() => waitListeners.mention?.(message), MENTION_AFTER_MS).unref();
  return () => clearTimeout(timer);
}

/** The same for work that blocks this thread. */
export function blockingWait<T>(message: string, work: () => T): T {
  waitListeners.blocked?.(message);
  try {
    return work();
  } finally {
    waitListeners.blocked?.(undefined);
  }
}
