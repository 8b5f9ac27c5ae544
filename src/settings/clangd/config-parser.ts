// The structure of a clangd configuration, by the rules of LLVM's YAMLParser.cpp.
import { Unreadable, type Scalar, type Scanner } from './config-scanner';

const MAX_DEPTH = 100;
/** LLVM looks no further for a key's colon. */
const MAX_KEY_LENGTH = 1000;

const MARKER = /(?:---|\.\.\.)[ \t\n]/y;
const DASH = /-(?![^ \t\n])/y;
const COLON = /[ \t]*:(?![^ \t\n])/y;
const QUESTION_MARK = /\?[ \t]+/y;
const PROPERTY = /&[^ \t\n[\]{},:]+|!(?!<)[^ \t\n]*/y;
const ALIAS = /\*[^ \t\n[\]{},:]+/y;

type Mapping = Record<string, unknown>;

export class Parser {
  isCertain = true;
  private depth = 0;
  /** The key at the top that we are under. */
  private section: string | undefined;
  /** Old releases leave white space on the last scalar, so that an option there would not take the next item. */
  private hasLooseEnd = false;

  constructor(private readonly scanner: Scanner) {}

  *documents(): Generator<unknown> {
    const { scanner } = this;
    while (scanner.skipSpace()) {
      if (scanner.column === 0 && scanner.take(/%YAML [\d.]+\n(?=---[ \t\n])/y)) continue;
      if (scanner.column === 0 && scanner.take(MARKER)) continue;
      if (!scanner.isFirstInLine) this.isCertain = false;
      yield this.blockNode(-1, 'document');
    }
  }

  private nested<T>(read: () => T): T {
    this.depth++;
    if (this.depth > MAX_DEPTH) throw new Unreadable();
    const value = read();
    this.depth--;
    return value;
  }

  private doubtValue(): void {
    if ([undefined, 'If', 'CompileFlags'].includes(this.section)) this.isCertain = false;
  }

  private valueOf({ value, doubt }: Scalar): string {
    if (doubt === 'extent') this.isCertain = false;
    if (doubt === 'value') this.doubtValue();
    this.hasLooseEnd = doubt === 'end';
    return value;
  }

  private addItem(list: unknown[], read: () => unknown): void {
    if (list.length > 0 && this.hasLooseEnd && this.section === 'CompileFlags') this.isCertain = false;
    list.push(read());
  }

  private addPair(mapping: Mapping, key: Scalar, read: () => unknown): void {
    if (key.doubt || key.value.length > MAX_KEY_LENGTH) this.isCertain = false;
    const outer = this.section;
    this.section ??= key.value;
    const value = read();
    this.section = outer;
    if (!(key.value in mapping)) mapping[key.value] = value;
  }

  /** Whether the next word is outside the block at this column. */
  private leaves(indent: number): boolean {
    const { scanner } = this;
    return (
      !scanner.skipSpace() || scanner.column < indent || (scanner.column === 0 && !!scanner.peek(MARKER))
    );
  }

