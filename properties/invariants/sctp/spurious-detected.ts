import type { Citation } from '../../../spec/clauses/index.js';
import { seqBefore } from '../../../spec/sequence.js';
import type { AckEvent } from '../../../spec/trace.js';
import { formatSsthresh } from '../../../spec/units.js';
import { offsetOf } from './ledger/ledger.js';
import { defineSctpProperty, type SctpCourt } from './property.js';

interface State {
  /** Eifel's test, until it has decided. `highest` is -1 before the first retransmission. */
  cover: { tsval: number | undefined; highest: number; hasSack: boolean } | null;
  everResent: Set<number>;
  /** By offset since the episode's `una`: how often a chunk was resent. */
  resends: Map<number, number>;
  /** Those of them that await a duplicate report, and whether reports can still undo this episode. */
  unreported: Set<number>;
  isCollecting: boolean;
  hasSeenNetworkCopy: boolean;
  /** The clause by which this turn's SACK shows the episode needless. */
  due: Citation | null;
}

function byCover(state: State, sack: AckEvent, { association, laws }: SctpCourt): Citation | null {
  const { cover } = state;
  if (cover === null || cover.highest < 0) return null;
  const usesBit = laws.sctpDetection.includes('bit');
  const hasBit = usesBit && sack.options?.xmitEcho === true;
  if (!hasBit && association.una <= (laws.awaitsCoverAck ? cover.highest : association.unaBefore)) {
    cover.hasSack = true;
    return null;
  }
  state.cover = null;
  if (usesBit) return hasBit ? null : 'sctp-eifel/4/6';
  const isOlder = sack.tsecr !== undefined && cover.tsval !== undefined && seqBefore(sack.tsecr, cover.tsval);
  const reportsHighest = sack.duplicates?.some((tsn) => offsetOf(association, tsn) === cover.highest);
  const acksWereLost = association.episode?.kind === 'timeout' && !cover.hasSack && reportsHighest;
  return isOlder && !acksWereLost ? 'sctp-eifel/4/6' : null;
}

function byReports(state: State, { duplicates = [] }: AckEvent, { association }: SctpCourt): Citation | null {
  if (duplicates.length === 0) return null;
  const { episode, hadGapsBefore, unaBefore } = association;
  const offsets = duplicates
    .map((tsn) => offsetOf(association, tsn))
    .filter((at) => at >= (episode?.una ?? 0) || !state.everResent.has(at));
  state.hasSeenNetworkCopy ||= offsets.some((at) => !state.resends.has(at));
  const isAmbiguous = (at: number): boolean =>
    state.resends.get(at) !== 1 || (at === unaBefore && !hadGapsBefore);
  if (state.hasSeenNetworkCopy || offsets.some(isAmbiguous)) state.isCollecting = false;
  if (!state.isCollecting || offsets.length === 0) return null;
  for (const at of offsets) state.unreported.delete(at);
  state.isCollecting = state.unreported.size > 0;
  return state.isCollecting ? null : 'rfc3708/3/B.1';
}

function beginEpisode(state: State, { association, laws }: SctpCourt): void {
  const { sctpDetection } = laws;
  const usesCover = sctpDetection.includes('echo') || sctpDetection.includes('bit');
  state.cover = usesCover ? { tsval: undefined, highest: -1, hasSack: false } : null;
  for (const known of [state.resends, state.unreported])
    for (const at of known.keys()) if (at < association.una) known.delete(at);
  state.isCollecting = sctpDetection.includes('duplicates');
}

export const spuriousDetected = defineSctpProperty<State>({
  id: 'spurious-detected',
  says: 'A recovery is undone when the SACKs show it needless by the test of its detector, and only then.',
  level: 'must',
  clauses: [
    'sctp-eifel/4/6',
    'sctp-eifel/4/bit-a',
    'sctp-eifel/4/timestamps',
    'sctp-eifel/5/restore',
    'rfc3708/3/B.1',
  ],
  needs: ['window', 'fates'],
  applies: (laws) => laws.sctpDetection.length > 0,
  start: () => ({
    cover: null,
    everResent: new Set(),
    resends: new Map(),
    unreported: new Set(),
    isCollecting: false,
    hasSeenNetworkCopy: false,
    due: null,
  }),
  on: {
    reduction(state, _, court) {
      if (court.association.phase === 'open') beginEpisode(state, court);
    },
    departure(state, { event, resent }, court) {
      const { association, laws, ledger } = court;
      const { sctpDetection } = laws;
      if (sctpDetection.includes('echo') && ledger.timestamps && event.tsval === undefined)
        court.violation('unmarked', 'sctp-eifel/4/timestamps', `TSN ${event.seq} left with no timestamp.`);
      if (resent.length === 0 || sctpDetection.length === 0) return;
      if (sctpDetection.includes('bit') && event.options?.xmit !== true)
        court.violation(
          'unmarked',
          'sctp-eifel/4/bit-a',
          `TSN ${event.seq} was resent without the retransmit bit.`,
        );
      if (state.cover?.highest === -1) {
        state.cover.tsval = event.tsval;
        if (offsetOf(association, event.seq) !== association.una) state.cover = null;
      }
      for (const { data } of resent) {
        const at = offsetOf(association, data.tsn);
        if (sctpDetection.includes('duplicates')) state.everResent.add(at);
        if (!state.resends.has(at)) state.unreported.add(at);
        state.resends.set(at, (state.resends.get(at) ?? 0) + 1);
        if (state.cover !== null) state.cover.highest = Math.max(state.cover.highest, at);
      }
    },
    sack(state, _, court) {
      const { sack, episode } = court.association;
      if (sack === null || court.laws.sctpDetection.length === 0) return;
      const early = byCover(state, sack, court);
      const late = byReports(state, sack, court);
      state.due = episode?.isUndone ? null : (early ?? late);
      // rfc4015/3.1/9-ece
      if (state.due !== null && sack.options?.ece)
        Object.assign(state, { due: null, cover: null, isCollecting: false });
    },
    undo(state, { path, cwnd, ssthresh }, court) {
      const { episode, paths } = court.association;
      const flight = paths[path]?.flight ?? 0;
      court.exercised();
      if (state.due === null)
        court.violation(
          'unfounded',
          'sctp-eifel/4/6',
          'The reduction was undone, but no SACK had shown it needless.',
        );
      else if (cwnd < flight || ssthresh < (episode?.pipePrev ?? 0)) {
        const message = `cwnd should be back at ${flight} and ssthresh at ${formatSsthresh(episode?.pipePrev ?? 0)}, but they are ${cwnd} and ${formatSsthresh(ssthresh)}.`;
        court.violation('not-restored', 'sctp-eifel/5/restore', message);
      }
      state.due = null;
    },
    settled(state, _, court) {
      if (state.due === null) return;
      court.violation(
        'not-restored',
        state.due,
        'This SACK shows that the recovery was needless, yet nothing was undone.',
      );
      state.due = null;
    },
  },
});
