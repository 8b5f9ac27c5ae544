import path from 'node:path';
import { readText } from '../../util/encoding';
import { attempt } from '../../util/errors';
import { homeFolder } from '../../util/paths';
import { parseSettings, type Json } from './jsonc';

const PRODUCTS = ['Code', 'Code - Insiders', 'VSCodium', 'Code - OSS', 'Cursor'];

/** The settings files of each installation. A later file overrides an earlier one. */
function installations(): string[][] {
  const home = homeFolder();
  const bases = [
    process.env.APPDATA,
    process.env.XDG_CONFIG_HOME ?? path.join(home, '.config'),
    path.join(home, 'Library', 'Application Support'),
  ].filter((base) => base !== undefined);
  const codeServer = path.join(
    process.env.XDG_DATA_HOME ?? path.join(home, '.local', 'share'),
    'code-server',
  );
  return [
    [path.join(home, '.vscode-server', 'data', 'Machine', 'settings.json')],
    ...PRODUCTS.flatMap((product) =>
      bases.map((base) => [path.join(base, product, 'User', 'settings.json')]),
    ),
    ['User', 'Machine'].map((level) => path.join(codeServer, level, 'settings.json')),
  ];
}

function settingsIn(files: string[]): Json {
  const layers = files.map((file): Json => attempt(() => parseSettings(file, readText(file))) ?? {});
  return layers.reduce((earlier, later) => ({ ...earlier, ...later }));
}

/** The user's own settings for clangd, which a project's would hide. The extension notes its download there. */
export function userClangdSettings(): Json {
  const all = installations().map(settingsIn);
  return all.find((settings) => 'clangd.path' in settings || 'clangd.arguments' in settings) ?? {};
}
