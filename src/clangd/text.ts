import type { Position, Range, TextDocumentContentChangeEvent } from 'vscode-languageserver-protocol';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { hasLoneCr } from '../util/decoder';

export type Encoding = 'utf-8' | 'utf-16' | 'utf-32';

/** Takes the place of a CR that ends no line. It has the same length in every unit, and no source has it. */
const CR_IN_LINE = '\x1e';

/** A document's text, addressed in whichever units the editor and clangd agreed on. */
export class Text {
  private readonly document: TextDocument;
  private isMasked = false;

  constructor(
    content: string,
    private readonly encoding: Encoding,
    /** LSP ends a line at a lone CR, and Neovim may not. */
    private readonly keepsCrInLine = false,
  ) {
    this.document = TextDocument.create('', '', 0, this.masked(content));
  }

  get content(): string {
    const text = this.document.getText();
    return this.isMasked ? text.replaceAll(CR_IN_LINE, '\r') : text;
  }

  apply(changes: readonly TextDocumentContentChangeEvent[]): void {
    for (const change of changes) {
      const range = 'range' in change ? change.range : undefined;
      const inUtf16 = range && { start: this.inUtf16(range.start), end: this.inUtf16(range.end) };
      const text = this.masked(change.text);
      TextDocument.update(this.document, [inUtf16 ? { range: inUtf16, text } : { text }], 0);
    }
  }

  offsetAt(position: Position): number {
    return this.document.offsetAt(this.inUtf16(position));
  }

  positionAt(offset: number): Position {
    const { line, character } = this.document.positionAt(offset);
    if (this.encoding === 'utf-16') return { line, character };
    const before = this.content.slice(offset - character, offset);
    return { line, character: this.encoding === 'utf-8' ? Buffer.byteLength(before) : [...before].length };
  }

  /** The end of the text, for a line beyond it. */
  startOfLine(line: number): number {
    return this.document.offsetAt({ line, character: 0 });
  }

  /** The identifier that a position is in or just after. */
  wordAt(position: Position): string {
    const offset = this.offsetAt(position);
    const before = /[\p{L}\p{N}_$]*$/u.exec(this.content.slice(Math.max(offset - 500, 0), offset))![0];
    return before + /^[\p{L}\p{N}_$]*/u.exec(this.content.slice(offset, offset + 500))![0];
  }

  slice({ start, end }: Range): string {
    return this.content.slice(this.offsetAt(start), this.offsetAt(end));
  }

  private masked(text: string): string {
    if (!this.keepsCrInLine || !hasLoneCr(text)) return text;
    this.isMasked = true;
    return text.replace(/\r(?!\n)/g, CR_IN_LINE);
  }

  private inUtf16(position: Position): Position {
    const { line } = position;
    if (this.encoding === 'utf-16' || position.character === 0) return position;
    let left = position.character;
    let character = 0;
    for (const symbol of this.document.getText({
      start: { line, character: 0 },
      end: { line: line + 1, character: 0 },
    })) {
      if (left <= 0) break;
      left -= this.encoding === 'utf-32' || symbol < '\x80' ? 1 : Buffer.byteLength(symbol);
      character += symbol.length;
    }
    return { line, character };
  }
}
