import path from 'node:path';
import { fileURLToPath } from 'node:url';

function tool(variable) {
  if (!process.env[variable]) throw new Error(`${variable} is not set; run the tests with \`npm test\``);
  return process.env[variable];
}

export const REPOSITORY = path.resolve(fileURLToPath(import.meta.url), '../../..');
export const CLI = process.env.TESTED_CLI ?? path.join(REPOSITORY, 'dist/cli.js');
export const CLANGDS = { oldest: tool('CLANGD_OLD'), newest: tool('CLANGD_NEW') };
export const WINDOWS_NODE = tool('WINDOWS_NODE');
export const HELIX = tool('HELIX');

/** The oldest Neovim with the oldest clangd, and the newest with the newest. */
export const EDITORS = [
  { label: 'Neovim 0.10', nvim: tool('NVIM_OLD'), clangd: CLANGDS.oldest },
  { label: 'Neovim 0.12', nvim: tool('NVIM_NEW'), clangd: CLANGDS.newest },
];
export const CLANG = process.env.CLANG;
