// Questions about whole translation units, answered from `#include` lines. They may count a file too many.
import { languageOf } from '../compdb/command';
import { macrosOf } from '../compdb/search-path';
import { remember } from '../util/maps';
import { unique } from '../util/text';
import { verdictOn } from './confirm';
import type { IncludeGraph } from './graph';
import type { SourceTree } from './source-tree';
import type { Tracer } from './trace';
import type { Directive } from '../compdb/directives';

const MAX_DISTINCT_INCLUDERS = 16;
const MAX_TRIES_FOR_EACH = 3;

/** The distinct sets of these files that one source reads. */
export async function readTogether(files: string[], graph: IncludeGraph): Promise<string[][]> {
  const sets = new Map<string, string[]>();
  await graph.eachUnit(({ source, included }) => {
    const read = files.filter((file) => file === source || included.files.has(file));
    if (read.length > 1) sets.set(read.join('\0'), read);
  });
  return [...sets.values()];
}

/**
 * One includer for each way in which the macros that a header tests can be set, and for each set of
 * the `related` headers, besides that of `known`.
 */
export async function distinctIncluders(
  { file, known, related }: { file: string; known: string; related: string[] },
  { graph, tracer, tree }: { graph: IncludeGraph; tracer: Tracer; tree: SourceTree },
): Promise<string[]> {
  const conditions = tree.parsed(file).directives.filter(({ name }) => /^(el)?if/.test(name));
  const tested = unique(conditions.flatMap(({ rest }) => rest.match(/[A-Za-z_]\w*/g) ?? []));
  const settings = new Map<string, string>();
  const settingsIn = (each: string) =>
    remember(settings, each, () =>
      tree
        .parsed(each)
        .directives.filter(
          ({ name, rest }) => /^(define|undef)$/.test(name) && tested.includes(/^\w*/.exec(rest)![0]),
        )
        .map(({ rest }) => rest)
        .join(),
    );

  const bySetting = new Map<string, string[]>();
  await graph.eachUnit(({ source, command, included }) => {
    if (!included.files.has(file)) return;
    const flags = macrosOf(command);
    const ofFiles = [source, ...included.files.keys()].map(settingsIn).filter(Boolean);
    const key = JSON.stringify([
      languageOf(command, source),
      tested.map((name) => flags.get(name)),
      unique(ofFiles).sort(),
      related.filter((each) => included.files.has(each)),
    ]);
    remember(bySetting, key, () => []).push(source);
  });
  const includers = [];
  const others = [...bySetting.values()].filter((sources) => !sources.includes(known));
  for (const sources of others.slice(0, MAX_DISTINCT_INCLUDERS)) {
    for (const source of sources.slice(0, MAX_TRIES_FOR_EACH)) {
      if ((await verdictOn({ source, evidence: 'possible', gate: '' }, file, tracer)) !== 'includes') {
        continue;
      }
      includers.push(source);
      break;
    }
  }
  return includers;
}

/** Whether a macro that the source's command or its includes define has this word, in its name or its body. */
export async function hasInMacros(
  source: string,
  word: string,
  graph: IncludeGraph,
  tree: SourceTree,
): Promise<boolean> {
  const hasWord = ({ name, rest }: Directive) =>
    name === 'define' && rest.includes(word) && rest.split(/[^\w$]+/).includes(word);
  let isFound = false;
  await graph.eachVariant([source], ({ command, included }) => {
    isFound ||=
      macrosOf(command).has(word) ||
      [...included.files.keys()].some((file) => tree.parsed(file).directives.some(hasWord));
  });
  return isFound;
}