  private blockNode(indent: number, role: 'document' | 'value' | 'item'): unknown {
    const { scanner } = this;
    if (this.leaves(indent)) return null;
    if (scanner.take(PROPERTY)) {
      // On a key's line it would belong to the key, and move it.
      if (role === 'document' || scanner.peek(/[^\n]*:(?![^ \t\n])/y)) this.isCertain = false;
      if (this.leaves(indent)) return null;
    }
    if (scanner.take(ALIAS)) return null;
    if (scanner.peek(/[[{]/y)) return this.flowNode(indent);
    if (scanner.peek(/[|>]/y)) return this.valueOf(scanner.blockScalar(indent));

    const { column } = scanner;
    const followsKey = role === 'value' && !scanner.isFirstInLine;
    if (scanner.peek(DASH)) {
      if (followsKey) this.isCertain = false;
      return this.nested(() => this.blockList(column, column === indent));
    }
    if (column > indent && !followsKey && scanner.peek(QUESTION_MARK)) {
      return this.nested(() => this.blockMapping(column, this.key(column)));
    }
    const start = scanner.place;
    const scalar = scanner.scalar(indent, false);
    if (!scanner.peek(COLON)) return this.valueOf(scalar);
    if (followsKey) throw new Unreadable();
    if (column > indent) return this.nested(() => this.blockMapping(column, scalar));
    if (role === 'value') {
      scanner.place = start;
      return null;
    }
    // An empty item takes the next key for its own.
    scanner.take(COLON);
    return { [scalar.value]: this.nested(() => this.blockNode(indent, 'value')) };
  }

  private blockList(indent: number, sharesColumn: boolean): unknown[] {
    const list: unknown[] = [];
    while (!this.leaves(indent)) {
      if (this.scanner.column === indent && this.scanner.take(DASH)) {
        this.addItem(list, () => this.blockNode(indent, 'item'));
      } else if (sharesColumn) break;
      else throw new Unreadable();
    }
    return list;
  }

  private blockMapping(indent: number, first: Scalar): Mapping {
    const { scanner } = this;
    const mapping = Object.create(null) as Mapping;
    let [key, isAligned, followsStray] = [first, true, false];
    while (true) {
      // A stray word is a key with no value.
      const isStray = !scanner.take(COLON);
      if (isStray ? followsStray : !isAligned) throw new Unreadable();
      this.addPair(mapping, key, () => (isStray ? null : this.blockNode(indent, 'value')));
      if (this.leaves(indent)) return mapping;
      followsStray = isStray;
      isAligned = scanner.column === indent && scanner.isFirstInLine;
      key = this.key(indent);
    }
  }

  /** After a `?`, the colon is on the next line. */
  private key(indent: number): Scalar {
    const { scanner } = this;
    if (!scanner.take(QUESTION_MARK)) return scanner.scalar(indent, false);
    const { value } = scanner.scalar(indent, false);
    scanner.take(/\s*\n(?=[ \t]*:\s)/y);
    return { value, doubt: 'extent' };
  }

  /** Inside brackets, indentation does not count. */
  private flowNode(indent: number): unknown {
    const { scanner } = this;
    scanner.skipSpace();
    if (scanner.take(PROPERTY)) scanner.skipSpace();
    if (scanner.take(ALIAS) ?? scanner.peek(/[,\]}]/y)) return null;
    if (scanner.take(/\[/y)) return this.nested(() => this.flowList(indent));
    if (scanner.take(/\{/y)) return this.nested(() => this.flowMapping(indent));
    return this.valueOf(scanner.scalar(indent, true));
  }

  /** Any number of commas may part the entries. */
  private flowEntries(end: RegExp, readEntry: () => void): void {
    const { scanner } = this;
    let isParted = true;
    while (!scanner.skipSpace() || !scanner.take(end)) {
      const isComma = scanner.take(/,/y) !== undefined;
      if (!isComma && (!isParted || this.leaves(0))) throw new Unreadable();
      if (!isComma) readEntry();
      isParted = isComma;
    }
  }

  private flowList(indent: number): unknown[] {
    const list: unknown[] = [];
    this.flowEntries(/\]/y, () => {
      this.addItem(list, () => {
        const item = this.flowNode(indent);
        const isKey = typeof item === 'string' && this.scanner.take(/[ \t]*:/y);
        return isKey ? { [item]: this.flowNode(indent) } : item;
      });
    });
    return list;
  }

  private flowMapping(indent: number): Mapping {
    const mapping = Object.create(null) as Mapping;
    this.flowEntries(/\}/y, () => {
      const key = this.scanner.scalar(indent, true);
      this.scanner.skipSpace();
      this.addPair(mapping, key, () => (this.scanner.take(/:/y) ? this.flowNode(indent) : null));
    });
    return mapping;
  }
}
