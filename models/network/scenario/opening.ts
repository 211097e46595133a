import type { PeerOption, Scenario } from '../../../spec/scenario/scenario.js';
import type { AssociationOpening, Transport } from '../../../spec/sctp.js';
import type { Knowledge, OpenEvent } from '../../../spec/trace.js';
import type { ReceiverSettings } from '../../host/receiver-world.js';

/** The receiver that a scenario describes, given what it offers. */
export function receiverSettingsOf(scenario: Scenario, options: readonly PeerOption[]): ReceiverSettings {
  const { seq, mss, window, tsval, ackDelayUs, echoDuplicates, rttUs } = scenario;
  const dsack = options.includes('dsack');
  const sack = dsack || options.includes('sack');
  const timestamps = options.includes('timestamps');
  const ecn = options.includes('ecn');
  return { seq, mss, window, sack, dsack, timestamps, ecn, tsval, ackDelayUs, echoDuplicates, rttUs };
}

/** The first event of a scenario's trace. */
export function openingOf(
  { seq, mss, window, sack, timestamps, ecn }: ReceiverSettings,
  knows: readonly Knowledge[] = ['writes', 'timers', 'window', 'fates'],
  tickUs?: number,
): OpenEvent {
  return {
    type: 'open',
    timeUs: 0,
    seq,
    mss,
    window,
    sack,
    timestamps,
    ecn: ecn || undefined,
    knows,
    tickUs,
  };
}

/** What a scenario opens beyond a TCP connection, if it is one of SCTP. */
export function associationOf(
  { paths, messageBytes, mss }: Scenario,
  options: readonly PeerOption[],
  transport: Transport,
): AssociationOpening | undefined {
  if (transport === 'tcp') return undefined;
  return { paths, messageBytes: messageBytes ?? mss, nrSack: options.includes('nr-sack') };
}
