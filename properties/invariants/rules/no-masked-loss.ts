import type { Cause } from '../../../spec/limit.js';
import { formatCount, formatSsthresh } from '../../../spec/units.js';
import type { Episode } from '../ledger/account.js';
import type { Ledger } from '../ledger/ledger.js';
import { answersReport } from '../ledger/notices.js';
import { wireSeq } from '../ledger/pieces.js';
import type { Loss, Sent, Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { joinsRecovery } from '../readings/stated.js';
import { wasMisled } from './no-false-undo.js';

/** The ways in which a loss comes to be repaired with no reduction standing. */
const UNPAID = {
  unanswered: 'was repaired with no reduction',
  'second-window': 'hit data sent after the reduction, and was repaired with no second one',
  undone: 'was repaired, but the only reduction in its flight was undone',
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
  cause: Cause | undefined;
  paidBy: 'fast' | 'timeout' | null;
  /** It is left over from before the latest episode. */
  readonly isOlder: boolean;
}

interface State {
  /** Of debts that are alike, only the lowest: it falls due first. */
  debts: Debt[];
}

function addDebt({ debts }: State, debt: Debt): void {
  const at = debts.findIndex(
    ({ kind, cause, paidBy, isHarmless }) =>
      kind === debt.kind && cause === debt.cause && paidBy === debt.paidBy && isHarmless === debt.isHarmless,
  );
  if (at < 0) debts.push(debt);
  else if (debt.right < (debts[at] as Debt).right) debts[at] = debt;
}

function checkShown(step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  const { cwnd, ssthresh, mostCwnd, mostSsthresh } = ledger;
  const { signal, before } = step;
  if (signal === 'timeout' && cwnd > mostCwnd) {
    const message = `After a timeout cwnd may be ${mostCwnd}, but it is ${cwnd}.`;
    context.violation('no-loss-window', 'rfc5681/3.1/loss-window', message);
  } else if (
    signal === null &&
    (ssthresh > mostSsthresh || (cwnd > mostCwnd && ledger.basis === 'reduction'))
  ) {
    const message = `This sign of congestion leaves a window of at most ${Math.floor(mostSsthresh)}, but cwnd is ${cwnd} and ssthresh ${formatSsthresh(ssthresh)}.`;
    context.violation(
      'too-shallow',
      step.bareSignal === 'ece' ? 'rfc3168/5/as-a-drop' : 'rfc5681/4.3/first-loss',
      message,
    );
  }
  if (signal === null || !(ssthresh > mostSsthresh)) return;
  const isLimited = signal === 'fast' && step.ackedBytes === 0 && before.limitedBytes > 0;
  const limited = isLimited ? `, ${before.limitedBytes} of them by limited transmit` : '';
  const message = `After a loss with ${formatCount(context.transport.flightOf(ledger, step), 'byte')} in flight${limited}, ssthresh may be ${Math.floor(mostSsthresh)}, but it is ${formatSsthresh(ssthresh)}.`;
  const usual = signal === 'fast' ? 'rfc5681/3.2/2' : 'rfc5681/3.1/eq4';
  context.violation('too-shallow', laws.cubicC === null ? usual : 'rfc9438/4.6/reduce', message);
}

/** An ECN-Echo for data that no reduction has covered calls for one. */
function checkEcho(step: Readonly<Step>, context: PropertyContext): void {
  const { una, cwnd, ssthresh, mss, knows } = context.ledger;
  const { before } = step;
  const isNews =
    step.ackedBytes > 0 && before.phase === 'open' && una > Math.max(before.ecePoint, before.recoveryPoint);
  if (!isNews) return;
  context.exercised();
  // The same ACK can add what a slight cut took, and a window at its floor has nothing to give.
  const isCut =
    cwnd < before.cwnd || ssthresh !== before.ssthresh || (ssthresh <= before.cwnd && cwnd <= ssthresh + mss);
  if (step.signal !== null || step.bareSignal !== null || (knows.window && isCut) || before.cwnd <= 2 * mss)
    return;
  const message = `The ACK carries ECN-Echo, yet nothing was reduced${knows.window ? `: cwnd went from ${before.cwnd} to ${cwnd}` : ''}.`;
  context.violation('unheeded-echo', 'rfc3168/5/as-a-drop', message);
}

function pay(
  state: State,
  signal: 'fast' | 'timeout',
  wasOpen: boolean,
  { episode, una }: Readonly<Ledger>,
): void {
  const { debts } = state;
  const isNewEpisode = episode?.latest.una === (episode?.fast ?? episode?.timeout)?.una;
  state.debts = [];
  for (const debt of debts) {
    // The reductions of an episode that is over can no longer be undone.
    if (isNewEpisode && (debt.right <= una || (debt.paidBy !== null && signal === 'fast'))) continue;
    addDebt(state, { ...debt, paidBy: debt.paidBy ?? signal, isOlder: debt.isOlder || wasOpen });
  }
}

function reopen(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger } = context;
  const episode = ledger.episode as Episode;
  const { fast, timeout } = episode;
  const { undone } = step;
  const keepsFast = undone === timeout && !(ledger.ssthresh > (timeout?.ssthresh ?? 0));
  const debts = state.debts.filter(({ paidBy }) => !(paidBy === 'fast' && keepsFast));
  state.debts = [];
  // That is a false undo, and is reported as one.
  if (undone?.wasNeeded || episode.latest.bundled.length > 0) return;
  const cause = wasMisled(episode.latest, context) ? 'misled-detector' : undefined;
  for (const debt of debts) {
    if (debt.isHarmless) {
      const message = `The loss at ${wireSeq(ledger, debt.left)} hit a needless retransmission; with the undo, nothing answers it.`;
      context.violation('lost-retransmission', 'rfc5682/2.2/lost-retransmission', message, undefined, cause);
      continue;
    }
    const wasEarlier = debt.paidBy === 'fast' && undone !== fast;
    const kind = wasEarlier ? 'earlier-reduction' : debt.kind === 'second-window' ? debt.kind : 'undone';
    // The undo is not to blame for a repair that had gone without its reduction before.
    const wasRepaired = kind === 'second-window' && debt.isOlder && debt.right <= step.before.una;
    addDebt(state, { ...debt, paidBy: null, kind, cause: wasRepaired ? debt.cause : cause });
  }
}

