import { senderLogic, type Tcb } from '../host/sender-world.js';
import { newSegmentBytes } from '../host/tcb.js';
import { countedFlightBytes } from '../window/standard.js';
import { inflightBytes, isSinceReduction, markedLossActions, markedLossGuards } from './marked-loss.js';
import { clearMarks, firstLost, lengthOf, recordResent, someLost, takeDelivered } from './rack-segments.js';
import * as steps from './rack-steps.js';

const context = steps.RACK_CONTEXT;

function lostSinceReduction(rack: Readonly<typeof context>, tcb: Readonly<Tcb>): boolean {
  if (rack.lostBytes === 0) return false;
  return someLost(rack, ({ seq, xmitAtUs, isRetransmitted }) =>
    isSinceReduction(rack, tcb, seq, isRetransmitted ? xmitAtUs : null),
  );
}

const isDisturbed = (tcb: Readonly<Tcb>): boolean => tcb.lossRecovery !== 'none' || tcb.sackedBytes > 0;

/** RACK's guards and actions. */
export const rackLogic = senderLogic({
  context,
  guards: {
    ...markedLossGuards,
    lostSinceReduction: ({ context, tcb }) => lostSinceReduction(context, tcb),
    lostSinceFastRetransmit: ({ context, tcb }) =>
      tcb.lossRecovery === 'selective' && lostSinceReduction(context, tcb),
    inFastRecovery: ({ tcb }) => tcb.lossRecovery === 'selective',
    inRecovery: ({ tcb }) => tcb.lossRecovery !== 'none',
    roomForLost({ context, tcb }) {
      const lost = context.lostBytes > 0 ? firstLost(context) : undefined;
      return lost !== undefined && inflightBytes(context, tcb) + lengthOf(lost) <= tcb.cwnd;
    },
    roomForNew({ context, tcb }) {
      if (!isDisturbed(tcb) || context.lostBytes > 0) return false;
      const bytes = newSegmentBytes(tcb);
      const isCapped = tcb.flightSize + bytes > tcb.cwnd + tcb.limitedTransmitCapBytes;
      return bytes > 0 && !isCapped && inflightBytes(context, tcb) + bytes <= tcb.cwnd;
    },
  },
  actions: {
    ...markedLossActions,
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
      const timeoutUs = steps.detectLoss(context, tcb, host);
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
    reduce(scope) {
      const { tcb, host } = scope;
      host.set('limitedTransmitBytes', tcb.flightSize - Math.min(countedFlightBytes(tcb), tcb.cwnd));
      markedLossActions.reduce(scope);
    },
    resendLost: ({ context, tcb, host }) => host.retransmit(firstLost(context)?.seq ?? tcb.sndUna),
  },
});
