// Reads an INI file by the rules of Python's configparser, with `;` and `#` for comments.
import { readText } from '../../util/encoding';
import { UserError } from '../../util/errors';

/** Options by section. A value of several lines has a line feed between them. */
export type Sections = Map<string, Map<string, string>>;

const MAX_BYTES = 4 << 20;

export function readIni(file: string): Sections {
  const sections: Sections = new Map();
  let options: Map<string, string> | undefined;
  let last: { name: string; indent: number } | undefined;
  const lines = readText(file, MAX_BYTES).split(/\r\n?|\n/);
  for (const [index, line] of lines.entries()) {
    const fault = (cause: string) => new UserError(`${file}:${index + 1}: ${cause}`);
    const text = line.replace(/(^|\s)[;#].*/s, '').trim();
    if (!text) continue;
    const indent = line.search(/\S/);
    if (options && last && indent > last.indent) {
      options.set(last.name, `${options.get(last.name)}\n${text}`);
      continue;
    }
    const section = /^\[(.+)\]/.exec(text)?.[1];
    if (section) {
      if (sections.has(section)) throw fault(`[${section}] is there twice`);
      options = new Map();
      sections.set(section, options);
      last = undefined;
      continue;
    }
    const equals = text.search(/[=:]/);
    if (!options) throw fault('this line is in no [section]');
    if (equals < 1) throw fault('this line is not NAME = VALUE; indent it to continue a value');
    last = { name: text.slice(0, equals).trim().toLowerCase(), indent };
    if (options.has(last.name)) throw fault(`${last.name} is set twice in its section`);
    options.set(last.name, text.slice(equals + 1).trim());
  }
  return sections;
}
