// The words of a clangd configuration, by the rules of LLVM's YAMLParser.cpp.

/** clangd gives up here, or the text is so odd that we do. */
export class Unreadable extends Error {}

export interface Scalar {
  value: string;
  /** Releases of clangd differ on the `value`, on the white space at its `end`, or on its `extent` in the text. */
  doubt?: 'value' | 'end' | 'extent';
}

/** U+FFFD stands for bytes that are not UTF-8, which clangd refuses even in a comment. */
const UNPRINTABLE = /[^\t\n -~\x85\xa0-\ufefe\uff00-\ufffc]/;

const SPACE = /[ \t\n]+|#[^\n]*/y;
const BLANKS = /[ \t\n]*/y;
const PLAIN_START = /[^-?:,[\]{}#&*!|>'"%@`]|[-?:][^ \t\n]/y;
const BLOCK_WORD = /(?:[^ \t\n:]|:(?=[^ \t\n]))*/y;
const FLOW_WORD = /(?:[^ \t\n:,[\]{}]|:(?=[^ \t\n,[\]{}]))*/y;
const ESCAPE =
  /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5}|\n[ \t]*|[^])|(?<![ \t])[ \t]*\n[ \t\n]*/g;
const ESCAPED = '0abt\tnvfre "/\\N_LP';
const UNESCAPED = '\0\x07\b\t\t\n\v\f\r\x1b "/\\\x85\xa0\u2028\u2029';

/** One line break is a space, and of several the first is dropped. */
const foldedBreak = (blanks: string) => blanks.replace(/[ \t]/g, '').slice(1) || ' ';
const folded = (text: string) => text.replace(/(?<![ \t])[ \t]*\n[ \t\n]*/g, foldedBreak);

function unescaped(escape: string): string {
  if (!escape.startsWith('\\')) return foldedBreak(escape);
  if (escape[1] === '\n') return '';
  if (escape.length > 2) return String.fromCodePoint(parseInt(escape.slice(2), 16));
  const character = UNESCAPED[ESCAPED.indexOf(escape[1]!)];
  if (character === undefined) throw new Unreadable();
  return character;
}

export class Scanner {
  private offset = 0;
  private lineStart = 0;

  /** Its lines end in LF. */
  constructor(private readonly text: string) {}

  /** A tab is one column, like a space. */
  get column(): number {
    return this.offset - this.lineStart;
  }

  get place(): [number, number] {
    return [this.offset, this.lineStart];
  }

  set place(place: [number, number]) {
    [this.offset, this.lineStart] = place;
  }

  private get isAtEnd(): boolean {
    return this.offset === this.text.length;
  }

  get isFirstInLine(): boolean {
    return /^[ \t]*$/.test(this.text.slice(this.lineStart, this.offset));
  }

  /** What a sticky pattern matches here. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.text)?.[0];
  }

  take(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    if (found === undefined) return undefined;
    if (UNPRINTABLE.test(found)) throw new Unreadable();
    if (found.includes('\n')) this.lineStart = this.offset + found.lastIndexOf('\n') + 1;
    this.offset += found.length;
    return found;
  }

  expect(pattern: RegExp): string {
    const found = this.take(pattern);
    if (found === undefined) throw new Unreadable();
    return found;
  }

  /** Skips comments too. False if nothing follows. */
  skipSpace(): boolean {
    while (this.take(SPACE));
    return !this.isAtEnd;
  }

  /** `indent` is the column of the block that it is in. */
  scalar(indent: number, isInFlow: boolean): Scalar {
    const quoted = this.take(/'(?:[^']|'')*'(?!')|"(?:[^"\\]|\\[^])*"/y);
    if (!quoted) return this.plain(indent, isInFlow);
    const inner = quoted.slice(1, -1);
    const value = quoted.startsWith('"')
      ? inner.replace(ESCAPE, unescaped)
      : folded(inner).replaceAll("''", "'");
    return { value, doubt: inner.includes('\n') ? 'value' : undefined };
  }

  /** The lines after a `|` or a `>`. */
  blockScalar(indent: number): Scalar {
    const header = this.expect(/[|>](?:[+-][1-9]?|[1-9][+-]?)?/y);
    this.expect(/[ \t]*(?:#[^\n]*)?(?:\n|$)/y);
    let margin = Number(/\d/.exec(header)?.[0] ?? 0);
    let body = '';
    while (!this.isAtEnd) {
      const line = this.peek(/[^\n]*/y)!;
      const column = line.search(/[^ ]/);
      if (column >= 0) {
        margin ||= column;
        if (Math.min(column, margin) <= Math.max(indent, 0) || (column < margin && line[column] === '#')) {
          break;
        }
        if (column < margin) throw new Unreadable();
      }
      body += `${margin ? line.slice(margin) : ''}\n`;
      this.take(/[^\n]*\n?/y);
    }
    const lines = body.replace(/(?<!\n)\n+$/, '');
    const breaks = header.includes('-') ? '' : body.slice(lines.length);
    const end = header.includes('+') ? breaks : lines && breaks.slice(0, 1);
    const value = header.startsWith('>') ? lines.replace(/(?<=[^\n])\n+/g, foldedBreak) : lines;
    return { value: value + end, doubt: 'value' };
  }

  private plain(indent: number, isInFlow: boolean): Scalar {
    if (!this.peek(PLAIN_START) || (isInFlow && this.peek(/[-?:][,[\]{}]/y))) throw new Unreadable();
    const start = this.offset;
    while (!this.peek(/#/y) && this.take(isInFlow ? FLOW_WORD : BLOCK_WORD)) {
      const margins = this.peek(BLANKS)!.split('\n').slice(1);
      // This is the one place where clangd minds a tab.
      if (margins.some((margin) => margin.slice(0, indent + 1).includes('\t'))) throw new Unreadable();
      if (!isInFlow && (margins.at(-1)?.length ?? Infinity) <= indent) break;
      if (!this.take(BLANKS)) break;
    }
    const whole = this.text.slice(start, this.offset);
    const words = whole.replace(/(?<![ \t\n])[ \t\n]+$/, '');
    const value = folded(words);
    if (isInFlow && /\?|^:/.test(words)) return { value, doubt: 'extent' };
    if (words.includes('\n')) return { value, doubt: 'value' };
    return { value, doubt: /[\t\n]/.test(whole.slice(words.length)) ? 'end' : undefined };
  }
}
