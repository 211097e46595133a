import { formatSsthresh, UNLIMITED_BYTES } from '../../../spec/units.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { meterStep, newAckMeter } from './ack-meter.js';

export const startUpOnlyRaises = defineProperty({
  id: 'start-up-only-raises',
  says: 'ssthresh never falls during start-up, and rises only then.',
  level: 'must',
  clauses: ['astart/IV/raise', 'astart/IV/leave', 'astart/IV/timeout'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ isStartUp: true }),
  step(state, step, context) {
    const { ssthresh } = context.ledger;
    const { before } = step;
    const signal = step.signal ?? step.bareSignal;
    if (signal !== null) state.isStartUp = signal === 'timeout';
    if (signal !== null || step.kind === 'open' || before.phase === 'fast' || ssthresh === before.ssthresh)
      return;
    context.exercised();
    const mayBeUndo = context.laws.undo.length > 0 && context.ledger.episode !== null;
    const change = `ssthresh went from ${formatSsthresh(before.ssthresh)} to ${formatSsthresh(ssthresh)}`;
    if (mayBeUndo) return;
    if (!state.isStartUp)
      context.violation('after-start-up', 'astart/IV/leave', `Start-up was over, yet ${change}.`);
    else if (ssthresh < before.ssthresh)
      context.violation('fell', 'astart/IV/raise', `In start-up, ${change}.`);
  },
});

interface Train {
  firstRttUs: number;
  /** The last three ACKs of new data, if each came close behind the one before. */
  acks: { atUs: number; una: number }[];
  isSettled: boolean;
}

/** A line fitted to three points is no steeper or flatter than the two steps between them. */
function checkFit({ acks, firstRttUs }: Train, context: PropertyContext): void {
  const { ssthresh, mss } = context.ledger;
  const windows = acks.slice(1).map(({ atUs, una }, at) => {
    const previous = acks[at] as Train['acks'][number];
    return Math.min(
      Math.max(((una - previous.una) * firstRttUs) / (atUs - previous.atUs), 2 * mss),
      UNLIMITED_BYTES,
    );
  });
  const [least, most] = [Math.min(...windows), Math.max(...windows)];
  context.exercised();
  if (ssthresh >= least - 1 && ssthresh <= most + 1) return;
  const message = `Three close ACKs show a pipe of ${Math.floor(least)} to ${Math.ceil(most)}, but ssthresh is ${formatSsthresh(ssthresh)}.`;
  context.violation('off-estimate', 'astart/III.C/hoe', message);
}

/** Whether this step's ACK completes the first train. */
function extendTrain(train: Train, step: Readonly<Step>, una: number): boolean {
  const isClose = step.timeUs - (train.acks.at(-1)?.atUs ?? 0) < train.firstRttUs / 2;
  train.acks = [...(isClose ? train.acks.slice(-2) : []), { atUs: step.timeUs, una }];
  return train.acks.length === 3 && train.acks[0]?.atUs !== step.timeUs;
}

export const firstSsthreshIsPipe = defineProperty({
  id: 'first-ssthresh-is-pipe',
  says: 'The first three close ACKs, if no loss came before, set ssthresh to the pipe that they show. Only a loss moves it otherwise.',
  level: 'must',
  clauses: ['astart/III.C/hoe'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ meter: newAckMeter(), firstRttUs: 0, acks: [] as Train['acks'], isSettled: false }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { oldestAtUs } = state.meter;
    if (state.acks.length === 0) meterStep(state.meter, step, ledger);
    if (state.acks.length === 0 && step.ackedBytes > 0)
      state.firstRttUs = step.timeUs - (oldestAtUs ?? step.timeUs);
    const isSignal = (step.signal ?? step.bareSignal) !== null;
    state.isSettled ||= isSignal;
    if (!state.isSettled && step.ackedBytes > 0 && extendTrain(state, step, ledger.una)) {
      state.isSettled = true;
      checkFit(state, context);
      return;
    }
    const isExplained =
      isSignal || step.kind === 'open' || step.before.phase === 'fast' || laws.undo.length > 0;
    if (ledger.ssthresh !== step.before.ssthresh && !isExplained)
      context.violation(
        'revised',
        'astart/III.C/hoe',
        `ssthresh went from ${formatSsthresh(step.before.ssthresh)} to ${formatSsthresh(ledger.ssthresh)}, with no loss and no first estimate.`,
      );
  },
});
