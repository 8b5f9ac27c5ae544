import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** `npm test` has only the demo's tools, and so one clangd and one Neovim. */
export const IS_QUICK = process.env.TEST_SUITE === 'quick';

function tool(variable) {
  if (!process.env[variable]) throw new Error(`${variable} is not set; run the tests through npm`);
  return process.env[variable];
}

const furtherTool = (variable) => (IS_QUICK ? undefined : tool(variable));

export const REPOSITORY = path.resolve(fileURLToPath(import.meta.url), '../../..');
export const CLI = process.env.TESTED_CLI ?? path.join(REPOSITORY, 'dist/cli.js');
export const CLANGDS = { ...(!IS_QUICK && { oldest: tool('CLANGD_OLD') }), newest: tool('CLANGD_NEW') };
export const CLANG = furtherTool('CLANG');
export const WINDOWS_NODE = furtherTool('WINDOWS_NODE');
export const HELIX = furtherTool('HELIX');

function editorOf(nvim, clangd) {
  return { label: `Neovim ${/\d+\.\d+/.exec(execFileSync(nvim, ['--version']))}`, nvim, clangd };
}

export const NEWEST_EDITOR = editorOf(tool('NVIM_NEW'), CLANGDS.newest);

/** The oldest Neovim with the oldest clangd, and the newest with the newest. */
export const EDITORS = [...(IS_QUICK ? [] : [editorOf(tool('NVIM_OLD'), CLANGDS.oldest)]), NEWEST_EDITOR];
