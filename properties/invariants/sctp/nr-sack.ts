import { addRange, bytesWithin, covers, dropBefore, type Ranges, without } from '../../../spec/ranges.js';
import { sackEntries } from '../../../spec/sctp.js';
import { seqAdd } from '../../../spec/sequence.js';
import type { ReplyEvent } from '../../../spec/trace.js';
import { formatCount } from '../../../spec/units.js';
import { wireSeq } from '../ledger/pieces.js';
import { defineSctpProperty, type SctpContext } from './property.js';

export const freedNeverNeeded = defineSctpProperty({
  id: 'freed-never-needed',
  says: 'An SCTP sender frees a chunk just when the cumulative ack or an NR block has passed it, and never needs it again.',
  level: 'must',
  clauses: ['rfc9260/7.1/keep', 'nr-sack/6.2/free', 'nr-sack/1/guarantee'],
  needs: ['window'],
  start: () => ({}),
  step(_, { sends }, context) {
    const { ledger, association } = context;
    const { nonRenegable, view } = association;
    const freed = sends.find(({ left, right }) => covers(nonRenegable, left, right));
    if (freed !== undefined)
      context.violation(
        'resent',
        'nr-sack/6.2/free',
        `TSN ${wireSeq(ledger, freed.left)} was resent after an NR block had reported it.`,
      );
    const needed = ledger.max - ledger.una - bytesWithin(nonRenegable, ledger.una, ledger.max);
    if (ledger.sackedBytes > 0) context.exercised();
    if (view === undefined || view.queuedBytes === needed) return;
    const message = `The peer may still need ${formatCount(needed, 'byte')}, and the sender keeps ${view.queuedBytes}.`;
    if (view.queuedBytes < needed) context.violation('too-soon', 'rfc9260/7.1/keep', message);
    else context.violation('kept', 'nr-sack/6.2/free', message);
  },
});

interface State {
  /** Above the cumulative ack: what NR blocks have reported, and what has been delivered. */
  readonly promised: Ranges;
  readonly delivered: Ranges;
}

function checkPolicy({ delivered }: State, { sack, nonRenegable }: ReplyEvent, context: SctpContext): void {
  const { nrPolicy } = context.laws;
  const blocks = nonRenegable?.blocks ?? [];
  const due = nrPolicy === 'all' ? sack : nrPolicy === 'deliverable' ? delivered : [];
  const [wrong] = [...without(due, blocks), ...without(blocks, due)];
  if (wrong === undefined && nonRenegable?.isAll === (nrPolicy === 'all')) return;
  const message = `The NR blocks or the A bit are not those of the policy "${nrPolicy}"${wrong ? `, at TSN ${wrong[0]}` : ''}.`;
  context.violation('policy', nrPolicy === 'all' ? 'nr-sack/6.1/case-3' : 'nr-sack/6.1/case-2', message);
}

function checkReply(state: State, reply: ReplyEvent, context: SctpContext): void {
  const { ack, sack, nonRenegable } = reply;
  const { nrSack } = context.association.opening;
  if (nrSack && nonRenegable === undefined)
    context.violation(
      'mixture',
      'nr-sack/3/no-mixture',
      'NR-SACKs were agreed on, and this is a plain SACK.',
    );
  if (nonRenegable === undefined) return;
  if (!nrSack)
    context.violation('unagreed', 'nr-sack/3/agree', 'This is an NR-SACK, and they were not agreed on.');
  context.exercised();
  dropBefore(state.promised, ack);
  dropBefore(state.delivered, ack);
  const isCut = sack.length + nonRenegable.blocks.length >= sackEntries(context.ledger.mss);
  const [broken] = isCut ? [] : without(state.promised, sack);
  if (broken !== undefined)
    context.violation(
      'reneged',
      'nr-sack/1/guarantee',
      `TSN ${broken[0]} was in an NR block, and is no longer reported.`,
    );
  if (!isCut) checkPolicy(state, reply, context);
  for (const block of nonRenegable.blocks) addRange(state.promised, ...block);
}

export const nrNeverReneged = defineSctpProperty<State>({
  id: 'nr-never-reneged',
  says: 'NR-SACKs are used just when agreed on, report what the policy answers for, and are never reneged on.',
  level: 'must',
  clauses: [
    'nr-sack/1/guarantee',
    'nr-sack/3/agree',
    'nr-sack/3/no-mixture',
    'nr-sack/6.1/case-2',
    'nr-sack/6.1/case-3',
  ],
  needs: ['fates'],
  start: () => ({ promised: [], delivered: [] }),
  event(state, event, context) {
    if (event.type === 'reply') checkReply(state, event, context);
    else if (event.type === 'deliver') addRange(state.delivered, event.chunk.tsn, seqAdd(event.chunk.tsn, 1));
  },
});
