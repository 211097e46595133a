import type { Result } from '../../../spec/result.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Findings } from './diagnosis/diagnosis.js';
import type { FlowReport, Vantage } from './report.js';

/** What a flow is called. */
export type FlowNames = Pick<FlowReport, 'id' | 'sender' | 'receiver' | 'vlans'>;

/** Why a flow that was captured elsewhere than at its sender is not judged. */
export const ELSEWHERE = {
  receiver: 'captured at the receiver, which does not show what the sender saw',
  between: 'captured along the path, which does not show what the sender saw',
  unknown: 'the capture does not show that it was taken at the sender',
};

/** What a flow's transport and its judge add to the diagnosis. */
export interface Circumstances {
  readonly firstFrame: number;
  readonly vantage: Vantage;
  readonly repeatedSyns: number;
  readonly notes: readonly string[];
  readonly results: readonly Result[];
}

const NONE: readonly never[] = [];
/** Most flows have none, and a report can hold millions. */
const shared = <Item>(list: readonly Item[]): readonly Item[] => (list.length === 0 ? NONE : list);

/** Written out in full, so that every report has one compact shape. */
export function flowReport(names: FlowNames, found: Findings, circumstances: Circumstances): FlowReport {
  const { timing, bytes, retransmissions } = found;
  const { durationUs, timeUs } = timing;
  let [sentBytes, lostBytes] = [bytes, 0];
  for (const { length, outcome } of retransmissions) {
    sentBytes += length;
    if (outcome !== 'spurious') lostBytes += length;
  }
  return {
    id: names.id,
    sender: names.sender,
    receiver: names.receiver,
    vlans: names.vlans,
    firstFrame: circumstances.firstFrame,
    vantage: circumstances.vantage,
    segments: found.segments,
    bytes,
    minRttUs: found.minRttUs,
    rttUs: found.rttUs,
    startUs: timing.startUs,
    durationUs,
    timeUs,
    limitedBy: timing.limitedBy,
    longestWait: timing.longestWait,
    longestReceiverWait: timing.longestReceiverWait,
    lostUs: timeUs.recovery,
    reducedWindowUs: timing.reducedWindowUs,
    closedWindowUs: timing.closedWindowUs,
    limitingWindowBytes: timing.limitingWindowBytes,
    mostFlightBytes: found.mostFlightBytes,
    repeatedSyns: circumstances.repeatedSyns,
    goodputBps: durationUs === 0 ? 0 : Math.round((8 * found.ackedBytes * SECOND_US) / durationUs),
    lossRate: lostBytes === 0 ? 0 : lostBytes / sentBytes,
    notes: shared(circumstances.notes),
    results: circumstances.results,
    retransmissions: shared(retransmissions),
    episodes: shared(found.episodes),
  };
}
