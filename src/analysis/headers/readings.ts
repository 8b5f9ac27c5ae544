// This folder asks the build's preprocessor how a source includes a header: inside which braces, and whether the header
// is the same code without the source.
import pLimit from 'p-limit';
import { directivesOf, isInclude } from '../../compdb/directives';
import type { HeaderEntry } from '../../includes/context/header-command';
import type { Lender } from '../../includes/includes';
import type { Target } from '../../targets/target';
import { stampOf } from '../../util/files';
import { logError } from '../../util/log';
import type { Snapshot } from '../../workspace/snapshot';
import { Compilers, type Invocation } from '../compiler/compilers';
import { preprocessorFor } from '../compiler/invocations';
import { savedText } from '../texts';
import { Reading } from './reading';

/** A reading holds the whole preprocessed text, which is a few megabytes in C++. */
const MOST_KEPT = 24;
/** A header that waits for a preprocessor is not served meanwhile. */
const LONGEST_RUN_MS = 10_000;

/** A header that opens must not queue behind the many of a rename. */
const QUEUES = { editor: pLimit(4), analysis: pLimit(4) };
type Asker = keyof typeof QUEUES;

const kept = new WeakMap<Snapshot, Map<string, Promise<Reading[]>>>();

async function read(snapshot: Snapshot, target: Target, source: string, header?: string) {
  const compilers = new Compilers(AbortSignal.timeout(LONGEST_RUN_MS));
  const ofHeader = (invocation: Invocation, file: string): Invocation => ({
    ...invocation,
    options: [...invocation.options, ['-x', invocation.language]],
    spelling: file,
  });
  try {
    const readings: Reading[] = [];
    for (const command of (await snapshot.tools.buildCommandsFor(target, [source])).get(source) ?? []) {
      const invocation = await preprocessorFor({ snapshot, compilers }, target, command);
      if (typeof invocation === 'string') return [];
      const own = header ? ofHeader(invocation, header) : invocation;
      const reading = await Reading.of(compilers, own, snapshot.tools.systemHeaderFolders(target));
      if (!reading) return [];
      readings.push(reading);
    }
    return readings;
  } catch (error) {
    logError(error);
    return [];
  } finally {
    compilers.close();
  }
}

/**
 * One for each command of the source. With `header`, they are of that header alone, under those commands. There are
 * none if the compiler may not be run, or fails.
 */
export function readingsOf(
  snapshot: Snapshot,
  target: Target,
  source: string,
  { header, asker }: { header?: string; asker: Asker },
) {
  const readings = kept.get(snapshot) ?? new Map<string, Promise<Reading[]>>();
  kept.set(snapshot, readings);
  const key = JSON.stringify([
    snapshot.includes.epoch,
    target.name,
    source,
    header,
    stampOf(header ?? source),
  ]);
  const found = readings.get(key) ?? QUEUES[asker](() => read(snapshot, target, source, header));
  readings.delete(key);
  readings.set(key, found);
  for (const oldest of [...readings.keys()].slice(0, -MOST_KEPT)) readings.delete(oldest);
  return found;
}

/** The preprocessor has read the saved text, which tells nothing of unsaved text that differs in this. */
const bracesIn = (text: string) =>
  JSON.stringify(directivesOf(text).flatMap((each) => (isInclude(each) ? [each.rest, each.nesting] : [])));

/** The command that parses a header after all that its includer has read. */
export async function commandInContext(
  snapshot: Snapshot,
  target: Target,
  header: string,
  lender: Lender,
  asker: Asker = 'analysis',
): Promise<HeaderEntry | undefined> {
  const readings = lender.includer ? await readingsOf(snapshot, target, lender.includer, { asker }) : [];
  const { inclusions } = readings.find((reading) => reading.inclusions.has(header)) ?? {};
  const way = [...(inclusions?.get(header)?.way ?? []), header];
  const isOutdated = [...(lender.unsaved ?? [])].some(
    ([file, text]) => file !== header && way.includes(file) && bracesIn(text) !== bracesIn(savedText(file)),
  );
  const nestings = (isOutdated ? [] : way).flatMap((file) => {
    const inclusion = file && inclusions?.get(file);
    return inclusion ? [[file, inclusion.nesting] as const] : [];
  });
  return snapshot.includes.commandFor(header, target, { ...lender, nestings: new Map(nestings) });
}
