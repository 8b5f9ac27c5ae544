const MARK = /\\([\\^$[\]])|(?:\$(\w*)(?:\(([^)]*)\))?)?(\^|\[\[)|(\]\])|(\$)/g;

/**
 * Reads a source that carries its own positions: `^` is a point and `[[...]]` a range, and `$name` or
 * `$name(payload)` may stand before either. A backslash makes the next `^`, `$`, `[`, `]` or `\` plain text.
 */
export function markup(source) {
  const [points, ranges, open] = [[], [], []];
  let [text, read] = ['', 0];
  const here = () => ({
    line: text.split('\n').length - 1,
    character: text.length - text.lastIndexOf('\n') - 1,
  });
  const malformed = (what) => new Error(`malformed markup on line ${here().line + 1}: ${what}`);

  for (const match of source.matchAll(MARK)) {
    const [found, escaped, name = '', payload, opening, closing] = match;
    text += source.slice(read, match.index);
    read = match.index + found.length;
    if (escaped) text += escaped;
    else if (opening === '^') points.push({ name, payload, position: here() });
    else if (opening) open.push(ranges[ranges.push({ name, payload, range: { start: here() } }) - 1]);
    else if (!closing) throw malformed('a name must be followed by ^ or [[');
    else if (open.length === 0) throw malformed(']] closes nothing');
    else open.pop().range.end = here();
  }
  text += source.slice(read);
  if (open.length > 0) throw malformed('[[ is never closed');

  const only = (marks, kind, name) => {
    const named = marks.filter((mark) => mark.name === name);
    if (named.length !== 1) throw new Error(`expected one ${kind} named "${name}", found ${named.length}`);
    return named[0];
  };
  return {
    text,
    points,
    ranges,
    point: (name = '') => only(points, 'point', name).position,
    range: (name = '') => only(ranges, 'range', name).range,
  };
}
