import type { ClauseId } from '../../../../spec/clauses/index.js';
import { rangeAt } from '../../../../spec/ranges.js';
import { formatCount, formatSsthresh } from '../../../../spec/units.js';
import { lostEdge, pipeBytes, sackedEdge } from '../../ledger/evidence.js';
import type { Ledger, Step } from '../../ledger/ledger.js';
import { wireSeq } from '../../ledger/pieces.js';
import { type Court, defineProperty } from '../../property.js';
import { newSegmentRoom } from './room.js';

interface State {
  /** The end of what this recovery has resent in order. */
  resentEdge: number;
  /** The ACKs must pass this before a rescue is due; null once it has gone. */
  rescueAfter: number | null;
}

/** The first unSACKed byte that this recovery has not resent. */
function firstHole({ resentEdge }: State, { una, sacked }: Readonly<Ledger>): number {
  const from = Math.max(una, resentEdge);
  return rangeAt(sacked, from)?.[1] ?? from;
}

function checkOrder(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  let max = step.before.max;
  for (const sent of step.sends) {
    const hole = firstHole(state, ledger);
    const isLost = hole < lostEdge(ledger, laws);
    const what = `The segment at ${wireSeq(ledger, sent.left)} went`;
    if (sent === step.signalSend) Object.assign(state, { resentEdge: sent.right, rescueAfter: sent.right });
    else if (isLost && (sent.left > hole || sent.right <= hole))
      court.violation(
        'order',
        'rfc6675/4/next-seg-1',
        `${what} before the lost one at ${wireSeq(ledger, hole)}.`,
      );
    else if (sent.kind === 'new') max = sent.right;
    else if (!isLost && newSegmentRoom(ledger, max) > 0)
      court.violation(
        'order',
        'rfc6675/4/next-seg-2',
        `${what} before new data, though it is not deemed lost.`,
      );
    else if (hole < sackedEdge(ledger)) state.resentEdge = sent.right;
    else if (state.rescueAfter !== null && ledger.una > state.rescueAfter) state.rescueAfter = null;
    else court.violation('order', 'rfc6675/4/next-seg-4', `${what} as a rescue, which was not due.`);
  }
}

/** The rule of NextSeg that still has a segment to give. */
function ruleLeft(state: State, { ledger, laws }: Court): ClauseId | null {
  const hole = firstHole(state, ledger);
  if (hole < lostEdge(ledger, laws)) return 'rfc6675/4/next-seg-1';
  if (newSegmentRoom(ledger) > 0) return 'rfc6675/4/next-seg-2';
  if (hole < sackedEdge(ledger)) return 'rfc6675/4/next-seg-3';
  const hasUnsacked = rangeAt(ledger.sacked, ledger.una)?.[1] !== ledger.max;
  return state.rescueAfter !== null && ledger.una > state.rescueAfter && hasUnsacked
    ? 'rfc6675/4/next-seg-4'
    : null;
}

export const nextSeg = defineProperty<State>({
  id: 'next-seg',
  says: "In loss recovery, room in cwnd is filled at once and in NextSeg's order: lost data, new data, other holes, one rescue.",
  level: 'must',
  clauses: [
    'rfc6675/4/next-seg-1',
    'rfc6675/4/next-seg-2',
    'rfc6675/4/next-seg-3',
    'rfc6675/4/next-seg-4',
    'rfc6675/5/4.2',
    'rfc6675/5/B',
    'rfc6675/5/C',
  ],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({ resentEdge: 0, rescueAfter: null }),
  step(state, step, court) {
    const { ledger, laws } = court;
    if (ledger.phase !== 'fast') return;
    // A write can bring the rescue too.
    if (step.kind === 'write') checkOrder(state, step, court);
    if (step.ack === null) return;
    court.exercised();
    const hadRescue = state.rescueAfter !== null || step.signal !== null;
    checkOrder(state, step, court);
    if (ledger.cwnd < ledger.ssthresh)
      court.violation(
        'too-deep',
        'rfc6675/5/4.2',
        `cwnd is ${ledger.cwnd}, under ssthresh ${formatSsthresh(ledger.ssthresh)}.`,
      );
    // A rescue counts in pipe until the next ACK, and the scoreboard does not show it.
    if (hadRescue && state.rescueAfter === null) return;
    const room = ledger.cwnd - pipeBytes(ledger, laws);
    const rule = room >= ledger.mss ? ruleLeft(state, court) : null;
    if (rule !== null)
      court.violation(
        'idle',
        rule,
        `cwnd has room for ${formatCount(room, 'byte')}, and NextSeg has a segment for it.`,
      );
  },
});
