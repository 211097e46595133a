import { bytesWithin } from '../../../spec/ranges.js';
import { bytesThat, formatCount, formatSsthresh } from '../../../spec/units.js';
import { mayHaveIdled, mayWait, roundingBytes } from '../latitude.js';
import { waitingBytes } from '../ledger/evidence.js';
import { pipeBytes } from '../ledger/pipe.js';
import { flightOf, type Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

// The bounds that RFC 9937 and both forms of RFC 6937 have in common.

interface Episode {
  /** RecoverFS by RFC 9937, and by RFC 6937, which is no less. */
  readonly leastRecoverFs: number;
  readonly mostRecoverFs: number;
  /** Resent though SACKed, and so left out of pipe. */
  readonly uncountedBytes: number;
  /** prr_delivered, and what a sender that counts packets may make of it. */
  deliveredBytes: number;
  mostDeliveredBytes: number;
  outBytes: number;
  acks: number;
  /** Resent into room that lost marks made, between two deliveries. */
  unclockedBytes: number;
  /** Whether there has been data to send all along. */
  hasData: boolean;
}

interface State {
  episode: Episode | null;
}

function begin(step: Readonly<Step>, { ledger }: PropertyContext): Episode {
  const flight = flightOf(ledger, step);
  const { left = 0, right = 0 } = step.signalSend ?? {};
  return {
    leastRecoverFs: Math.max(1, flight - ledger.sackedBytes + step.deliveredBytes),
    mostRecoverFs: Math.max(flight + step.ackedBytes, step.before.cwnd || 0),
    uncountedBytes: bytesWithin(ledger.sacked, left, right),
    deliveredBytes: 0,
    mostDeliveredBytes: 0,
    outBytes: 0,
    acks: 0,
    unclockedBytes: 0,
    hasData: true,
  };
}

function count(episode: Episode, step: Readonly<Step>, { ledger, laws, latitude }: PropertyContext): void {
  const { deliveredBytes } = step;
  const packets = Math.max(step.ackedSegments, Math.ceil(deliveredBytes / ledger.largestSegment), 1);
  episode.deliveredBytes += deliveredBytes;
  episode.mostDeliveredBytes +=
    latitude.isForeign && step.ack !== null ? packets * ledger.mss : deliveredBytes;
  if (step.ack !== null && (latitude.isForeign || (step.ackedBytes > 0 && step.signal === null)))
    episode.acks++;
  for (const { kind, left, right } of step.sends) {
    // What waited in a queue was sent before, as far as the sender knows.
    if (kind === 'new' && right <= ledger.recoveryLimit) continue;
    episode.outBytes += right - left;
    const isUnclocked = deliveredBytes === 0 && step.signal === null && laws.evidence.includes('time');
    if (isUnclocked && (!ledger.paces || kind === 'retransmission')) episode.unclockedBytes += right - left;
  }
  episode.hasData &&= waitingBytes(ledger, ledger.max) >= ledger.mss;
}

function checkCeilings(episode: Episode, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  const { mss } = ledger;
  const { deliveredBytes, mostDeliveredBytes, outBytes, acks, unclockedBytes } = episode;
  const ssthresh = ledger.knows.window ? ledger.ssthresh : ledger.mostSsthresh;
  const slackBytes = roundingBytes(ledger, latitude) + unclockedBytes;
  const allowed = mostDeliveredBytes + (acks + 1) * mss + slackBytes;
  if (outBytes > allowed && !(ledger.paces && pipeBytes(ledger, laws) < ssthresh + mss)) {
    const message = `${bytesThat('were', deliveredBytes)} delivered in this recovery, so ${allowed} may be sent, but ${outBytes} were.`;
    context.violation(
      outBytes <= allowed + episode.uncountedBytes ? 'uncounted-resend' : 'burst',
      'rfc9937/6.2/conservative',
      message,
    );
  }
  const share = Math.max(1, Math.ceil((mostDeliveredBytes * ssthresh) / episode.leastRecoverFs / mss)) * mss;
  if (outBytes <= share + slackBytes || pipeBytes(ledger, laws) <= Math.max(ssthresh, mss) + mss) return;
  const message = `With more than ssthresh in flight, the delivery of ${formatCount(deliveredBytes, 'byte')} allows ${share} to be sent, but ${outBytes} were.`;
  context.violation('over-share', 'rfc9937/6.2/proportional', message);
}

/** A hidden ssthresh may be as low as its floor, which leaves nothing to demand. */
function checkFloor(
  { deliveredBytes, outBytes, mostRecoverFs, hasData }: Episode,
  context: PropertyContext,
): void {
  const { ssthresh, largestSegment } = context.ledger;
  const share = Math.floor(deliveredBytes * Math.min(1, ssthresh / mostRecoverFs));
  const slackBytes = 2 * largestSegment + roundingBytes(context.ledger, context.latitude);
  if (
    !hasData ||
    mayWait(context.ledger, context.laws) ||
    !(outBytes + slackBytes < Math.min(share, ssthresh))
  )
    return;
  // Near ssthresh, what is in flight is all that is wanted.
  const { max, una, sackedBytes, resendsBytes } = context.ledger;
  const mayBeEnough = max - una - sackedBytes + resendsBytes + slackBytes >= ssthresh;
  if (mayBeEnough && pipeBytes(context.ledger, context.laws) <= ssthresh + slackBytes) return;
  const message = `The reduction is to be spread over the recovery: the delivery of ${formatCount(deliveredBytes, 'byte')} calls for ${share} to be sent, but only ${outBytes} were.`;
  context.violation('sudden', 'rfc9937/6.2/send', message);
}

function checkCompleted(step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  const { cwnd, ssthresh, una } = ledger;
  // With nothing outstanding, a window can restart or decay at once.
  const mayDecay = una >= step.before.max && (latitude.isForeign || laws.validatesWindow);
  const mayFall = step.isEstimate || step.bareSignal !== null || mayDecay || mayHaveIdled(ledger, step);
  if (mayFall || !(cwnd + roundingBytes(ledger, latitude) < ssthresh)) return;
  const message = `Recovery is over, but cwnd is ${cwnd}, below ssthresh ${formatSsthresh(ssthresh)}.`;
  context.violation('incomplete', 'rfc9937/6.4/complete', message);
}

export const prrBound = defineProperty<State>({
  id: 'prr-bound',
  says: 'In recovery, sending keeps step with delivery: in proportion above ssthresh, and at most a segment ahead for each ACK below it. cwnd ends at ssthresh.',
  level: 'must',
  clauses: [
    'rfc9937/6.1/initialize',
    'rfc9937/6.2/proportional',
    'rfc9937/6.2/conservative',
    'rfc9937/6.2/safe-ack',
    'rfc9937/6.2/send',
    'rfc9937/6.3/count',
    'rfc9937/6.4/complete',
  ],
  needs: [],
  start: () => ({ episode: null }),
  step(state, step, context) {
    const { ledger } = context;
    if (step.signal === 'fast' && ledger.sack) state.episode = begin(step, context);
    const { episode } = state;
    if (episode === null) return;
    if (ledger.phase !== 'fast' || (step.isUndo && step.signal === null)) {
      if (ledger.phase === 'open' && !step.isUndo) checkCompleted(step, context);
      state.episode = null;
      return;
    }
    context.exercised();
    count(episode, step, context);
    if (step.sends.length > 0) checkCeilings(episode, context);
    checkFloor(episode, context);
  },
});
