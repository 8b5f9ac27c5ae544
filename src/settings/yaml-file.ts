import { isMap, isNode, isScalar, isSeq, Lexer, LineCounter, parseDocument, visit } from 'yaml';
import { readText } from '../util/encoding';
import { messageOf, UserError } from '../util/errors';

const MAX_BYTES = 1 << 20;
const MAX_ALIASES = 1000;
const MAX_KEYS = 10_000;

export interface YamlFile {
  value: unknown;
  /** The line of the deepest of `keys` that the file has. */
  lineOf(keys: readonly (string | number)[]): number;
}

/** What a map or a list has under `key`. `start` is the node where that begins: in a map, the key itself. */
function childOf(node: unknown, key: string | number): { start: unknown; value: unknown } | undefined {
  if (isMap(node)) {
    const pair = node.items.find((item) => isScalar(item.key) && String(item.key.value) === key);
    return pair && { start: pair.key, value: pair.value };
  }
  if (isSeq(node) && typeof key === 'number') return { start: node.items[key], value: node.items[key] };
  return undefined;
}

/** Splitting the text into words takes a fraction of the time that parsing it does. */
function hasTooManyKeys(text: string): boolean {
  let keys = 0;
  for (const word of new Lexer().lex(text)) {
    if (word === ':') keys++;
    if (keys > MAX_KEYS) return true;
  }
  return false;
}

export function readYaml(file: string): YamlFile {
  const lineCounter = new LineCounter();
  const text = readText(file, MAX_BYTES).replace(/\r(?!\n)/g, '\n');
  if (hasTooManyKeys(text)) throw new UserError(`${file} has more than the limit of ${MAX_KEYS} keys`);
  // The library would compare each key with every other.
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, uniqueKeys: false });
  const lineAt = (offset: number) => lineCounter.linePos(offset).line;
  const [error] = document.errors;
  if (error) throw new UserError(`${file}:${lineAt(error.pos[0])}: ${error.message}`);

  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const { key } of items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) {
          throw new UserError(
            `${file}:${lineAt(key.range![0])}: keys must be unique, and "${key.source}" is set twice`,
          );
        }
        seen.add(key.value);
      }
    },
    // A comment in a legacy code page does no harm, but a path or a flag would be misread.
    Scalar(_, { value, range }) {
      if (!String(value).includes('\ufffd')) return;
      throw new UserError(
        `${file}:${lineAt(range![0])}: this line is not valid UTF-8; save the file as UTF-8`,
      );
    },
  });

  const lineOf = (keys: readonly (string | number)[]) => {
    let node: unknown = document.contents;
    let offset = 0;
    for (const key of keys) {
      const child = childOf(node, key);
      if (!child || !isNode(child.start)) break;
      node = child.value;
      offset = child.start.range?.[0] ?? offset;
    }
    return lineAt(offset);
  };
  try {
    return { value: document.toJS({ maxAliasCount: MAX_ALIASES }) ?? {}, lineOf };
  } catch (error) {
    throw new UserError(
      `${file}: ${messageOf(error)} (a value may not name itself, and the limit is ${MAX_ALIASES} aliases; quote a glob that starts with *)`,
    );
  }
}
