import { BASE_LAWS, mergeLaws } from '../../../../spec/laws.js';
import { SCTP_PROPERTIES } from '../../../invariants/sctp/index.js';
import { CAPTURED_BACKOFF, Checklist } from '../checklist.js';
import type { Standard } from '../standard.js';

/** RTO.Max is often set as low as RTO.Min, so without a profile no backoff is asked for. */
const ANY_SCTP_SENDER: Standard = {
  id: 'any',
  laws: mergeLaws(BASE_LAWS, { transport: 'sctp' }),
  properties: SCTP_PROPERTIES,
  limits: [],
};

/** What can be judged of an SCTP flow in a capture. A profile of TCP says nothing about one. */
export function sctpChecklist(standard: Standard): Checklist {
  if (standard.laws.transport !== 'sctp') return Checklist.ofSctpCapture(ANY_SCTP_SENDER);
  // The floor is not asked for, since a capture cannot tell an early timeout from a freer fast retransmit.
  const laws = mergeLaws(standard.laws, { leastBackoff: CAPTURED_BACKOFF, minRtoUs: 0, samplesAnyAck: true });
  const properties = SCTP_PROPERTIES.map((each) =>
    each.id === 'timer-backoff' ? { ...each, needs: [] } : each,
  );
  return Checklist.ofSctpCapture({ ...standard, laws, properties });
}
