import { InputError } from '../../../spec/errors.js';
import type { FlowList } from './flow-list.js';
import type { Reading } from './packets.js';

const MOST_CAUSES = 3;

function skippedText({ skipped }: Reading): string {
  const causes = Object.entries(skipped)
    .sort(([, a], [, b]) => b - a)
    .slice(0, MOST_CAUSES)
    .map(([cause, packets]) => `${packets} ${cause}`)
    .join(', ');
  return `skipped: ${causes}${causes.includes('snap length') ? '; capture again with tcpdump -s 160' : ''}`;
}

/** Refuses a capture that gave no TCP or SCTP, unless it plainly holds none. `otherUdp` packets may be a tunnel's. */
export function refuseUndecoded(reading: Reading, taken: number, otherUdp: number): void {
  const { packets, undecoded, warnings } = reading;
  if (packets === 0)
    throw new InputError(
      warnings.length > 0 ? 'the file ends inside its first packet' : 'the capture holds no packets',
    );
  if (taken === 0 && (undecoded > 0 || otherUdp > packets / 2))
    throw new InputError(`no packet could be decoded as TCP or SCTP; ${skippedText(reading)}`);
}

/** Why finding no violation in the flows says too little, if it does. `isPicked`: only they were asked about. */
export function whyUnjudged(
  reading: Reading,
  { hasJudged, largestHeld: largest }: FlowList,
  isPicked: boolean,
): string | undefined {
  const { packets, undecoded } = reading;
  if (undecoded > packets / 2 && !isPicked)
    return `${undecoded} of ${packets} packets could not be decoded; ${skippedText(reading)}`;
  if (hasJudged) return undefined;
  if (largest === undefined || largest.segments === 0) return 'no flow carried data';
  // Every source shows enough for this property, so its reason is about the flow.
  const cause = largest.results.find(({ property }) => property === 'window-bounds')?.reason;
  return `no flow could be judged; in flow ${largest.id}, ${cause ?? "no property's premise arose"}`;
}
