// clangd knows the copies that make up a header's context, and the documents around fragments. Nobody else may.
import type { Range } from 'vscode-languageserver-protocol';
import { CONTEXTS_FOLDER, originalOf } from '../includes/context/copies';
import { SURROUNDING_PREFIX } from '../includes/context/header-command';
import { readSource } from '../util/encoding';
import { attempt } from '../util/errors';
import { isRecord, uniqueBy } from '../util/maps';
import { fileOfUri, uriOfFile } from '../util/uris';
import { parsed, RawJson } from './connection';

/** These list every use. The original has those of its copy, and the copy's may be outdated. */
const LISTS_USES = /^(textDocument\/(references|rename)|callHierarchy\/incomingCalls)$/;
const COPY_IN_TEXT = new RegExp(`(\\w:)?[\\\\/][^\\n"']*?[\\\\/]${CONTEXTS_FOLDER}[\\\\/][0-9a-f]+`, 'g');
const RANGES = ['range', 'selectionRange', 'targetRange', 'targetSelectionRange'];

const isOurs = (text: string | Buffer) => text.includes(CONTEXTS_FOLDER) || text.includes(SURROUNDING_PREFIX);

/** How far a line has moved since the copy was made. clangd's index keeps copies that are no longer in use. */
function shiftOf(line: number, copy: string, original: string): number {
  const linesOf = (file: string) => attempt(() => readSource(file).split('\n')) ?? [];
  const wanted = linesOf(copy)[line];
  const shifts = linesOf(original).flatMap((text, at) => (text === wanted ? at - line : []));
  return shifts.sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? 0;
}

function inOriginal(place: Record<string, unknown>, key: string, copy: string, original: string) {
  const moved: Record<string, unknown> = { ...place, [key]: uriOfFile(original) };
  for (const name of RANGES.filter((each) => each in place)) {
    const { start, end } = place[name] as Range;
    const shift = shiftOf(start.line, copy, original);
    moved[name] = { start: { ...start, line: start.line + shift }, end: { ...end, line: end.line + shift } };
  }
  return moved;
}

/** `undefined` for what has no real place. */
function translated(value: unknown, dropsCopies: boolean): unknown {
  if (typeof value === 'string') return value.replace(COPY_IN_TEXT, '');
  if (Array.isArray(value)) {
    const items = value.map((item) => translated(item, dropsCopies)).filter((item) => item !== undefined);
    return items.every(isRecord) ? uniqueBy(items, (item) => JSON.stringify(item)) : items;
  }
  if (!isRecord(value)) return value;

  const key = ['uri', 'targetUri'].find((name) => typeof value[name] === 'string' && isOurs(value[name]));
  if (key) {
    const copy = fileOfUri(value[key] as string);
    const original = copy && !dropsCopies ? originalOf(copy) : undefined;
    return original && translated(inOriginal(value, key, copy!, original), dropsCopies);
  }
  // The keys of a workspace edit's `changes` are URIs.
  const entries = Object.entries(value).filter(([name]) => !isOurs(name));
  const result = Object.fromEntries(entries.map(([name, item]) => [name, translated(item, dropsCopies)]));
  const lostItsPlace = ['location', 'from', 'to', 'textDocument'].some(
    (name) => name in value && !result[name],
  );
  return lostItsPlace ? undefined : result;
}

/** An answer or a notification of clangd's, with the real file in place of each of ours. */
export function withRealPlaces(method: string, value: unknown): unknown {
  const text = value instanceof RawJson ? value.bytes : (JSON.stringify(value) ?? '');
  return isOurs(text) ? (translated(parsed(value), LISTS_USES.test(method)) ?? null) : value;
}
