import { seqBefore } from '../../../spec/sequence.js';
import { formatCount } from '../../../spec/units.js';
import { sackedEdge } from '../ledger/evidence.js';
import { segmentsOut, wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

const MAX_REORDERING = 300;

interface State {
  /** Since the last timeout: the longest reordering that is certain, in segments, and whether any is possible. */
  lengthSegments: number;
  mayHaveLearnt: boolean;
  fack: number;
  wasFirstOriginal: boolean;
}

function checkPatient({ lengthSegments }: State, context: PropertyContext): void {
  const { ledger } = context;
  context.exercised();
  const segments = Math.ceil(ledger.sackedBytes / ledger.mss);
  const reports = Math.max(segments, ledger.sacked.length, ledger.sackDupAcks, ledger.dupAcks);
  if (reports >= lengthSegments) return;
  const message = `A segment has come ${lengthSegments} late, yet the one at ${wireSeq(ledger, ledger.una)} was resent on only ${formatCount(reports, 'report')}.`;
  context.violation('not-learnt', 'linux-reordering/4.1/threshold', message);
}

function learn(state: State, step: Readonly<Step>, { ledger }: PropertyContext): void {
  const fillsHole = step.ackedBytes > 0 && state.fack > step.before.una;
  const { fast, timeout } = step.before.episode ?? {};
  const resentTsval = timeout === null && fast?.una === step.before.una ? fast.resentTsval : undefined;
  const echoesOriginal = resentTsval !== undefined && seqBefore(step.ack?.tsecr ?? resentTsval, resentTsval);
  if (fillsHole && (state.wasFirstOriginal || echoesOriginal)) {
    const segments = Math.ceil((state.fack - step.before.una) / ledger.mss);
    state.lengthSegments = Math.max(state.lengthSegments, Math.min(segments, MAX_REORDERING));
  }
  const flightSegments = segmentsOut(ledger, step);
  if (!ledger.sack && step.isDuplicate && ledger.dupAcks >= flightSegments)
    state.lengthSegments = Math.max(state.lengthSegments, Math.min(flightSegments, MAX_REORDERING));
  const sacksBelowFack =
    step.sackedBytes > sackedEdge(ledger) - state.fack || (step.sackedBytes > 0 && ledger.sacked.length > 1);
  state.mayHaveLearnt ||=
    fillsHole || sacksBelowFack || step.dsack !== null || step.acksRetransmission || !ledger.sack;
}

export const learntThreshold = defineProperty<State>({
  id: 'learnt-threshold',
  says: 'A fast retransmit waits for as many SACKs as the longest reordering since the last timeout, and for no more than three if there was none.',
  level: 'must',
  clauses: [
    'linux-reordering/4.1/threshold',
    'linux-reordering/4.1.1/hole',
    'linux-reordering/4.1.1/without-sack',
    'linux-reordering/4.1.2/timeout',
  ],
  needs: [],
  start: () => ({ lengthSegments: 0, mayHaveLearnt: false, fack: 0, wasFirstOriginal: false }),
  step(state, step, context) {
    const { ledger, laws } = context;
    if (step.ack !== null) learn(state, step, context);
    if (step.signal === 'timeout') Object.assign(state, { lengthSegments: 0, mayHaveLearnt: false });
    if (step.signal === 'fast' && state.lengthSegments > laws.dupThresh) checkPatient(state, context);
    const isNews = step.sackedBytes > 0 && step.before.phase === 'open' && ledger.phase === 'open';
    const isEnough =
      ledger.sackDupAcks >= laws.dupThresh || ledger.sackedBytes > (laws.dupThresh - 1) * ledger.mss;
    if (isNews && isEnough && !state.mayHaveLearnt && laws.evidence.includes('sack'))
      context.violation(
        'unfounded',
        'linux-reordering/4.1.2/timeout',
        `No reordering has shown since the last timeout, yet the segment at ${wireSeq(ledger, ledger.una)} was not resent at the usual threshold.`,
      );
    state.fack = sackedEdge(ledger);
    state.wasFirstOriginal =
      ledger.pieces[ledger.head]?.copies === 1 && (ledger.sacked[0]?.[0] ?? 0) > ledger.una;
  },
});
