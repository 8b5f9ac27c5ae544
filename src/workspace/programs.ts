import path from 'node:path';
import type { Target } from '../targets/target';
import { printable, unique } from '../util/text';
import { generatorPrograms } from './refresh/steps';
import type { Snapshot } from './snapshot';
import { MAKE_TOOL } from '../targets/builds/make';
import { offersRecording } from './advice';
import { pigweedVenv, PIP_PROGRAM } from '../settings/pigweed';

/** Every program that the project may need trust for, so that the user is asked once. */
export function neededPrograms(snapshot: Snapshot): string[] {
  const { targets, tools, riskyConfigs } = snapshot;
  const ofTargets = [undefined, ...targets].flatMap((target) => tools.programsFor(target));
  const ofBuilds = [
    ...snapshot.builds.map(({ tool }) => tool),
    ...(offersRecording(snapshot) ? [MAKE_TOOL] : []),
  ];
  return unique([
    ...ofTargets,
    ...generatorPrograms(snapshot, 'refresh'),
    ...ofBuilds,
    ...(pigweedVenv() ? [PIP_PROGRAM] : []),
    ...riskyConfigs,
  ]);
}

export function untrustedPrograms(snapshot: Snapshot): string[] {
  return snapshot.trust.missing(neededPrograms(snapshot));
}

/** What the target's clangd has to do without. */
export function untrustedFor({ trust, tools, riskyConfigs }: Snapshot, target: Target | undefined): string[] {
  // A target's clangd reads no database but ours.
  const configs = riskyConfigs.filter((file) => !target || path.basename(file) === '.clangd');
  return trust.missing([...tools.programsFor(target), ...configs]);
}

/** A program as the user is asked about it: on one line, so that it cannot hide part of itself. */
export function shownProgram(program: string): string {
  return printable(program).replaceAll('\n', '\\n');
}

export function programLines(heading: string, programs: string[]): string[] {
  return [heading, ...programs.map((program) => `  ${shownProgram(program)}`)];
}
