import type {
  Doubt,
  FailedConnection,
  FlowReport,
  Limiter,
  Outcome,
  OutcomeEvidence,
  Retransmission,
  Trigger,
} from '../../properties/conformance/capture/report.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import { count, plural } from './numbers.js';

/** A lesser cause is named from this share of the duration on. */
const NOTABLE = 0.15;
/** A sender that paces, and that only the receive window limits, still waits for that window this much of the time. */
const PACED_SHARE = 0.3;
const LONG_PATH_US = 100 * MILLISECOND_US;
const MOST_FRAMES = 3;

const rounded = (value: number): string =>
  `${value >= 100 ? Math.round(value) : Number(value.toPrecision(3))}`;

export function duration(durationUs: number): string {
  return durationUs >= SECOND_US
    ? `${rounded(durationUs / SECOND_US)} s`
    : `${rounded(durationUs / MILLISECOND_US)} ms`;
}

/** With the decimal prefix that suits it. */
export function amount(value: number, unit: string): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(value, 1)) / 3), 4);
  return `${rounded(value / 1000 ** power)} ${['', 'k', 'M', 'G', 'T'][power]}${unit}`;
}

export const percent = (share: number): string =>
  `${share >= 0.1 || share === 0 ? Math.round(100 * share) : Number((100 * share).toPrecision(2))}%`;

// In these, # stands for a frame.

const TRIGGERS: Readonly<Record<Trigger, string>> = {
  'duplicate-acks': 'Fast retransmit, on duplicate ACKs up to #',
  'partial-ack': 'Sent on the partial ACK in #',
  rack: 'Sent as later data had arrived by # (RACK)',
  probe: 'Tail loss probe',
  'probe-or-timeout': 'Tail loss probe or timeout',
  timeout: 'Timeout',
  'after-timeout': 'Sent in the wake of a timeout',
  'path-mtu': 'Cut to the path MTU that ICMP gave in #',
  unknown: 'Nothing in the capture called for it',
};

const NEEDED: Readonly<Partial<Record<OutcomeEvidence, string>>> = {
  hole: 'later data had arrived, and the hole stayed until this copy filled it in #',
  'no-dsack': '# answered it, and reported no duplicate',
  'first-ack': '# was the first ACK for this data, as the IP ids show none lost',
  icmp: 'ICMP reported the earlier copy dropped in #',
  discarded: 'an earlier copy reached the receiver, which threw it away',
  echo: '# echoed the timestamp of this copy',
  arrivals: 'no earlier copy reached the receiver',
};

const SPURIOUS: Readonly<Partial<Record<OutcomeEvidence, string>>> = {
  dsack: 'the receiver reported a duplicate (DSACK) in #',
  echo: '# echoed the timestamp of an earlier packet',
  arrivals: 'an earlier copy reached the receiver',
  'already-acked': 'the data was acknowledged already, by #',
  'ack-timing': '# acknowledged it in less than a round trip',
  'ack-order': '# acknowledged it in answer to a packet that left before it',
  'surplus-acks': 'only two copies can explain the duplicate ACKs up to #',
};

const DOUBTS: Readonly<Record<Doubt, string>> = {
  'never-acked': 'no ACK for it was captured',
  'ack-or-segment': 'a lost segment and a lost ACK would both lead to the ACK in #',
  'out-of-turn': 'the ACK in # came out of turn, and may answer a late original',
  'stray-duplicate': 'the duplicate ACK in # shows a late copy, which may be its original',
  'lost-dsack': 'originals come late on this path, and the ACK lost before # may have reported one',
  'unreadable-dsack': 'the DSACKs around # are cut off, partial or not to be trusted',
};

/** Why it was sent, and what shows its outcome. Each has a # where `triggerFrame` and `evidenceFrame` go. */
export function reasonParts({ trigger, outcome, evidence, doubt }: Retransmission): [string, string] {
  const shown = evidence && (outcome === 'needed' ? NEEDED : SPURIOUS)[evidence];
  return [TRIGGERS[trigger], shown ?? DOUBTS[doubt ?? 'never-acked']];
}

/** A page gets this function as its source text, so it uses nothing from outside itself. */
export function joinReason(parts: readonly string[], frames: readonly (number | null | undefined)[]): string {
  const texts = parts.map((part, at) =>
    part.replace('#', frames[at] ? `frame ${frames[at]}` : 'an earlier frame'),
  );
  return `${texts.join('; ')}.`;
}

