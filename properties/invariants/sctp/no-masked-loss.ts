import { halvedCwndBytes } from '../../../spec/sctp.js';
import { formatSsthresh } from '../../../spec/units.js';
import { type Chunk, isNeeded, outstanding, pathOf, type Reduction } from './ledger/ledger.js';
import { defineSctpProperty, pathName, type SctpCourt } from './property.js';

/** The ways in which a loss comes to be repaired with no reduction standing. */
const UNPAID = {
  unanswered: 'was repaired with no reduction',
  'in-recovery': 'came to light in Fast Recovery, and was repaired with no reduction for it',
  undone: 'was repaired, but the only reduction in its flight was undone',
  'lost-retransmission': 'hit a needless retransmission; with the undo, nothing answers it',
};

interface State {
  /** The congestion losses that this episode has repaired, and that its undo would mask. */
  debts: {
    readonly tsn: number;
    readonly path: number;
    readonly kind: 'undone' | 'false-undo' | 'bundled';
  }[];
  /** Its retransmissions of chunks that were not lost. */
  needless: Chunk[];
  isFirstPacket: boolean;
}

function report(kind: keyof typeof UNPAID, tsn: number, court: SctpCourt): void {
  court.violation(kind, 'rfc9260/7.2/no-more-aggressive', `The loss of TSN ${tsn} ${UNPAID[kind]}.`);
}

function checkDepth({ kind, path, change }: Reduction, court: SctpCourt): void {
  const { association } = court;
  const { pmdcs } = association;
  const ssthresh = halvedCwndBytes(change?.fromCwnd ?? path.cwnd, pmdcs);
  const cwnd = kind === 'fast' ? ssthresh : pmdcs;
  const now = change ?? path;
  if (now.cwnd <= cwnd && now.ssthresh <= ssthresh) return;
  court.violation(
    now.cwnd > cwnd && kind === 'timeout' ? 'no-loss-window' : 'too-shallow',
    kind === 'fast' ? 'rfc9260/7.2.4/2' : 'rfc9260/6.3.3/E1',
    `This loss leaves ${pathName(association, path.index)} at most cwnd ${cwnd} and ssthresh ${formatSsthresh(ssthresh)}, ` +
      `but they are ${now.cwnd} and ${formatSsthresh(now.ssthresh)}.`,
  );
}

export const noMaskedLoss = defineSctpProperty<State>({
  id: 'no-masked-loss',
  says: 'Each flight with a congestion loss is followed by a reduction on its path, and that stands.',
  level: 'must',
  clauses: ['rfc9260/7.2/no-more-aggressive', 'rfc9260/7.2.3/halve', 'rfc9260/7.2.4/2', 'rfc9260/6.3.3/E1'],
  needs: ['window'],
  start: () => ({ debts: [], needless: [], isFirstPacket: false }),
  on: {
    reduction(state, reduction, court) {
      court.exercised();
      checkDepth(reduction, court);
      if (court.association.phase === 'open')
        Object.assign(state, { debts: [], needless: [], isFirstPacket: true });
    },
    departure(state, { resent }, court) {
      const { association } = court;
      for (const chunk of resent) {
        const { tsn } = chunk.data;
        if (!isNeeded(chunk)) state.needless.push(chunk);
        if (!isNeeded(chunk) || !chunk.isLostToCongestion || chunk.mark === 'probe') continue;
        if (chunk.sendId > pathOf(association, chunk).reducedAfterId)
          report(chunk.mark === 'fast' ? 'in-recovery' : 'unanswered', tsn, court);
        const kind = !state.isFirstPacket ? 'undone' : chunk === resent[0] ? 'false-undo' : 'bundled';
        // Once it is resent again, the packet that it shared no longer speaks for it.
        state.debts = state.debts.filter((debt) => debt.tsn !== tsn || debt.kind !== 'bundled');
        state.debts.push({ tsn, path: chunk.path, kind });
      }
      if (resent.length > 0) state.isFirstPacket = false;
    },
    undo(state, { path }, court) {
      const debt = state.debts.find((each) => each.path === path);
      const waiting = outstanding(court.association);
      const unseen = state.needless.find(
        (chunk) => chunk.isLostToCongestion && chunk.path === path && !waiting.includes(chunk),
      );
      // The loss of a chunk of the first retransmission makes a false undo, and is reported as one.
      if (debt?.kind === 'undone') report(debt.kind, debt.tsn, court);
      else if (debt === undefined && unseen !== undefined)
        report('lost-retransmission', unseen.data.tsn, court);
    },
  },
});
