import { formatSsthresh } from '../../../spec/units.js';
import { isNeeded } from './ledger/ledger.js';
import { defineSctpProperty, pathName } from './property.js';

interface State {
  /** Of the episode's first retransmission: its first TSN, and those of its chunks that were really lost and rest on it. */
  firstTsn: number | null;
  needed: number[];
}

export const noFalseUndo = defineSctpProperty<State>({
  id: 'no-false-undo',
  says: 'A reduction is undone only if what it took for lost had reached the receiver without the retransmission.',
  level: 'must',
  clauses: ['rfc9260/7.2/no-more-aggressive', 'sctp-eifel/4/3'],
  needs: ['window', 'fates'],
  start: () => ({ firstTsn: null, needed: [] }),
  on: {
    reduction(state, _, { association }) {
      if (association.phase === 'open') state.firstTsn = null;
    },
    departure(state, { event, resent, isForced }, court) {
      const isResent = (tsn: number): boolean => resent.some(({ data }) => data.tsn === tsn);
      if (resent.length > 0)
        state.needed = state.needed.filter((tsn) => tsn === state.firstTsn || !isResent(tsn));
      if (!isForced || state.firstTsn !== null) return;
      state.firstTsn = event.seq;
      state.needed = resent.filter(isNeeded).map(({ data }) => data.tsn);
      if (state.needed.length > 0) court.exercised();
    },
    undo({ firstTsn, needed: [tsn] }, { fromCwnd, cwnd, ssthresh }, court) {
      court.exercised();
      if (tsn === undefined) return;
      const undone = `the reduction was undone: cwnd went from ${fromCwnd} to ${cwnd}, and ssthresh to ${formatSsthresh(ssthresh)}.`;
      if (tsn === firstTsn)
        court.violation(
          'genuine-loss',
          'rfc9260/7.2/no-more-aggressive',
          `TSN ${tsn} was really lost, yet ${undone}`,
        );
      else
        court.violation(
          'bundled',
          'sctp-eifel/4/3',
          `TSN ${tsn} was really lost, and resent in one packet with TSN ${firstTsn}, yet ${undone}`,
        );
    },
  },
});

export const undoBounded = defineSctpProperty({
  id: 'undo-bounded',
  says: "An undo gives back no more than its response's source allows, once, and on the path that it was taken from.",
  level: 'must',
  clauses: ['sctp-eifel/5/save', 'sctp-eifel/5/restore'],
  needs: ['window'],
  applies: (laws) => laws.undo.length > 0,
  start: () => ({}),
  on: {
    undo(_, change, court) {
      const { association } = court;
      const { episode, lastAckedBytes, initialCwnd, paths } = association;
      const went = `went to ${change.cwnd} and ${formatSsthresh(change.ssthresh)}`;
      court.exercised();
      if (episode === null || episode.isUndone || episode.path !== change.path) {
        const message = `cwnd and ssthresh of ${pathName(association, change.path)} ${went}, with no reduction to take back.`;
        court.violation('nothing-taken', 'sctp-eifel/5/restore', message);
        return;
      }
      const cwnd = (paths[change.path]?.flight ?? 0) + Math.min(lastAckedBytes, initialCwnd);
      if (change.cwnd <= cwnd && change.ssthresh <= episode.pipePrev) return;
      const message = `The undo may go to cwnd ${cwnd} and ssthresh ${formatSsthresh(episode.pipePrev)}, but ${went}.`;
      court.violation('too-much', 'sctp-eifel/5/restore', message);
    },
  },
});
