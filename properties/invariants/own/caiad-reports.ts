import { corruptedSeqOf } from '../../../spec/notices.js';
import { bytesWithin, covers, rangeAt } from '../../../spec/ranges.js';
import type { FateEvent, ReplyEvent } from '../../../spec/trace.js';
import { offsetOf, wireSeq } from '../ledger/pieces.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { type Fates, noFates, noteFate, noteReply } from './arrivals.js';

interface State {
  fates: Fates;
  /** Damaged sends that are not yet reported. */
  unreported: { readonly id: number; readonly left: number; readonly right: number }[];
}

function checkReport(state: State, reply: ReplyEvent, context: PropertyContext): void {
  const { ledger } = context;
  const named = corruptedSeqOf(reply);
  noteReply(state.fates, reply, ledger);
  if (named === undefined) return;
  const left = offsetOf(ledger, named);
  const damaged = rangeAt(state.fates.corrupted, left);
  context.exercised();
  state.unreported = state.unreported.filter((each) => left < each.left || left >= each.right);
  if (damaged === undefined)
    context.violation(
      'false-report',
      'caiad/3.1/corruption-option',
      `The segment at ${named} was not damaged.`,
    );
  const isHeld =
    damaged !== undefined && covers(state.fates.delivered, left, Math.min(damaged[1], left + ledger.mss));
  if (isHeld && !ledger.struck.includes('renege'))
    context.violation(
      'needless',
      'caiad/3.1/corruption-option',
      `The segment at ${named} had arrived whole before.`,
    );
}

/** Where packets keep their order, each that was sent before this one has arrived. */
function callIn(state: State, beforeId: number, context: PropertyContext): void {
  const { ledger } = context;
  const missed = state.unreported.find(({ id }) => id < beforeId);
  if (missed === undefined || ledger.struck.includes('reorder')) return;
  const message = `The segment at ${wireSeq(ledger, missed.left)} arrived damaged, and was not reported.`;
  context.violation('unreported', 'caiad/3.1/corruption-option', message);
}

function takeFate(state: State, event: FateEvent, context: PropertyContext): void {
  const { ledger } = context;
  const left = offsetOf(ledger, event.seq);
  const right = left + event.length;
  if (
    event.fate === 'corrupted' &&
    right <= ledger.edge &&
    bytesWithin(state.fates.delivered, left, right) === 0
  )
    state.unreported.push({ id: event.id, left, right });
  noteFate(state.fates, event, ledger);
  if (event.fate !== 'delivered' || state.unreported.length === 0) return;
  callIn(state, event.id, context);
  state.unreported = state.unreported.filter((each) => each.left < left || each.left >= right);
}

export const damageIsReported = defineProperty<State>({
  id: 'damage-is-reported',
  says: 'The receiver reports at once each damaged segment that it lacks, and no other.',
  level: 'must',
  clauses: ['caiad/3.1/corruption-option'],
  needs: ['fates'],
  start: () => ({ fates: noFates(), unreported: [] }),
  event(state, event, context) {
    if (event.type === 'reply') checkReport(state, event, context);
    else if (event.type === 'fate') takeFate(state, event, context);
  },
  end(state, complete, context) {
    if (complete) callIn(state, Number.POSITIVE_INFINITY, context);
  },
});
