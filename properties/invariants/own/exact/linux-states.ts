import type { ClauseId } from '../../../../spec/clauses/index.js';
import { bytesThat, formatSsthresh } from '../../../../spec/units.js';
import { pipeBytes, sackedBytes } from '../../ledger/evidence.js';
import type { Step } from '../../ledger/ledger.js';
import { segmentsOut } from '../../ledger/pieces.js';
import { echoesOriginal } from '../../ledger/undo.js';
import { type Court, defineProperty } from '../../property.js';
import { newSegmentRoom } from '../core/room.js';

interface State {
  /** CWR lasts until the ACKs pass this. */
  cwrEnd: number | null;
  /** ACKs since the reduction began. */
  acks: number;
  wasDisordered: boolean;
  /** An undo makes the rest of a recovery keep its window, and need not show. */
  isUndone: boolean;
  mayBeUndone: boolean;
}

const BURST_SEGMENTS = 3;

function expectCwnd(least: number, most: number, clause: ClauseId, court: Court): void {
  const { cwnd } = court.ledger;
  court.exercised();
  if (cwnd >= least && cwnd <= most) return;
  const allowed = least === most ? `${most}` : `between ${least} and ${most}`;
  court.violation(
    clause.slice(clause.lastIndexOf('/') + 1),
    clause,
    `cwnd is to be ${allowed}, but it is ${cwnd}.`,
  );
}

/** What an ACK makes of cwnd in Open or Loss. The count of congestion avoidance is not followed. */
function grownRange({ before, ackedBytes }: Readonly<Step>, mss: number): [least: number, most: number] {
  if (before.cwnd >= before.ssthresh) return [before.cwnd, before.cwnd + (ackedBytes > 0 ? mss : 0)];
  const cwnd = before.cwnd + Math.min(ackedBytes, mss);
  return [cwnd, cwnd];
}

/** linux-2-4/3/burst, outside a recovery. */
function burstLimitBytes(step: Readonly<Step>, { ledger }: Court): number {
  const duplicates = ledger.sack ? 0 : Math.min(ledger.dupAcks, segmentsOut(ledger, step) - 1);
  // No duplicate stands for the first segment, however short the others are.
  const restBytes = step.before.max - (ledger.pieces[ledger.head]?.right ?? ledger.una);
  const leftBytes = sackedBytes(ledger) + Math.max(0, Math.min(duplicates * ledger.mss, restBytes));
  return step.before.max - ledger.una - leftBytes + BURST_SEGMENTS * ledger.mss;
}

function checkOpen(state: State, isDisordered: boolean, step: Readonly<Step>, court: Court): void {
  const { mss, ssthresh, una, sack } = court.ledger;
  const { before } = step;
  const isEce = step.ack?.options?.ece === true;
  if (isEce) {
    Object.assign(state, { cwrEnd: before.max, acks: 0 });
    if (ssthresh > Math.max((before.max - una) / 2, 2 * mss))
      court.violation(
        'ecn',
        'linux-2-4/4.5/ecn',
        `After an ECN-Echo ssthresh is still ${formatSsthresh(ssthresh)}.`,
      );
  }
  const isStill = isEce || isDisordered;
  const [least, most] = isStill ? [before.cwnd, before.cwnd] : grownRange(step, mss);
  const limit = isStill || state.wasDisordered || step.isDuplicate ? burstLimitBytes(step, court) : most;
  // Without SACK a short segment makes the count of what has left inexact.
  const slack = sack ? 0 : mss;
  const clause = isStill ? 'linux-2-4/3/disorder' : 'linux-2-4/3/open';
  expectCwnd(Math.min(least, limit), Math.min(most, limit + slack), clause, court);
}

/** The least that the burst limit can leave in a recovery. */
function leastLimitBytes(step: Readonly<Step>, { ledger, laws }: Court): number {
  const sentBytes = step.sends.reduce((sum, { left, right }) => sum + right - left, 0);
  const inFlight = ledger.sack ? pipeBytes(ledger, laws, step.timeUs) - sentBytes : 0;
  return Math.max(0, inFlight) + BURST_SEGMENTS * ledger.mss;
}

function checkHalving(state: State, step: Readonly<Step>, court: Court): void {
  const { ssthresh, mss, sack, phase } = court.ledger;
  const { cwnd } = step.before;
  state.acks++;
  const halves = state.acks % 2 === 0 && cwnd > ssthresh && !state.isUndone;
  const halved = halves ? Math.max(cwnd - mss, ssthresh) : cwnd;
  const limit = phase === 'fast' ? leastLimitBytes(step, court) : burstLimitBytes(step, court);
  const most = phase === 'fast' ? halved : Math.min(halved, limit + (sack ? 0 : mss));
  expectCwnd(
    Math.min(halved, limit),
    most,
    phase === 'fast' ? 'linux-2-4/3/recovery' : 'linux-2-4/3/cwr',
    court,
  );
}

