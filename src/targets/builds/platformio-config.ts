// Reads a project's environments and folders as PlatformIO's ProjectConfig does. It cannot be asked without trust.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { UserError } from '../../util/errors';
import { isFile } from '../../util/files';
import { findByGlob } from '../../util/globs';
import { remember } from '../../util/maps';
import { expandHome, realPath, segmentsOf } from '../../util/paths';
import { readIni, type Sections } from './ini-file';

export const PLATFORMIO_FILE = 'platformio.ini';

const MAX_DEPTH = 50;
const MAX_VALUE_LENGTH = 1 << 16;

/** The options of `[platformio]` that we use. `PLATFORMIO_NAME` replaces a folder, and adds to a list. */
const FOLDERS = new Map([
  ['core_dir', '~/.platformio'],
  ['workspace_dir', '${PROJECT_DIR}/.pio'],
  ['build_dir', '${platformio.workspace_dir}/build'],
]);

/** Commas part only a value of one line, and only with a space after them. */
const itemsOf = (value = '') =>
  value
    .split(value.includes('\n') ? '\n' : ', ')
    .map((item) => item.trim())
    .filter((item) => /^[^;#]/.test(item));

/** As with Python's glob, a wildcard passes over names that start with a dot. */
async function filesMatching(root: string, pattern: string): Promise<string[]> {
  const whole = path.resolve(root, expandHome(pattern));
  if (!/[*?[]/.test(pattern)) return [whole].filter(isFile);
  const dotted = (file: string) => segmentsOf(file).filter((name) => name.startsWith('.')).length;
  const found = await findByGlob(root, pattern, { onlyFiles: true });
  return found.filter((file) => dotted(file) === dotted(whole));
}

export class PlatformioConfig {
  private readonly sections: Sections = new Map();
  private readonly files = new Set<string>();
  private readonly values = new Map<string, string>();

  private constructor(private readonly root: string) {}

  static async read(root: string): Promise<PlatformioConfig> {
    const config = new PlatformioConfig(root);
    await config.add(path.join(root, PLATFORMIO_FILE));
    return config;
  }

  get environments(): string[] {
    return [...this.sections.keys()].filter((name) => name.startsWith('env:')).map((name) => name.slice(4));
  }

  get defaultEnvironments(): string[] {
    const { PLATFORMIO_DEFAULT_ENVS, PLATFORMIO_ENV_DEFAULT } = process.env;
    const own = this.raw('platformio', 'default_envs') ?? this.raw('platformio', 'env_default');
    const all = [own, PLATFORMIO_DEFAULT_ENVS || PLATFORMIO_ENV_DEFAULT].filter(Boolean).join('\n');
    return itemsOf(this.expand(all, 'platformio', 0));
  }

  get buildFolder(): string {
    return this.value('platformio', 'build_dir', 0);
  }

  /** A later file's options replace an earlier one's, and any file may name more. */
  private async add(file: string): Promise<void> {
    if (this.files.has(realPath(file))) return;
    this.files.add(realPath(file));
    const added = readIni(file);
    for (const [name, options] of added) {
      if (name.startsWith('env:') && !/^env:[\w-]+$/.test(name)) {
        throw new UserError(
          `${file}: PlatformIO takes only letters, digits, _ and - in the name of [${name}]`,
        );
      }
      this.sections.set(name, new Map([...(this.sections.get(name) ?? []), ...options]));
    }
    this.values.clear();
    if (!added.get('platformio')?.has('extra_configs')) return;
    for (const pattern of itemsOf(this.value('platformio', 'extra_configs', 0))) {
      for (const extra of await filesMatching(this.root, pattern)) await this.add(extra);
    }
  }

  /** The last section that it extends is tried first, and `[env]` after all of them. */
  private raw(section: string, option: string): string | undefined {
    const waiting = section.startsWith('env:') ? ['env', section] : [section];
    const seen = new Set<string>();
    while (waiting.length > 0) {
      const name = waiting.pop()!;
      const options = this.sections.get(name);
      if (!options || seen.has(name)) continue;
      seen.add(name);
      const value = options.get(option) ?? this.sections.get('DEFAULT')?.get(option);
      if (value !== undefined) return value.replaceAll('%%', '%');
      waiting.push(...itemsOf(options.get('extends')));
    }
    return undefined;
  }

  private value(section: string, option: string, depth: number): string {
    const fault = (cause: string) =>
      new UserError(`${path.join(this.root, PLATFORMIO_FILE)}: \${${section}.${option}} ${cause}`);
    return remember(this.values, `${section}.${option}`, () => {
      if (depth > MAX_DEPTH) throw fault('refers to itself');
      const usual = section === 'platformio' ? FOLDERS.get(option) : undefined;
      const variable = usual && process.env[`PLATFORMIO_${option.toUpperCase()}`];
      const raw = variable || (this.raw(section, option.toLowerCase()) ?? usual);
      // PlatformIO has defaults for its own sections that we do not know.
      if (raw === undefined && !/^(platformio|env)$|^env:/.test(section)) throw fault('is not set');
      const value = this.expand(raw ?? '', section, depth + 1);
      if (value.length > MAX_VALUE_LENGTH) throw fault('is too long');
      return usual ? path.resolve(this.root, expandHome(value)) : value;
    });
  }

  private expand(text: string, section: string, depth: number): string {
    const hash = () => createHash('sha1').update(this.root).digest('hex').slice(0, 10);
    return text
      .replaceAll('$PROJECT_HASH', '${PROJECT_HASH}')
      .replace(/\$\{(?:([^.{}()]+)\.)?([^{}]+)\}/g, (whole, scope: string | undefined, name: string) => {
        if (scope === 'sysenv') return process.env[name] ?? '';
        if (scope === 'this' && name === '__env__') return section.slice('env:'.length);
        if (scope) return this.value(scope === 'this' ? section : scope, name, depth);
        if (name === 'PROJECT_HASH') return `${path.basename(this.root)}-${hash()}`;
        return name === 'PROJECT_DIR' ? this.root : whole;
      });
  }
}
