import { formatSsthresh } from '../../../spec/units.js';
import { wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface Window {
  readonly cwnd: number;
  readonly ssthresh: number;
}

interface State {
  /** The window before the reduction that awaits its verdict, and how often the segment was resent. */
  saved: Window | null;
  copies: number;
  sentHigh: number;
  /** The window that an unconfirmed undo replaced. */
  replaced: Window | null;
  /** An echo has shown that undo to be right. */
  isConfirmed: boolean;
  hasResent: boolean;
  isOff: boolean;
}

function checkMarks(state: State, step: Readonly<Step>, context: PropertyContext): void {
  for (const { kind, left, event } of step.sends) {
    const isResent = kind === 'retransmission';
    if (isResent && left <= context.ledger.una) state.copies++;
    state.hasResent ||= isResent;
    if ((event.options?.xmit === true) === (isResent && !state.isOff)) continue;
    const message = `The ${kind} segment at ${wireSeq(context.ledger, left)} has the wrong Xmit flag.`;
    context.violation(
      'mismarked',
      state.isOff ? 'eifel-draft/5/false-echo' : 'eifel-draft/2.1.3/mark',
      message,
    );
  }
}

function checkVerdict(
  state: State,
  saved: Window,
  hasEcho: boolean,
  step: Readonly<Step>,
  context: PropertyContext,
): void {
  const { cwnd, ssthresh, mss, una } = context.ledger;
  const { before } = step;
  const half = Math.max(Math.floor(saved.cwnd / 2), 2 * mss);
  const owed =
    hasEcho || una > state.sentHigh || step.ack?.options?.ece
      ? undefined
      : [saved, { cwnd: Math.min(half, saved.cwnd), ssthresh: half }][state.copies - 1];
  context.exercised();
  state.saved = null;
  if (step.signal !== null) return;
  if (!hasEcho && una <= state.sentHigh && step.sends.some(({ isGoBack }) => isGoBack))
    context.violation('went-back', 'eifel-draft/3/resume', 'This ACK has no echo, yet the sender went back.');
  if (owed === undefined) {
    if (ssthresh !== before.ssthresh && !context.laws.ssthreshDrifts && !context.laws.defersSsthresh)
      context.violation(
        'undone',
        'eifel-draft/2.1.3/detect',
        `Nothing may be given back, yet ssthresh went to ${formatSsthresh(ssthresh)}.`,
      );
    return;
  }
  state.isConfirmed = false;
  state.replaced = { cwnd: Math.min(before.cwnd, before.ssthresh), ssthresh: before.ssthresh };
  if (
    (cwnd === owed.cwnd || before.max === una) &&
    (ssthresh === owed.ssthresh || context.laws.ssthreshDrifts)
  )
    return;
  const message = `This ACK has no echo, so cwnd should be ${owed.cwnd} and ssthresh ${formatSsthresh(owed.ssthresh)}, but they are ${cwnd} and ${formatSsthresh(ssthresh)}.`;
  context.violation(
    'not-restored',
    state.copies === 1 ? 'eifel-draft/3/once' : 'eifel-draft/3/twice',
    message,
  );
}

function checkConfirmed(
  state: State,
  replaced: Window,
  hasEcho: boolean,
  step: Readonly<Step>,
  context: PropertyContext,
): void {
  const { cwnd, ssthresh, una } = context.ledger;
  state.isConfirmed ||= hasEcho;
  if (una <= state.sentHigh && !hasEcho) return;
  if (una > state.sentHigh) state.replaced = null;
  if (step.signal !== null) return;
  if (
    state.isConfirmed &&
    step.bareSignal === null &&
    !context.laws.ssthreshDrifts &&
    ssthresh < step.before.ssthresh
  )
    context.violation(
      'taken-back',
      'eifel-draft/5/verify',
      'The echo confirmed the undo, yet it was taken back.',
    );
  if (
    !state.isConfirmed &&
    (cwnd > replaced.cwnd || (ssthresh !== replaced.ssthresh && !context.laws.ssthreshDrifts))
  )
    context.violation(
      'unconfirmed',
      'eifel-draft/5/verify',
      `No echo came, yet the undo stands: cwnd is ${cwnd}.`,
    );
}

export const undoFollowsFlag = defineProperty<State>({
  id: 'undo-follows-flag',
  says: 'Retransmissions alone carry Xmit. The window comes back if the next ACK has no echo, and goes again if none ever comes.',
  level: 'must',
  clauses: [
    'eifel-draft/2.1.3/mark',
    'eifel-draft/2.1.3/detect',
    'eifel-draft/3/resume',
    'eifel-draft/3/once',
    'eifel-draft/3/twice',
    'eifel-draft/3/more',
    'eifel-draft/5/verify',
    'eifel-draft/5/false-echo',
  ],
  needs: ['window'],
  start: () => ({
    saved: null,
    copies: 0,
    sentHigh: 0,
    replaced: null,
    isConfirmed: false,
    hasResent: false,
    isOff: false,
  }),
  step(state, step, context) {
    const { before } = step;
    const hasEcho = step.ack?.options?.xmitEcho === true;
    state.isOff ||= hasEcho && !state.hasResent;
    if (state.saved !== null && step.ackedBytes > 0) checkVerdict(state, state.saved, hasEcho, step, context);
    else if (state.replaced !== null && step.ack !== null)
      checkConfirmed(state, state.replaced, hasEcho, step, context);
    if (step.signal !== null && before.phase === 'open' && state.saved === null && !state.isOff) {
      const saved = { cwnd: before.cwnd, ssthresh: before.ssthresh };
      Object.assign(state, { saved, copies: 0, sentHigh: before.max, replaced: null });
    }
    checkMarks(state, step, context);
  },
});

export const flagNeedsAgreement = defineProperty({
  id: 'flag-needs-agreement',
  says: 'Where the handshake has not agreed on the flags, no segment carries Xmit.',
  level: 'must',
  clauses: ['eifel-draft/2.1.1/negotiate'],
  needs: [],
  start: () => ({}),
  step(_, step, context) {
    if (step.signal !== null) context.exercised();
    if (step.sends.some(({ event }) => event.options?.xmit === true))
      context.violation('marked', 'eifel-draft/2.1.1/negotiate', 'The peer has not agreed, yet Xmit is set.');
  },
});

export const flagEchoed = defineProperty({
  id: 'flag-echoed',
  says: 'The receiver answers a segment with Xmit at once and with Xmit-Echo, and sets that on no other ACK.',
  level: 'should',
  clauses: ['eifel-draft/2.1.2/echo'],
  needs: ['fates'],
  start: () => ({ markedIds: [] as number[], owedAtUs: null as number | null }),
  event(state, event, context) {
    if (event.type === 'send' && event.options?.xmit === true) state.markedIds.push(event.id);
    // A copy that the network made has no fate, and a liar's ACKs are not the receiver's.
    if (context.ledger.struck.some((fault) => fault === 'duplicate' || fault === 'lying-receiver')) return;
    if (state.owedAtUs !== null && event.timeUs > state.owedAtUs)
      context.violation(
        'late',
        'eifel-draft/2.1.2/echo',
        'A segment with Xmit was not acknowledged at once.',
      );
    if (event.type === 'fate' && state.markedIds.includes(event.id)) {
      state.markedIds = state.markedIds.filter((id) => id !== event.id);
      if (event.fate === 'delivered') state.owedAtUs = event.timeUs;
    } else if (event.type === 'reply') {
      const isOwed = state.owedAtUs !== null;
      if (isOwed) context.exercised();
      if ((event.options?.xmitEcho === true) !== isOwed)
        context.violation(
          'wrong-echo',
          'eifel-draft/2.1.2/echo',
          `The ACK for ${event.ack} ${isOwed ? 'lacks' : 'has'} Xmit-Echo.`,
        );
      state.owedAtUs = null;
    }
  },
});
