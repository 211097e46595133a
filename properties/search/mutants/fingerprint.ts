import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { play, type Subject } from '../trial.js';

const NONE: readonly number[] = [];

/** What an event of SCTP holds beyond one of TCP. */
function sctpValues(event: TraceEvent): readonly number[] {
  if (event.type === 'window' && event.association !== undefined) {
    const { paths, changes, queuedBytes } = event.association;
    return [queuedBytes, changes.length, ...paths.flatMap(({ cwnd, ssthresh }) => [cwnd, ssthresh])];
  }
  if (event.path === undefined) return NONE;
  if (event.type === 'send') return [event.path, event.tsval ?? -1];
  if (event.type !== 'reply') return NONE;
  const { duplicates = NONE, nonRenegable } = event;
  return [...duplicates, Number(nonRenegable?.isAll ?? -1), ...(nonRenegable?.blocks.flat() ?? NONE)];
}

/**
 * A hash of a run's packets and windows, which costs far less than a judge. A TCP segment's timestamp
 * counts only where it is echoed, and an SCTP packet's chunks only by their first TSN and their bytes.
 */
export function fingerprintOf(subject: Subject, scenario: Scenario): number {
  let hash = 0;
  function mix(value: number): void {
    hash = Math.imul(hash ^ value, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  function take(event: TraceEvent): void {
    mix(event.timeUs + event.type.length);
    if (event.type === 'window') {
      mix(event.cwnd);
      mix(event.ssthresh);
    } else if (event.type === 'send') {
      mix(event.seq);
      mix(event.length);
    } else if (event.type === 'reply' || event.type === 'ack') {
      mix(event.ack);
      mix(event.window);
      mix(event.tsecr ?? -1);
      for (const block of event.sack) for (const edge of Object.values(block)) mix(edge);
    }
    for (const value of sctpValues(event)) mix(value);
    if ('options' in event && event.options !== undefined)
      for (const byte of JSON.stringify(event.options)) mix(byte.charCodeAt(0));
  }
  if (play(subject, scenario, take) !== undefined) mix(-1);
  return hash;
}