export function reasonOf(retransmission: Retransmission): string {
  return joinReason(reasonParts(retransmission), [retransmission.triggerFrame, retransmission.evidenceFrame]);
}

function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

/** The frames of the costliest episodes. */
function episodeFrames({ episodes }: FlowReport): string {
  const costliest = episodes.toSorted((a, b) => b.lostUs - a.lostUs).slice(0, MOST_FRAMES);
  const frames = costliest.map(({ frame }) => frame).sort((a, b) => a - b);
  return `${episodes.length > MOST_FRAMES ? 'the worst at ' : ''}frame${frames.length > 1 ? 's' : ''} ${listed(frames.map(String))}`;
}

function lossClause(flow: FlowReport): string {
  const { episodes, retransmissions, lostUs, reducedWindowUs, repeatedSyns, longestWait } = flow;
  const unanswered = retransmissions.filter(
    ({ doubt, trigger }) => doubt === 'never-acked' && trigger.endsWith('timeout'),
  );
  if (unanswered.length > 0 && episodes.length === 1)
    return `the peer fell silent, and ${plural(unanswered.length, 'timeout')} over ${duration(lostUs)} drew no answer (frames ${unanswered[0]?.frame} to ${retransmissions.at(-1)?.frame})`;
  const episodesUs = episodes.reduce((sumUs, episode) => sumUs + episode.lostUs, 0);
  if (lostUs > 2 * episodesUs && lostUs > reducedWindowUs) {
    const frames =
      flow.limitedBy === 'recovery' && longestWait
        ? ` (frames ${longestWait.fromFrame} to ${longestWait.toFrame})`
        : '';
    return `${repeatedSyns > 0 ? `${plural(repeatedSyns, 'repeated SYN')} and other silences` : 'silences'} took ${duration(lostUs)}${frames}`;
  }
  const counted = (outcome: Outcome): number => episodes.filter((each) => each.outcome === outcome).length;
  const [real, spurious, unknown] = [counted('needed'), counted('spurious'), counted('unknown')];
  const what = [
    ...(real > 0 ? [`${count(real)} ${real === 1 ? 'loss' : 'losses'}`] : []),
    ...(spurious > 0 ? [`${plural(spurious, 'delay')} taken for loss`] : []),
    ...(unknown > 0 ? [`${count(unknown)} possible ${unknown === 1 ? 'loss' : 'losses'}`] : []),
  ];
  if (what.length === 0) return `ECN marks kept the congestion window small for ${duration(reducedWindowUs)}`;
  const after =
    reducedWindowUs > 0 ? `, and kept the congestion window small for ${duration(reducedWindowUs)} more` : '';
  return `${listed(what)} (${episodeFrames(flow)}) took ${duration(lostUs)} to repair${after}`;
}

function receiverClause({
  timeUs,
  limitedBy,
  closedWindowUs,
  limitingWindowBytes,
  rttUs,
}: FlowReport): string {
  if (closedWindowUs > timeUs.receiver / 2)
    return `the receiver's window was closed for ${duration(closedWindowUs)}, as its program did not read`;
  const over = rttUs && limitedBy === 'receiver' ? ` over a round trip of ${duration(rttUs.median)}` : '';
  return `the receiver's window of at most ${amount(limitingWindowBytes, 'B')} was full for ${duration(timeUs.receiver)}${over}`;
}

function hasQueue(rttUs: FlowReport['rttUs']): boolean {
  return rttUs !== null && rttUs.median > 1.5 * rttUs.min && rttUs.median > rttUs.min + 5 * MILLISECOND_US;
}

function flightPhrase({ mostFlightBytes, limitingWindowBytes }: FlowReport): string {
  const isAll = limitingWindowBytes > 0 && mostFlightBytes >= 0.95 * limitingWindowBytes;
  return `${amount(mostFlightBytes, 'B')} in flight${isAll ? ' (the whole receive window)' : ''}`;
}

function pathPhrase({ min, median }: NonNullable<FlowReport['rttUs']>): string {
  return `a ${min >= LONG_PATH_US ? 'long ' : ''}path with a round trip of ${duration(median)}`;
}

function pathClause(flow: FlowReport): string {
  const { rttUs, timeUs } = flow;
  const time = duration(timeUs.network);
  if (rttUs === null) return `the sender waited ${time} for ACKs`;
  if (hasQueue(rttUs))
    return `the path was full for ${time}, with a queue that raised the round trip from ${duration(rttUs.min)} to ${duration(rttUs.median)}`;
  return `for ${time} the congestion window, with at most ${flightPhrase(flow)}, set the rate over ${pathPhrase(rttUs)}`;
}

