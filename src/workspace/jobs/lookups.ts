import path from 'node:path';
import { entryFor, Finisher, type FinalEntry } from '../../targets/finisher';
import { IncludeGraph, type Includers } from '../../targets/headers/graph';
import { headerEntry, type HeaderRequest } from '../../targets/headers/header-command';
import { IncludeWalker } from '../../targets/headers/walk';
import type { Recipe } from '../../targets/recipe';
import { Indexes, revisionOf, type Target } from '../../targets/target';
import { entriesOf } from '../../util/files';
import { remember } from '../../util/maps';
import { ancestorsOf, isInside } from '../../util/paths';
import { isBuildFile } from '../refresh/build-files';

/** Names one look at a workspace's sources. A new `epoch` means that they may have changed. */
export interface View {
  root: string;
  epoch: number;
}

const views = new Map<string, { epoch: number; walker: IncludeWalker; graphs: Map<string, IncludeGraph> }>();

function open({ root, epoch }: View) {
  if (views.get(root)?.epoch !== epoch) views.delete(root);
  return remember(views, root, () => ({
    epoch,
    walker: new IncludeWalker(root),
    graphs: new Map<string, IncludeGraph>(),
  }));
}

function withFinisher<T>(recipe: Recipe, use: (finisher: Finisher) => T): T {
  const finisher = new Finisher(recipe);
  try {
    return use(finisher);
  } finally {
    finisher.close();
  }
}

export function includers(request: {
  view: View;
  target: Target;
  variants: Record<string, string>;
  file: string;
  every: boolean;
}): Promise<Includers> {
  const { target, variants } = request;
  const { walker, graphs } = open(request.view);
  const graph = remember(
    graphs,
    revisionOf(target) + JSON.stringify(variants),
    () => new IncludeGraph(target, variants, walker),
  );
  return graph.includersOf(request.file, request.every);
}

export function headerCommand(request: HeaderRequest & { view: View }): FinalEntry | undefined {
  return withFinisher(request.recipe, (finisher) =>
    headerEntry(request, finisher, open(request.view).walker),
  );
}

export interface CommandStory {
  command: string[];
  directory: string;
  database: string;
  changes: { change: string; reason: string }[];
  warnings: string[];
  variants: string[];
}

/** How the command for `header` came about. For a source, `header` and `includer` are both that source. */
export function commandStory(request: HeaderRequest & { view: View }): CommandStory | undefined {
  return withFinisher(request.recipe, (finisher) => {
    const build = finisher.commands.chosenFor(request.includer);
    if (!build) return undefined;
    const changes: CommandStory['changes'] = [];
    const note = (change: string, reason: string) => void changes.push({ change, reason });
    const command = request.header === request.includer ? finisher.command(build, note) : undefined;
    const entry = command
      ? entryFor(command, command.options, request.header)
      : headerEntry(request, finisher, open(request.view).walker, note)!;
    return {
      command: entry.arguments,
      directory: entry.directory,
      database: build.part.database,
      changes,
      warnings: [...finisher.commands.responseFiles.warnings(), ...finisher.cleaner.warnings],
      variants: finisher.commands.variantsOf(request.includer).map(({ id }) => id),
    };
  });
}

/** The folders with a build file, among those that hold the targets' sources. */
export function buildFileFolders({
  root,
  targets,
  skipped,
}: {
  root: string;
  targets: Target[];
  skipped: string[];
}): string[] {
  const folders = new Set([root, path.join(root, 'cmake')]);
  for (const file of new Indexes().filesOf(targets.flatMap(({ parts }) => parts))) {
    for (const folder of ancestorsOf(path.dirname(file))) {
      if (folders.has(folder) || !isInside(root, folder)) break;
      folders.add(folder);
    }
  }
  const generated = (folder: string) =>
    skipped.some((buildFolder) => buildFolder !== root && isInside(buildFolder, folder));
  return [...folders].filter(
    (folder) =>
      folder === root || (!generated(folder) && entriesOf(folder).some(({ name }) => isBuildFile(name))),
  );
}
