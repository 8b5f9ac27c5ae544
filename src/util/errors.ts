/** A fault that the user can act on. Its message is shown as it is, with no stack. */
export class UserError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** For reads where a missing or unreadable thing simply means "none". */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Something to tell the user. An error makes `sync` fail; a warning does not. */
export interface Problem {
  level: 'error' | 'warning' | 'info';
  message: string;
  inSettings?: boolean;
  /** It says what we wait for, so it is of no use later. */
  isWait?: boolean;
}
