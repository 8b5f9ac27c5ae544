// The paths of our own files, wherever clangd writes them into a text.
import { CONTEXTS_FOLDER } from '../includes/context/copies';
import { behindShim } from '../toolchain/imitation/shims';
import { isGenerated } from '../toolchain/run/cache';

const COPY = new RegExp(`(\\w:)?[\\\\/][^\\n"']*?[\\\\/]${CONTEXTS_FOLDER}[\\\\/][0-9a-f]+`, 'g');
const ENDS_IN_HEADER = /[^\n"'`]*[\\/]cache[\\/]headers[\\/][0-9a-f]+[\\/][\w./\\+-]*\w/g;
const OURS = `[\\\\/](${CONTEXTS_FOLDER}|cache[\\\\/]headers)[\\\\/][0-9a-f]{8,}[\\\\/]`;
const PROVIDED_BY_OURS = new RegExp(`^provided by .*${OURS}.*\\n*`, 'gm');

/** An edit or a title that adds an `#include` of one. */
export const INCLUDES_OURS = new RegExp(`(#\\s*include|^Include) ["<].*${OURS}`);

/** A path may have spaces, so each place is tried at which one could start. */
function withRealHeader(text: string): string {
  const start = [...text.matchAll(/(\w:)?[\\/]/g)].find(({ index }) => isGenerated(text.slice(index)))?.index;
  return start === undefined ? text : text.slice(0, start) + (behindShim(text.slice(start)) ?? '<built-in>');
}

export function withRealPaths(text: string): string {
  const isOfHeaders = /cache[\\/]headers/.test(text);
  const real = text.replace(PROVIDED_BY_OURS, '').replace(COPY, '');
  return isOfHeaders ? real.replace(ENDS_IN_HEADER, withRealHeader) : real;
}