function noteLoss(
  state: State,
  { id, left, right, isHarmless, isRetransmission }: Loss,
  { ledger }: PropertyContext,
): void {
  const { phase } = ledger;
  if (phase === 'open')
    addDebt(state, {
      left,
      right,
      isHarmless,
      kind: 'unanswered',
      cause: undefined,
      paidBy: null,
      isOlder: false,
    });
  else {
    const cause = isRetransmission && phase === 'fast' ? 'lost-retransmission' : 'next-window';
    addDebt(state, {
      left,
      right,
      isHarmless,
      kind: 'second-window',
      cause,
      paidBy: id <= ledger.signalSendId ? phase : null,
      isOlder: false,
    });
  }
}

/** Marks the debts that this step gives the sender a reason to overlook. */
function noteExcuses({ debts }: State, step: Readonly<Step>, { laws }: PropertyContext): void {
  // A report names a segment, and not which copy of it was damaged (caiad/3.3/case-3).
  const answer = step.sends.find((sent) => answersReport(sent, step, laws));
  const probeEnd = step.probeOutcome === 'needless' ? step.before.tailProbe?.right : undefined;
  for (const debt of debts) {
    if (debt.paidBy !== null) continue;
    if (answer !== undefined && debt.left < answer.right && debt.right > answer.left)
      debt.kind = 'stale-report';
    else if (debt.right === probeEnd) debt.kind = 'probe-excused';
  }
}

/** A second copy in the same answer is no repair of the first, but it leaves the ACKs nothing to show. */
function hasTwin({ id, left, right }: Loss, { sends, losses }: Readonly<Step>): boolean {
  const isCopy = (sent: Sent): boolean => sent.left <= left && right <= sent.right;
  const isAlive = (sent: Sent): boolean => !losses.some((loss) => loss.id === sent.event.id);
  return sends.some(({ event }) => event.id === id) && sends.some((sent) => isCopy(sent) && isAlive(sent));
}

function callIn(state: State, context: PropertyContext): void {
  const { ledger } = context;
  const { una, tailProbe } = ledger;
  // Only the ACK after a probe's own shows that it repaired a loss (rfc8985/7.4.2/repaired).
  const isOverdue = ({ paidBy, isHarmless, right }: Debt): boolean =>
    paidBy === null &&
    !isHarmless &&
    right <= una &&
    !(tailProbe?.isRetransmission && right === tailProbe.right);
  if (!state.debts.some(isOverdue)) return;
  for (const { kind, left, cause } of state.debts.filter(isOverdue)) {
    const clause = kind === 'second-window' ? 'rfc5681/4.3/two-signals' : 'rfc5681/4.3/first-loss';
    context.violation(
      kind,
      clause,
      `The loss at ${wireSeq(ledger, left)} ${UNPAID[kind]}.`,
      undefined,
      cause,
    );
  }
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
    'rfc8985/9.3/lost-retransmission',
    'rfc9438/4.6/reduce',
    'rfc3168/5/as-a-drop',
  ],
  needs: [],
  start: () => ({ debts: [] }),
  step(state, step, context) {
    const { ledger } = context;
    if (step.signal !== null || step.bareSignal !== null) {
      context.exercised();
      checkShown(step, context);
      if (step.signal === null) state.debts = [];
      else if (!joinsRecovery(step, context.laws))
        pay(state, step.signal, step.before.phase === 'open', ledger);
    }
    // A recovery that another path has begun repairs this one's losses too.
    else if (ledger.phase === 'fast' && step.before.phase !== 'fast')
      for (const debt of state.debts)
        if (debt.paidBy === null) Object.assign(debt, { kind: 'second-window', cause: 'next-window' });
    if (step.isEcho) checkEcho(step, context);
    if (step.givesBack && step.undone !== null && step.signal === null) reopen(state, step, context);
    if (state.debts.length > 0 && step.ack !== null) noteExcuses(state, step, context);
    for (const loss of step.losses)
      if (loss.fate === 'lost-to-congestion')
        noteLoss(state, hasTwin(loss, step) ? { ...loss, isHarmless: true } : loss, context);
    if (state.debts.length > 0 && step.ack !== null) callIn(state, context);
  },
});
