import { hasEcnEcho } from '../../../spec/notices.js';
import type { Step } from '../ledger/step.js';
import { defineProperty } from '../property.js';

const GAIN = 1 / 16;

/** Bounds on Alpha: as if each window with any echo were all marked, and as if each with any other ACK were not at all. */
interface State {
  most: number;
  least: number;
  windowEnd: number;
  hasEcho: boolean;
  hasPlain: boolean;
}

function takeAck(state: State, step: Readonly<Step>, una: number): void {
  if (step.ack === null || step.ackedBytes === 0) return;
  state[hasEcnEcho(step.ack) ? 'hasEcho' : 'hasPlain'] = true;
  if (una <= state.windowEnd) return;
  state.most += GAIN * (Number(state.hasEcho) - state.most);
  state.least += GAIN * (Number(!state.hasPlain) - state.least);
  Object.assign(state, { windowEnd: step.before.max, hasEcho: false, hasPlain: false });
}

export const cutFollowsMarks = defineProperty<State>({
  id: 'cut-follows-marks',
  says: 'A cut for a mark takes up to half of cwnd: less after windows without marks, and more after windows that were all marked.',
  level: 'should',
  clauses: ['rfc8257/3.3/alpha', 'rfc8257/3.3/reduce'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ most: 1, least: 1, windowEnd: 0, hasEcho: false, hasPlain: false }),
  step(state, step, context) {
    const { ledger } = context;
    const { cwnd } = step.before;
    takeAck(state, step, ledger.una);
    if (step.bareSignal === 'ece' && step.signal === null && !step.isUndo && step.probeOutcome === null) {
      context.exercised();
      const [least, most] = [state.most, state.least].map((alpha) =>
        Math.max(Math.floor(cwnd * (1 - alpha / 2)), 2 * ledger.mss),
      ) as [number, number];
      if (ledger.ssthresh < least - 1 || ledger.ssthresh > most + 1) {
        const message = `By the marks so far, a cut of ${cwnd} leaves ${least} to ${most}, but ssthresh is ${ledger.ssthresh}.`;
        context.violation(
          ledger.ssthresh < least ? 'too-deep' : 'too-shallow',
          'rfc8257/3.3/reduce',
          message,
        );
      }
    }
  },
});
