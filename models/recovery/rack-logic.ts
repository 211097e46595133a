import { seqReaches } from '../../spec/sequence.js';
import { senderLogic, type Tcb } from '../host/sender-world.js';
import { newSegmentBytes } from '../host/tcb.js';
import { countedFlightBytes } from '../window/standard.js';
import {
  clearMarks,
  firstLost,
  lengthOf,
  recordResent,
  someLost,
  type Transmission,
  takeDelivered,
} from './rack-segments.js';
import * as steps from './rack-steps.js';

const context = steps.RACK_CONTEXT;
type Rack = Readonly<typeof context>;

/** As RFC 9937, 6.2 defines it for RACK. */
const inflightBytes = (rack: Rack, tcb: Readonly<Tcb>): number =>
  tcb.flightSize - tcb.sackedBytes - rack.lostBytes;

function lostSinceReduction(rack: Rack, tcb: Readonly<Tcb>): boolean {
  if (rack.lostBytes === 0) return false;
  const isSince = ({ seq, xmitAtUs, isRetransmitted }: Transmission): boolean =>
    isRetransmitted ? xmitAtUs >= rack.reducedAtUs : seqReaches(seq, tcb.recoveryPoint);
  return someLost(rack, isSince);
}

/** RACK's guards and actions. */
export const rackLogic = senderLogic({
  context,
  guards: {
    hasLoss: ({ context }) => context.lostBytes > 0,
    lostSinceReduction: ({ context, tcb }) => lostSinceReduction(context, tcb),
    lostSinceFastRetransmit: ({ context, tcb }) =>
      tcb.lossRecovery === 'selective' && lostSinceReduction(context, tcb),
    coversRecoveryPoint: ({ tcb }) => seqReaches(tcb.sndUna, tcb.recoveryPoint),
    inFastRecovery: ({ tcb }) => tcb.lossRecovery === 'selective',
    inTimeoutRecovery: ({ tcb }) => tcb.lossRecovery === 'timeout',
    choosesOutput: ({ tcb }) => !tcb.isOutputHeld && (tcb.lossRecovery !== 'none' || tcb.sackedBytes > 0),
    roomForLost({ context, tcb }) {
      const lost = firstLost(context);
      return lost !== undefined && inflightBytes(context, tcb) + lengthOf(lost) <= tcb.cwnd;
    },
    roomForNew({ context, tcb }) {
      const bytes = context.lostBytes > 0 ? 0 : newSegmentBytes(tcb);
      const isCapped = tcb.flightSize + bytes > tcb.cwnd + tcb.limitedTransmitCapBytes;
      return bytes > 0 && !isCapped && inflightBytes(context, tcb) + bytes <= tcb.cwnd;
    },
  },
  actions: {
    recordSent: ({ context, tcb }) => steps.transmit(context, tcb),
    recordResent: ({ context, tcb }) => recordResent(context, tcb),
    noteDelivered({ context, tcb, ack }) {
      const delivered = takeDelivered(context, tcb, ack);
      steps.updateMinRtt(context, tcb, delivered);
      steps.updateSegment(context, tcb, ack.packet.tsecr, delivered);
      steps.detectReordering(context, delivered);
      steps.adaptToDsack(context, tcb, ack.dsack !== undefined);
    },
    detectLossAndArmTimer({ context, tcb, host }) {
      const timeoutUs = steps.detectLoss(context, tcb);
      if (timeoutUs === 0) host.stopTimer();
      else {
        host.startTimer(timeoutUs);
        host.signal('rearm');
      }
    },
    rearmRto: ({ host }) => host.signal('rearm'),
    detectLossNext: ({ host }) => host.startTimer(0),
    markLossesOnTimeout({ context, tcb, host }) {
      steps.markLossesOnTimeout(context, tcb);
      context.reducedAtUs = tcb.nowUs;
      host.stopTimer();
    },
    clearMarks: ({ context }) => clearMarks(context),
    grow: ({ host }) => host.grow(),
    reduce({ context, tcb, host }) {
      host.countFlight(Math.min(countedFlightBytes(tcb), tcb.cwnd));
      host.beginFastRecovery('selective');
      host.setCwnd(tcb.ssthresh);
      context.reducedAtUs = tcb.nowUs;
    },
    completeReduction: ({ tcb, host }) => host.settleCwnd(tcb.ssthresh),
    endRecovery: ({ host }) => host.endFastRecovery(),
    reportPipe: ({ context, tcb, host }) => host.reportPipe(inflightBytes(context, tcb)),
    skipAhead: ({ host }) => host.skipAhead(),
    holdOutput: ({ host }) => host.holdOutput(),
    resendLost({ context, tcb, host }) {
      host.retransmit(firstLost(context)?.seq ?? tcb.sndUna);
      recordResent(context, tcb);
    },
    sendNew({ context, tcb, host }) {
      host.sendNew();
      steps.transmit(context, tcb);
    },
  },
});
