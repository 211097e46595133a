import { formatCount } from '../../../spec/units.js';
import { pipeBytes } from '../ledger/pipe.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

const MAX_BURST_SEGMENTS = 3;

interface State {
  /** cwnd when this reduction began; 0 outside one. */
  startBytes: number;
  /** It lasts until this is acknowledged. */
  highSeq: number;
  acks: number;
}

function checkPace(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  const { cwnd, ssthresh, mss } = ledger;
  const halvedBytes = Math.max(state.startBytes - Math.floor(state.acks / 2) * mss, ssthresh);
  if (cwnd > halvedBytes)
    context.violation(
      'too-slow',
      'linux-2-4/3/recovery',
      `After ${formatCount(state.acks, 'ACK')} of this reduction cwnd should be down to ${halvedBytes}, but it is ${cwnd}.`,
    );
  const sentBytes = step.sends.length * mss;
  const least = Math.min(step.before.cwnd - mss, pipeBytes(ledger, laws, step.timeUs) - sentBytes + 2 * mss);
  if (cwnd < least && state.acks > 0)
    context.violation(
      'sudden',
      'linux-2-4/3/recovery',
      `One ACK took cwnd from ${step.before.cwnd} to ${cwnd}, where halving and the burst limit leave ${least}.`,
    );
}

export const rateHalving = defineProperty<State>({
  id: 'rate-halving',
  says: 'During a reduction cwnd falls by a segment for every second ACK, and no ACK sends more than three segments beside the fast retransmission.',
  level: 'must',
  clauses: ['linux-2-4/3/recovery', 'linux-2-4/3/cwr', 'linux-2-4/3/burst', 'linux-2-4/4.5/ecn'],
  needs: [],
  start: () => ({ startBytes: 0, highSeq: 0, acks: 0 }),
  step(state, step, context) {
    const { ledger } = context;
    if (step.signal === 'fast' || step.bareSignal === 'ece')
      Object.assign(state, { startBytes: step.before.cwnd, highSeq: step.before.max, acks: -1 });
    if (step.signal === 'timeout' || step.isUndo || ledger.una >= state.highSeq) state.startBytes = 0;
    if (state.startBytes === 0 || step.ack === null) return;
    context.exercised();
    state.acks++;
    const burstBytes = step.sends.reduce(
      (sum, sent) => sum + (sent === step.signalSend ? 0 : sent.right - sent.left),
      0,
    );
    if (burstBytes > MAX_BURST_SEGMENTS * ledger.mss)
      context.violation(
        'burst',
        'linux-2-4/3/burst',
        `One ACK may send ${MAX_BURST_SEGMENTS} segments, but sent ${formatCount(burstBytes, 'byte')}.`,
      );
    if (ledger.knows.window) checkPace(state, step, context);
  },
});
