import { formatCount, formatSsthresh } from '../../spec/units.js';
import type { Ledger, Step } from './ledger/ledger.js';
import { misledBy } from './ledger/misleading.js';
import { answersReport } from './ledger/notices.js';
import { wireSeq } from './ledger/pieces.js';
import { type Court, defineProperty } from './property.js';

/** The ways in which a loss comes to be repaired with no reduction standing. */
const UNPAID = {
  unanswered: 'was repaired with no reduction',
  'second-window': 'hit data sent after the reduction, and was repaired with no second one',
  undone: 'was repaired, but the only reduction in its flight was undone',
  'false-undo': 'was repaired, but its reduction went with the false undo of another loss',
  'probe-excused': 'was repaired by a probe, and a duplicate from elsewhere made it look like none',
  'stale-report': 'was repaired on a report of damage to an earlier copy, with no reduction for it',
  'earlier-reduction':
    'got its fast retransmit, but the undo of a later timeout took that reduction back too',
};

/** A congestion loss, and the reduction that answers it. */
interface Debt {
  readonly left: number;
  readonly right: number;
  /** Another copy arrives, so no ACK will ever show this loss. */
  readonly isHarmless: boolean;
  kind: keyof typeof UNPAID;
  paidBy: 'fast' | 'timeout' | null;
}

interface State {
  debts: Debt[];
}

function checkReduction(step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const { before } = step;
  if (step.signal === 'timeout' && ledger.cwnd > laws.lossWindowSegments * ledger.mss) {
    const allowed = laws.lossWindowSegments * ledger.mss;
    court.violation(
      'no-loss-window',
      'rfc5681/3.1/loss-window',
      `After a timeout cwnd may be ${allowed}, but it is ${ledger.cwnd}.`,
    );
  }
  if (laws.decrease === null) return;
  const isFast = step.signal === 'fast';
  const flight = before.max - ledger.una - (isFast && step.ackedBytes === 0 ? before.limitedBytes : 0);
  const isHeld = isFast ? ledger.una <= ledger.ecePoint : before.phase === 'timeout';
  const base = laws.decreasesFromCwnd ? Math.max(flight, before.cwnd + ledger.mss) : flight;
  const allowed = Math.max(Math.ceil(base * laws.decrease), 2 * ledger.mss, isHeld ? before.ssthresh : 0);
  if (ledger.ssthresh <= allowed) return;
  const message = `With ${formatCount(flight, 'byte')} in flight, a loss leaves ssthresh at most ${allowed}, but it is ${formatSsthresh(ledger.ssthresh)}.`;
  court.violation('too-shallow', isFast ? 'rfc5681/3.2/2' : 'rfc5681/3.1/eq4', message);
}

function pay(state: State, signal: 'fast' | 'timeout', { episode, una }: Readonly<Ledger>): void {
  const isNewEpisode = signal === 'fast' || (episode?.fast === null && episode.timeout?.una === una);
  // The reductions of an episode that is over can no longer be undone.
  if (isNewEpisode)
    state.debts = state.debts.filter(
      (debt) => debt.right > una && (debt.paidBy === null || signal === 'timeout'),
    );
  for (const debt of state.debts) debt.paidBy ??= signal;
}

function reopen(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const { undone } = step;
  const { fast, timeout } = ledger.episode ?? {};

  const debts = state.debts.filter(
    ({ paidBy }) => !(paidBy === 'fast' && undone === timeout && ledger.ssthresh <= (timeout?.ssthresh ?? 0)),
  );
  const unseen = debts.find(({ isHarmless }) => isHarmless);
  state.debts = [];
  if (undone?.wasNeeded && debts.some(({ left, right }) => left <= undone.una && right > undone.una)) {
    const message = `The loss at ${wireSeq(ledger, undone.una)} was real, and the undo took its reduction back.`;
    court.violation(
      misledBy(ledger, undone, step, court.laws) ?? 'false-undo',
      'rfc5681/4.3/first-loss',
      message,
    );
    return;
  }
  if (unseen !== undefined) {
    const message = `The loss at ${wireSeq(ledger, unseen.left)} hit a needless retransmission; with the undo, nothing answers it.`;
    court.violation('lost-retransmission', 'rfc5682/2.2/lost-retransmission', message);
  }
  for (const debt of debts.filter(({ isHarmless }) => !isHarmless)) {
    const wasEarlier = debt.paidBy === 'fast' && undone !== fast;
    const kind = debt.kind === 'second-window' ? debt.kind : wasEarlier ? 'earlier-reduction' : 'undone';
    state.debts.push({ ...debt, paidBy: null, kind: undone?.wasNeeded ? 'false-undo' : kind });
  }
}

