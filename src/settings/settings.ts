// This folder reads what the user configured: our settings files and pw_ide's (`schema.ts` lists every key), the
// choices and trust that we store for them, and in `clangd/`, their own clangd set-up.
import path from 'node:path';
import * as v from 'valibot';
import { attempt, messageOf, type Problem } from '../util/errors';
import { isFile, readJson, remove, stampOf, writeAtomic } from '../util/files';
import { isRecord } from '../util/maps';
import { realPath } from '../util/paths';
import { ensureStateFolder } from '../util/state-folder';
import { digest } from '../util/text';
import {
  pigweedOverrideFile,
  PROJECT_FILE_NAMES,
  projectSettingsFiles,
  userPigweedFile,
  userSettingsFile,
} from './files';
import { fromPigweed, PIGWEED_DEFAULTS } from './pigweed';
import { settingsSchema, type Settings } from './schema';
import { validate, type RawSettings } from './validate';

export interface LoadedSettings {
  settings: Settings;
  /** The project is configured through pw_ide's files. */
  pigweed: boolean;
  files: string[];
  /** The keys that the checkout set, as opposed to the user. */
  fromCheckout: string[];
  problems: Problem[];
}

async function parseFile(
  file: string,
  pigweedRoot: string | undefined,
): Promise<{ errors: string[]; valid: RawSettings }> {
  const { readYaml } = await import('./yaml-file');
  try {
    const yaml = readYaml(file);
    const pigweed = pigweedRoot === undefined ? undefined : fromPigweed(yaml.value, pigweedRoot);
    const { faults, valid } = validate(pigweed ? pigweed.value : yaml.value);
    const errors = faults.map(({ keys, message }) => {
      const line = yaml.lineOf(pigweed?.keysInFile(keys) ?? keys);
      return `${file}:${line}: ${message}`;
    });
    return { valid, errors };
  } catch (error) {
    const message = messageOf(error);
    return { valid: {}, errors: [message.includes(file) ? message : `${file}: ${message}`] };
  }
}

/** Where a settings file's last good contents are kept. */
const copyOf = (file: string) =>
  attempt(() => path.join(ensureStateFolder('cache'), `settings-${digest(file)}.json`));

/** A file's settings; if it has a fault, those that it last had without one. */
async function readLayer(
  file: string,
  pigweedRoot: string | undefined,
  problems: Problem[],
): Promise<RawSettings> {
  const copy = copyOf(file);
  const lastGood = copy ? readJson<{ stamp: string; raw: RawSettings }>(copy) : undefined;
  const usable = lastGood?.raw && validate(lastGood.raw).faults.length === 0 ? lastGood : undefined;
  const stamp = stampOf(file);
  // A pw_ide file also depends on the environment.
  if (usable?.stamp === stamp && pigweedRoot === undefined) return usable.raw;

  const { errors, valid } = await parseFile(file, pigweedRoot);
  if (errors.length === 0) {
    if (copy && usable?.stamp !== stamp) {
      attempt(() => writeAtomic(copy, JSON.stringify({ stamp, raw: valid })));
    }
    return valid;
  }
  const outcome = usable ? ' (the last good settings stay in use)' : '';
  for (const error of errors) {
    problems.push({ level: 'error', message: error + outcome });
  }
  return usable?.raw ?? valid;
}

function merge(layers: RawSettings[]): RawSettings {
  const merged: RawSettings = {};
  for (const [key, value] of layers.flatMap((layer) => Object.entries(layer))) {
    merged[key] = isRecord(value) && isRecord(merged[key]) ? { ...merged[key], ...value } : value;
  }
  return merged;
}

/** A new file of the same name must not fall back on a deleted one's settings. */
function forgetDeletedFiles(folder: string): void {
  const projectFiles = PROJECT_FILE_NAMES.map((name) => path.join(folder, name));
  for (const file of [userSettingsFile(), ...projectFiles]) {
    if (isFile(file)) continue;
    const copy = copyOf(file);
    if (copy && isFile(copy)) remove(copy);
  }
}

/** `editorSettings` is what Neovim's `setup()` was given. */
export async function loadSettings(folder: string, editorSettings: unknown): Promise<LoadedSettings> {
  const problems: Problem[] = [];
  const files: string[] = [];
  const read = async (file: string, pigweed: boolean) => {
    if (!isFile(file)) return {};
    files.push(file);
    return readLayer(file, pigweed ? realPath(folder) : undefined, problems);
  };
  forgetDeletedFiles(folder);

  const override = pigweedOverrideFile(folder);
  if (override && !isFile(override)) {
    problems.push({ level: 'error', message: `PW_IDE_CONFIG_FILE: ${override} is not a file` });
  }
  const overridden = override !== undefined && isFile(override);
  const project = overridden ? { files: [override], pigweed: true } : projectSettingsFiles(folder);
  const given = validate(editorSettings ?? {});
  for (const { message } of given.faults) problems.push({ level: 'error', message: `setup(): ${message}` });

  const userLayers = [await read(userSettingsFile(), false), given.valid];
  if (project.pigweed) {
    userLayers.push(PIGWEED_DEFAULTS);
    if (!overridden) userLayers.push(await read(userPigweedFile(), true));
  }
  const checkoutLayers = [];
  for (const file of project.files) checkoutLayers.push(await read(file, project.pigweed));

  const settings = v.parse(settingsSchema, merge([...userLayers, ...checkoutLayers]));
  return {
    settings,
    pigweed: project.pigweed,
    files,
    fromCheckout: Object.keys(merge(checkoutLayers)),
    problems: problems.map((problem) => ({ ...problem, inSettings: true })),
  };
}
