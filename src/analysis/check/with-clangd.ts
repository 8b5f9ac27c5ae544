// clangd does not tell all that a parse read and looked for, so none of its results is kept.
import path from 'node:path';
import { configSays } from '../../settings/clangd/config';
import type { Target } from '../../targets/target';
import { listed, unique } from '../../util/text';
import { untrustedFor } from '../../workspace/programs';
import type { Snapshot } from '../../workspace/snapshot';
import { withHelper } from '../helper';
import { savedText } from '../texts';
import type { Checking } from './request';
import { unchecked, type Found } from './report';
import { checkSource } from './source';

export async function checkWithClangd(
  checking: Checking,
  target: Target,
  sources: string[],
): Promise<Found[]> {
  const { snapshot, unsaved, perSource, progress } = checking;
  const entries = await snapshot.tools.entriesFor(target, sources);
  const misread = await snapshot.includes.misreadIncludes(sources, target);
  const texts = new Map([...misread.map((file) => [file, savedText(file)] as const), ...unsaved]);
  const drafts = await snapshot.includes.withLinks(texts, sources, target);
  // Any source may be included by another.
  const options = { drafts, included: [...drafts.keys()], encoding: 'utf-8' as const };
  const found = await withHelper(checking, target, options, (helper) =>
    perSource.map(sources, async (source) => {
      const each: Found[] = [];
      for (const entry of entries.get(source)!) {
        each.push(...(await checkSource(helper, entry, unsaved.get(source))));
      }
      progress.step();
      return each;
    }),
  );

  // Parsed as this machine's, or with guessed flags, the sources could pass with the wrong sizes.
  const { unknownTriples, unanswered } = await snapshot.tools.writeDatabase(target);
  const doubts = [
    ...unknownTriples.map((triple) => `clangd does not know ${triple}, and used this machine's CPU`),
    ...unanswered,
  ].map((why) => unchecked(sources[0]!, why));
  return [...doubts, ...found.flat()];
}

/** Why clangd's findings in these sources may be false or missing. */
export function doubtsAbout(snapshot: Snapshot, judged: Map<Target, string[]>): string[] {
  // Starting the clangds may have found more `.clangd` files that need trust.
  const reviewed = { ...snapshot, riskyConfigs: snapshot.configReview.files };
  const untrusted = [...judged.keys()].flatMap((target) => {
    const programs = untrustedFor(reviewed, target);
    return programs.length > 0
      ? `${target.name} was checked without ${listed(programs)}, which is not trusted, so some errors may be false`
      : [];
  });
  const folders = unique([...judged.values()].flat().map((source) => path.dirname(source)));
  const suppresses =
    reviewed.riskyConfigs.length === 0 && folders.some((folder) => configSays(folder, /\bSuppress:/));
  return [...untrusted, ...(suppresses ? ["clangd's configuration suppresses some diagnostics"] : [])];
}