/** The rate that the largest flight allows. */
function ceilingClause(flow: FlowReport): string {
  const { rttUs, mostFlightBytes } = flow;
  if (rttUs === null || rttUs.median === 0) return pathClause(flow);
  const rate = amount((8 * mostFlightBytes * SECOND_US) / rttUs.median, 'bit/s');
  return `at best it had ${flightPhrase(flow)}, which gives ${rate} over ${pathPhrase(rttUs)}`;
}

const CLAUSES: Readonly<Record<Limiter, (flow: FlowReport) => string>> = {
  receiver: receiverClause,
  application: ({ timeUs }) =>
    `the sending application gave TCP nothing to send for ${duration(timeUs.application)}`,
  recovery: lossClause,
  network: pathClause,
  unknown: ({ timeUs }) =>
    `the capture does not show what the sender waited for during ${duration(timeUs.unknown)}`,
};

const CULPRITS: Readonly<Record<Limiter, string>> = {
  receiver: 'Limited by the receiver',
  application: 'Limited by the application',
  recovery: 'Limited by loss',
  network: 'Limited by the path',
  unknown: 'No limit shows',
};

/** Who is to blame, where that is not the largest part of the time as it stands. */
function hiddenCulprit({ limitedBy, timeUs, durationUs, reducedWindowUs }: FlowReport): Limiter | undefined {
  if (limitedBy !== 'network') return undefined;
  // A window that losses keep small is their doing, though it is no wait for a repair.
  if (timeUs.recovery + reducedWindowUs > timeUs.network - reducedWindowUs) return 'recovery';
  // A sender that paces spreads the receive window over most of a round trip, and sends no more for that.
  return timeUs.receiver >= PACED_SHARE * durationUs ? 'receiver' : undefined;
}

function culpritOf({ limitedBy, episodes }: FlowReport, hidden: Limiter | undefined): string {
  if ((hidden ?? limitedBy) !== 'recovery') return CULPRITS[hidden ?? limitedBy];
  const isLossless = episodes.length > 0 && episodes.every(({ outcome }) => outcome === 'spurious');
  if (isLossless) return 'Limited by delays on the path';
  return hidden ? 'Limited by loss on the path' : CULPRITS.recovery;
}

/** One sentence on what held a flow back, with the frames that show it. */
export function accountOf(flow: FlowReport): string {
  const { timeUs, durationUs, limitedBy, longestWait, reducedWindowUs } = flow;
  if (durationUs === 0) return `All of it left at once, in frame ${flow.firstFrame}.`;
  const blamedUs = { ...timeUs, recovery: timeUs.recovery + reducedWindowUs };
  const hidden = hiddenCulprit(flow);
  const clauseOf = (limiter: Limiter): string => {
    const wait =
      limiter === 'receiver' ? flow.longestReceiverWait : limiter === limitedBy ? longestWait : null;
    const frames =
      wait && limiter !== 'recovery' ? ` (longest from frame ${wait.fromFrame} to ${wait.toFrame})` : '';
    return CLAUSES[limiter](flow) + frames;
  };
  const others = (['recovery', 'receiver', 'application'] as const)
    .filter(
      (limiter) => limiter !== limitedBy && limiter !== hidden && blamedUs[limiter] >= NOTABLE * durationUs,
    )
    .map(clauseOf);
  const main = hidden ? [clauseOf(hidden), ceilingClause(flow)] : [clauseOf(limitedBy)];
  const culprit = culpritOf(flow, hidden);
  return `${culprit}, in a transfer of ${duration(durationUs)}: ${[...main, ...others].join('; ')}.`;
}

export function failureOf({
  sender,
  receiver,
  firstFrame,
  lastFrame,
  durationUs,
  syns,
  answer,
}: FailedConnection): string {
  const repeats =
    syns > 1
      ? `the SYN was sent ${plural(syns - 1, 'more time')} in ${duration(durationUs)}`
      : 'one SYN was sent';
  const result = {
    none: 'got no answer',
    reset: 'was refused with a reset',
    unreachable: 'drew an ICMP error',
  }[answer];
  const frames = lastFrame > firstFrame ? `frames ${firstFrame} to ${lastFrame}` : `frame ${firstFrame}`;
  return `No connection from ${sender} to ${receiver}: ${repeats}, and ${result} (${frames}).`;
}