/** Without SACK, a partial ACK marks the next segment lost. */
function checkPartial({ before }: Readonly<Step>, court: Court): void {
  const { una, cwnd, mss, resentEdge } = court.ledger;
  if (resentEdge <= una && before.max - una + mss <= cwnd)
    court.violation(
      'unmarked',
      'linux-2-4/3/mark',
      'A partial ACK has left the next segment alone, though cwnd has room.',
    );
}

/** Without SACK, each duplicate before the recovery stands for a segment that has left. */
function checkClocked(step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const duplicates = Math.min(ledger.dupAcks, segmentsOut(ledger, step) - 2);
  const inFlight = ledger.max - ledger.una - Math.max(0, duplicates) * ledger.mss;
  if (newSegmentRoom(ledger) > 0 && inFlight + ledger.mss <= ledger.cwnd)
    court.violation(
      'idle',
      'linux-2-4/3/in-flight',
      `Only ${bytesThat('are', inFlight)} in flight, and a new segment waits.`,
    );
}

function checkAck(state: State, isDisordered: boolean, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const { before } = step;
  const endsCwr = state.cwrEnd !== null && ledger.una > state.cwrEnd;
  if (endsCwr || (before.phase === 'fast' && ledger.phase === 'open')) {
    const settled = state.isUndone ? before.cwnd : Math.min(before.cwnd, before.ssthresh);
    const cwnd = Math.min(settled, ledger.sack ? burstLimitBytes(step, court) : settled);
    const least = ledger.sack ? cwnd : Math.min(cwnd, BURST_SEGMENTS * ledger.mss);
    expectCwnd(least, cwnd, 'linux-2-4/3/recovery', court);
    Object.assign(state, { cwrEnd: step.ack?.options?.ece ? before.max : null, acks: 0, isUndone: false });
  } else if (before.phase === 'timeout')
    expectCwnd(...grownRange(step, ledger.mss), 'linux-2-4/3/loss', court);
  else if (before.phase === 'fast' || state.cwrEnd !== null) checkHalving(state, step, court);
  else checkOpen(state, isDisordered, step, court);
  if (!ledger.sack && ledger.phase === 'fast' && step.ackedBytes > 0 && !state.isUndone)
    checkPartial(step, court);
  if (!ledger.sack && before.phase === 'open' && step.isDuplicate) checkClocked(step, court);
}

export const linuxStates = defineProperty<State>({
  id: 'linux-states',
  says: 'cwnd grows in Open and Loss, stands in Disorder, and falls on every second ACK in CWR and Recovery, under the burst limit.',
  level: 'must',
  clauses: [
    'linux-2-4/3/open',
    'linux-2-4/3/disorder',
    'linux-2-4/3/cwr',
    'linux-2-4/3/recovery',
    'linux-2-4/3/loss',
    'linux-2-4/3/burst',
    'linux-2-4/3/in-flight',
    'linux-2-4/4.5/ecn',
  ],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({ cwrEnd: null, acks: 0, wasDisordered: false, isUndone: false, mayBeUndone: false }),
  step(state, step, court) {
    const { ledger } = court;
    const { before } = step;
    if (ledger.probeEnd > 0 || ledger.struck.includes('lying-receiver')) return;
    if (step.signal !== null) {
      if (step.signal === 'fast' && ledger.una <= (state.cwrEnd ?? -1) && ledger.ssthresh !== before.ssthresh)
        court.violation(
          'twice',
          'linux-2-4/3/cwr',
          'A recovery that interrupts CWR has reduced the window again.',
        );
      Object.assign(state, {
        cwrEnd: null,
        acks: 0,
        wasDisordered: false,
        isUndone: false,
        mayBeUndone: false,
      });
      return;
    }
    if (step.ack === null) return;
    const isDisordered =
      ledger.sacked.length > 0 || (!ledger.sack && ledger.dupAcks > 0 && segmentsOut(ledger, step) > 1);
    const mayUndo = step.isUndo || step.dsack !== null || echoesOriginal(ledger, step);
    state.mayBeUndone = mayUndo || (state.mayBeUndone && before.una < before.recoveryPoint);
    // Validation and a restart lower an unused window.
    const isUnused = ledger.written > before.max && ledger.written - ledger.una <= before.cwnd;
    const isIdle =
      ledger.una === before.max &&
      ledger.written > ledger.una &&
      ledger.cwnd <= BURST_SEGMENTS * ledger.mss + ledger.mss;
    const isSure = !(state.mayBeUndone || isUnused || isIdle);
    checkAck(
      state,
      isDisordered,
      step,
      isSure ? court : { ...court, ledger, exercised() {}, violation() {} },
    );
    if (step.isUndo) Object.assign(state, { isUndone: ledger.phase === 'fast', mayBeUndone: false });
    state.wasDisordered = isDisordered && (before.phase !== 'timeout' || mayUndo);
  },
});
