import { formatNetwork } from '../../../spec/network-classes.js';
import type { Result } from '../../../spec/result.js';
import { formatCount } from '../../../spec/units.js';
import { wrapInvariance } from '../../invariants/wrap-invariance.js';
import { type Catch, shrinkCatch, wayOf } from '../hunt.js';
import { resultsOf } from '../results.js';
import { type Extension, loadExtension } from '../suite.js';
import { type Subject, subjectOf, tryScenario } from '../trial.js';
import { type Bounds, type Caps, isOrderOnly, ORDER_ONLY_PROPERTIES, SEARCHED_CLASSES } from './bounds.js';
import { Explorer } from './explore.js';

/** What the search of one profile covered. */
export interface Proof extends Bounds {
  readonly profile: string;
  /** `order` merges states that differ only in durations; `exact` does not. */
  readonly time: 'order' | 'exact';
  readonly states: number;
  /** Why it did not reach its bounds, if it did not. */
  readonly cutOff?: string;
}

/** The search of one profile, as it is sent to a worker. */
export interface ProofJob extends Caps {
  readonly profile: string;
  readonly segments: number;
  readonly faults: number | undefined;
  readonly network: Bounds['network'] | undefined;
  readonly extension: Extension | string | undefined;
}

/** A proof with its verdicts. */
export interface ProofOutcome {
  readonly proof: Proof;
  readonly results: readonly Result[];
  readonly runs: number;
  readonly events: number;
}

/** Where few states merge, each further fault costs over fifty times as much. */
const USUAL_FAULTS = { order: 3, exact: 2 } as const;

const UNREPEATABLE =
  'A run failed in the search and not as a scenario, so some state is not plain data or lies outside its context.';

/** Why a subject cannot be searched at all, if it cannot. */
export function obstacleOf({ crews }: Subject): string | undefined {
  if (crews.transport !== 'tcp') return 'The search has hosts for TCP alone.';
  if (crews.sender.screens || crews.receiver.screens)
    return 'The search does not let a host discard a packet.';
  return crews.gateway.members.length > 0 ? 'The search has no gateway on its path.' : undefined;
}

function cutOffOf({ cutOff, faultsCovered }: Explorer): string | undefined {
  if (cutOff === undefined) return undefined;
  const covered =
    faultsCovered < 0 ? '' : ` It had covered every run with up to ${formatCount(faultsCovered, 'fault')}.`;
  return `The search stopped, since ${cutOff}.${covered}`;
}

/** The witnesses as scenarios. One that does not fail again shows that a machine or a monitor cannot be copied. */
function catchesOf(subject: Subject, explorer: Explorer): Catch[] {
  return [...explorer.witnesses.values()].flatMap((witness) => {
    const scenario = explorer.scenarioOf(witness);
    const way = wayOf(witness.finding, subject);
    const again = tryScenario(subject, scenario).findings.find((each) => wayOf(each, subject) === way);
    return again === undefined ? [] : [shrinkCatch(subject, scenario, again)];
  });
}

/** What a search came to. */
interface Searched {
  readonly cutOff: string | undefined;
  readonly catches: Catch[];
  readonly states: number;
  readonly runs: number;
  readonly premises: readonly number[];
  readonly events: number;
}

function searchOf(subject: Subject, bounds: Bounds, job: Omit<ProofJob, 'profile' | 'extension'>): Searched {
  const obstacle = obstacleOf(subject);
  // Even setting a search up runs the machines, and SCTP's cannot run on TCP's hosts.
  if (obstacle !== undefined)
    return { cutOff: obstacle, catches: [], states: 0, runs: 0, premises: [], events: 0 };
  const explorer = new Explorer(subject, bounds, job);
  const stopped = cutOffOf(explorer.run());
  const catches = catchesOf(subject, explorer);
  const cutOff = stopped ?? (catches.length < explorer.witnesses.size ? UNREPEATABLE : undefined);
  const { premises, events } = explorer.network.ends.judge;
  return { cutOff, catches, states: explorer.seen.size, runs: explorer.runs, premises, events };
}

function verdictOf(result: Result, { network, states, cutOff }: Proof, isCovered: boolean): Result {
  if (result.counterexample !== undefined) return { ...result, states };
  const row = { ...result, network: formatNetwork(network), states };
  if (cutOff !== undefined) return { ...row, verdict: 'inconclusive', reason: cutOff };
  return result.verdict === 'holds' && isCovered ? { ...row, verdict: 'proved' } : row;
}

/** Searches a subject to its bounds. Without a `network`, each guarantee has a row beside its limits. */
export function proveSubject(subject: Subject, job: Omit<ProofJob, 'profile' | 'extension'>): ProofOutcome {
  const time = isOrderOnly(subject.profile) ? 'order' : 'exact';
  const { segments, faults = USUAL_FAULTS[time], network = SEARCHED_CLASSES } = job;
  const { cutOff, catches, states, runs, premises, events } = searchOf(
    subject,
    { segments, faults, network },
    job,
  );
  const proof: Proof = {
    profile: subject.profile.id,
    segments,
    faults,
    network,
    time,
    states,
    ...(cutOff !== undefined && { cutOff }),
  };
  const isCovered = (id: string): boolean => time === 'exact' || ORDER_ONLY_PROPERTIES.has(id);
  const results = resultsOf(subject, { premises, catches }, job.network ? formatNetwork(network) : null)
    .filter(({ property }) => property !== wrapInvariance.id)
    .map((result) => verdictOf(result, proof, isCovered(result.property)));
  return { proof, results, runs, events };
}

export async function proveOne(job: ProofJob): Promise<ProofOutcome> {
  return proveSubject(subjectOf(job.profile, 'compiled', await loadExtension(job.extension)), job);
}
