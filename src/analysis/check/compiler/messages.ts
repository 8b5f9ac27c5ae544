// Reads what GCC and Clang print. Whether the source passes is told by the exit code alone.
import type { Found } from '../report';
import { realFileOf, type Ended } from '../../compiler/process';

/** A finding of one run, which several sources may share. Without `file` it is about the command. */
export type Message = Pick<Found, 'line' | 'column' | 'severity' | 'message'> & { file?: string };

const KIND = '(fatal error|error|warning|note|sorry, unimplemented)';
const AT_A_PLACE = new RegExp(`^(.+?):(\\d+):(?:(\\d+):)? ${KIND}: (.*)`);
const OF_THE_COMMAND = new RegExp(`^(.+?): ${KIND}: (.*)`);
/** These say that the compiler could not do its work, and nothing about the source. */
const BREAKDOWN =
  /internal compiler error|^\S+: (out of memory|.*terminated program)|^virtual memory exhausted|PLEASE submit a bug report/m;

function messagesIn(stderr: string, directory: string): Message[] {
  const messages: Message[] = [];
  let mayMove = false;
  for (const text of stderr.split(/\r?\n/)) {
    const [, name, line, column = '1', kind, message = ''] = AT_A_PLACE.exec(text) ?? [];
    const place =
      name && !name.startsWith('<')
        ? {
            file: realFileOf(directory, name),
            line: Number(line),
            column: Math.max(Number(column), 1),
          }
        : { line: 1, column: 1 };
    const [, , ownKind, ownMessage = ''] = kind ? [] : (OF_THE_COMMAND.exec(text) ?? []);
    if (kind === 'note') {
      // GCC puts an error in a macro's body, and the line that the user must change among the notes.
      mayMove &&= /^in (expansion|definition) of macro/.test(message);
      if (mayMove && message.startsWith('in expansion')) Object.assign(messages.at(-1)!, place);
    } else if (kind ?? (ownKind && ownKind !== 'note')) {
      const severity = (kind ?? ownKind) === 'warning' ? 'warning' : 'error';
      messages.push({ ...place, severity, message: message || ownMessage });
      mayMove = true;
    }
  }
  return messages;
}

/** What a run found. Throws if it ended without a verdict. */
export function verdictOf({ code, stderr }: Ended, name: string, directory: string): Message[] {
  const messages = messagesIn(stderr, directory);
  if (code === 0) return messages.filter(({ severity }) => severity === 'warning');
  const errors = messages.filter(({ severity }) => severity === 'error');
  const isAboutText =
    errors.some(({ file }) => file) || /^<(command-line|built-in|command line)>.*error/m.test(stderr);
  if (code !== null && isAboutText && !BREAKDOWN.test(stderr)) return messages;
  const lines = stderr.split(/\r?\n/).filter((line) => line.trim() !== '');
  const cause = lines.find((line) => BREAKDOWN.test(line)) ?? errors[0]?.message ?? lines[0];
  throw new Error(`${name} ${code === null ? 'was killed' : 'failed'}${cause ? `: ${cause}` : ''}`);
}
