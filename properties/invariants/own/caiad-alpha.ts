import { corruptedSeqOf, saysNoCongestion } from '../../../spec/notices.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Step } from '../ledger/ledger.js';
import { answersReport, isGoodNews } from '../ledger/notices.js';
import { type Court, defineProperty } from '../property.js';
import { type AckMeter, meterStep, newAckMeter } from './ack-meter.js';
import { checkEstimate, type Estimated, windowFor } from './estimate.js';
import { checkGrowth, type Growth, newGrowth } from './standard-growth.js';

const TWO_TAU_US = SECOND_US;

/** Section 3.2, over the ACKs of a trace. */
interface State extends Estimated {
  readonly meter: AckMeter;
  readonly growth: Growth;
  periodAtUs: number | null;
  /** D_k and C_k. */
  whole: number;
  damaged: number;
  alpha: number;
  bwe: number;
  lastSample: number;
  isSecond: boolean;
}

/** Equations 1 to 3. */
function reestimate(state: State, periodUs: number): void {
  const { whole, damaged } = state;
  if (whole + damaged > 0) state.alpha = whole / (whole + damaged);
  const sample = (whole + state.alpha * damaged) / periodUs;
  const stepUs = Math.min(periodUs, TWO_TAU_US);
  const filtered =
    ((TWO_TAU_US - stepUs) * state.bwe + stepUs * (sample + state.lastSample)) / (TWO_TAU_US + stepUs);
  Object.assign(state, {
    bwe: state.bwe === 0 ? sample : filtered,
    lastSample: sample,
    whole: 0,
    damaged: 0,
  });
}

function followAck(state: State, step: Readonly<Step>, { ledger, laws }: Court): void {
  const { ack, timeUs, sends } = step;
  const { meter } = state;
  if (ack !== null && meter.rttMinUs > 0 && timeUs - (state.periodAtUs ?? timeUs) > meter.rttMinUs) {
    reestimate(state, timeUs - (state.periodAtUs as number));
    state.periodAtUs = timeUs;
  }
  const isCase3Only = ack !== null && corruptedSeqOf(ack) !== undefined && !saysNoCongestion(ack);
  meterStep(meter, isCase3Only ? { ...step, isDuplicate: false } : step, ledger);
  state.periodAtUs ??= meter.lastAckAtUs;
  state.whole += meter.reportedBytes;
  if (sends.some((sent) => answersReport(sent, step, laws))) state.damaged += ledger.mss;
}

export const damageWeighsByAlpha = defineProperty<State>({
  id: 'damage-weighs-by-alpha',
  says: 'Damaged data counts by the share alpha: in the estimate that a loss holds cwnd to, and in the growth on every second No-Congestion duplicate.',
  level: 'must',
  clauses: [
    'caiad/3.2/eq1',
    'caiad/3.2/eq2',
    'caiad/3.2/eq3',
    'caiad/3.2/eq4',
    'caiad/3.3/period',
    'caiad/3.3/case-1',
    'caiad/3.3/case-2',
    'caiad/3.3/case-4',
    'caiad/3.3/both',
  ],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({
    meter: newAckMeter(),
    growth: newGrowth(),
    periodAtUs: null,
    whole: 0,
    damaged: 0,
    alpha: 1,
    bwe: 0,
    lastSample: 0,
    isSecond: false,
    atLoss: [0, 0],
  }),
  step(state, step, court) {
    const { ledger, laws } = court;
    if (ledger.timestamps) return;
    followAck(state, step, court);
    if (step.signal !== null) {
      const estimate = windowFor(state.bwe, state.meter.rttMinUs, ledger.mss);
      state.atLoss = [estimate, estimate];
    }
    checkEstimate(state, step, court);
    if (!isGoodNews(step, laws)) {
      checkGrowth(state.growth, step.ackedBytes, step, court);
      return;
    }
    if (!state.isSecond && ledger.cwnd > step.before.cwnd)
      court.violation(
        'each-duplicate',
        'caiad/3.3/case-4',
        'cwnd grew on the first of two No-Congestion duplicates.',
      );
    checkGrowth(state.growth, state.isSecond ? Math.floor(state.alpha * ledger.mss) : 0, step, court);
    state.isSecond = !state.isSecond;
  },
});