/** Only the ACK after a probe's own shows that it repaired a loss (rfc8985/7.4.2/repaired). */
function awaitsProbe(debt: Debt, { tailProbe }: Readonly<Ledger>): boolean {
  return tailProbe?.isRetransmission === true && debt.right === tailProbe.right;
}

/** A report names a segment, and not which copy of it was damaged (caiad/3.3/case-3). */
function noteStaleReport({ debts }: State, step: Readonly<Step>, { laws }: Court): void {
  const answer = step.sends.find((sent) => answersReport(sent, step, laws));
  if (answer === undefined) return;
  for (const debt of debts)
    if (debt.paidBy === null && debt.left < answer.right && debt.right > answer.left)
      debt.kind = 'stale-report';
}

function payWithoutRecovery(state: State, step: Readonly<Step>, { ledger }: Court): void {
  const isReduced = ledger.ssthresh !== step.before.ssthresh || ledger.ssthresh <= 2 * ledger.mss;
  if (isReduced) state.debts = [];
}

function callIn(state: State, court: Court): void {
  const { ledger } = court;
  const isOverdue = (debt: Debt): boolean =>
    debt.paidBy === null && !debt.isHarmless && debt.right <= ledger.una && !awaitsProbe(debt, ledger);
  const overdue = state.debts.find(isOverdue);
  if (overdue === undefined) return;
  const clause = overdue.kind === 'second-window' ? 'rfc5681/4.3/two-signals' : 'rfc5681/4.3/first-loss';
  court.violation(
    overdue.kind,
    clause,
    `The loss at ${wireSeq(ledger, overdue.left)} ${UNPAID[overdue.kind]}.`,
  );
  state.debts = state.debts.filter((debt) => !isOverdue(debt));
}

export const noMaskedLoss = defineProperty<State>({
  id: 'no-masked-loss',
  says: "Each flight with a congestion loss is followed by the profile's response to congestion, and that stands.",
  level: 'must',
  clauses: [
    'rfc5681/4.3/first-loss',
    'rfc5681/4.3/two-signals',
    'rfc5681/3.1/eq4',
    'rfc5681/3.1/loss-window',
    'rfc5681/3.2/2',
    'rfc5682/2.2/lost-retransmission',
  ],
  needs: ['window'],
  start: () => ({ debts: [] }),
  step(state, step, court) {
    const { ledger } = court;
    if (step.signal !== null) {
      court.exercised();
      checkReduction(step, court);
      pay(state, step.signal, ledger);
    }
    if (step.bareSignal !== null) payWithoutRecovery(state, step, court);
    if (step.isUndo) reopen(state, step, court);
    if (state.debts.length > 0) noteStaleReport(state, step, court);
    for (const { id, left, right, fate, isHarmless } of step.losses) {
      if (fate !== 'lost-to-congestion') continue;
      const kind = ledger.phase === 'open' ? 'unanswered' : 'second-window';
      const paidBy = ledger.phase !== 'open' && id <= ledger.signalSendId ? ledger.phase : null;
      state.debts.push({ left, right, isHarmless, kind, paidBy });
    }
    if (step.tailProbe?.kind === 'retransmission') {
      for (const debt of state.debts) if (awaitsProbe(debt, ledger)) debt.kind = 'probe-excused';
    }
    if (state.debts.length > 0 && step.ack !== null) callIn(state, court);
  },
});
