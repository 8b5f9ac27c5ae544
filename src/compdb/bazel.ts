import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../util/errors';
import type { Entry } from './entry';
import { isSource } from './language';
import { groupOptions, outputOf } from './options';

/** The part of `analysis_v2.proto` that we read, in its JSON form. */
interface ActionGraph {
  actions?: {
    arguments?: string[];
    configurationId?: number;
    paramFiles?: { execPath: string; arguments?: string[] }[];
  }[];
  configuration?: { id: number; mnemonic?: string; isTool?: boolean }[];
}

export interface BazelFolders {
  workspace: string;
  executionRoot: string;
  outputBase: string;
}

export function aqueryArguments(label: string, flags: readonly string[]): string[] {
  return [
    'aquery',
    `mnemonic("(Cpp|Objc)Compile", deps(${label}))`,
    '--output=jsonproto',
    '--include_artifacts=false',
    // With these features a command would name files that only a build writes.
    '--features=-compiler_param_file',
    '--features=-layering_check',
    '--features=-parse_headers',
    ...flags,
  ];
}

/**
 * Bazel's paths start at the execution root, whose links each build lays anew. The places that those links
 * lead to are stable, and the workspace stands for the rest.
 */
function anchor(word: string, { workspace, executionRoot, outputBase }: BazelFolders): string {
  return word.replace(
    /^(-[IF]|-i[a-z]+?|\/I|@|--?[\w-]+=)?(external|bazel-out)(?=\/)/,
    (found, option: string = '', top: string) => {
      if (option.startsWith('-D') || /prefix-map|random-seed/.test(option)) return found;
      const ownFolder = top === 'external' && fs.existsSync(path.join(workspace, word.slice(option.length)));
      return ownFolder ? found : option + path.join(top === 'external' ? outputBase : executionRoot, top);
    },
  );
}

/** The compile commands in the output of `aquery`. Those for the build's own tools come last, so they lose. */
export function entriesOfAquery(output: string, folders: BazelFolders): Entry[] {
  let graph: ActionGraph;
  try {
    graph = JSON.parse(output.trim() || '{}') as ActionGraph;
  } catch {
    throw new UserError('bazel aquery did not print JSON');
  }
  const forTools = (graph.configuration ?? []).filter(
    ({ isTool, mnemonic = '' }) => isTool || /^host$|-exec\b/.test(mnemonic),
  );
  const rank = ({ configurationId }: { configurationId?: number }) =>
    Number(forTools.some(({ id }) => id === configurationId));

  return (graph.actions ?? [])
    .sort((a, b) => rank(a) - rank(b))
    .flatMap(({ arguments: given = [], paramFiles = [] }) => {
      const words = given
        .flatMap((word) => paramFiles.find(({ execPath }) => word === `@${execPath}`)?.arguments ?? word)
        .map((word) => anchor(word, folders));
      const options = groupOptions(words.slice(1));
      const afterCompile = words[words.findIndex((word) => word === '-c' || word === '/c') + 1] ?? '';
      const file = isSource(afterCompile)
        ? afterCompile
        : options.findLast(([word]) => !word.startsWith('-') && isSource(word))?.[0];
      return file
        ? [{ directory: folders.workspace, file, arguments: words, output: outputOf(options) }]
        : [];
    });
}
