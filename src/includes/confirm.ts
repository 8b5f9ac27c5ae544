// Reading `#include` lines only finds candidates. Here the preprocessor decides between them.
import { remember } from '../util/maps';
import type { Candidate, IncludeGraph, Includers } from './graph';
import type { Tracer } from './trace';

/** Bounds the work for a header that thousands of sources might include, and none does. */
const MAX_TRACES = 24;
const MAX_TRACES_OF_SURE_ONES = 2;
/** clangd's error for an `#include MACRO` whose macro is missing. */
export const UNKNOWN_INCLUDE = 'pp_expects_filename';

export type Verdict = 'includes' | 'does not' | 'unknown';

export async function verdictOn(
  { source, evidence }: Candidate,
  file: string,
  tracer: Tracer,
): Promise<Verdict> {
  if (evidence === 'recorded') return 'includes';
  const trace = await tracer.of(source);
  if (trace?.parents.has(file)) return 'includes';
  if (!trace) return 'unknown';
  // A missing header may have defined the macro that an `#if` asks for. It hardly names this very file.
  const isInDoubt = evidence === 'open' ? trace.error === UNKNOWN_INCLUDE : trace.error !== undefined;
  return isInDoubt ? 'unknown' : 'does not';
}

/** Sources behind one `#if` mostly take the same branch, so each gate gets a turn before any has a second. */
function inTurns(candidates: Candidate[]): Candidate[] {
  const counts = new Map<string, { next: number }>();
  const turns = candidates.map((candidate) => {
    const count = remember(counts, candidate.evidence + candidate.gate, () => ({ next: 0 }));
    count.next++;
    return { candidate, turn: count.next };
  });
  return turns.sort((a, b) => a.turn - b.turn).map(({ candidate }) => candidate);
}

export interface IncluderQuestion {
  file: string;
  /** Sources that are tried first, such as the one from which the user jumped to the file. */
  hints: string[];
  /** The file comes with the compiler. */
  isSystem: boolean;
}

export async function confirmedIncluders(
  { file, hints, isSystem }: IncluderQuestion,
  graph: IncludeGraph,
  tracer: Tracer,
): Promise<Includers> {
  const verdicts = new Map<string, { candidate: Candidate; verdict: Verdict }>();
  const firstIncluder = async (candidates: Candidate[]) => {
    for (const candidate of candidates) {
      if (verdicts.size >= MAX_TRACES) break;
      if (verdicts.has(candidate.source)) continue;
      const verdict = await verdictOn(candidate, file, tracer);
      if (verdict === 'includes') return candidate.source;
      verdicts.set(candidate.source, { candidate, verdict });
    }
    return undefined;
  };
  const amongAll = async () => firstIncluder(inTurns(await graph.allCandidates(file, isSystem)));
  const hinted = hints.map((source): Candidate => ({ source, evidence: 'open', gate: '' }));
  const amongSure = async () =>
    firstIncluder((await graph.sureCandidates(file)).slice(0, MAX_TRACES_OF_SURE_ONES));
  const includer = (await firstIncluder(hinted)) ?? (await amongSure()) ?? (await amongAll());
  if (includer) return { certain: [includer], possible: [], open: false };

  const undecided = [...verdicts.values()].flatMap(({ candidate, verdict }) =>
    verdict === 'unknown' ? candidate : [],
  );
  const sourcesWith = (evidence: Candidate['evidence']) =>
    undecided.filter((candidate) => candidate.evidence === evidence).map(({ source }) => source);
  return {
    certain: sourcesWith('likely'),
    possible: sourcesWith('possible'),
    open: sourcesWith('open').length > 0,
    isSample: verdicts.size >= MAX_TRACES,
    nearMiss: [...verdicts.values()].find(({ candidate }) => candidate.evidence !== 'open')?.candidate.source,
  };
}
