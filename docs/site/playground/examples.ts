import { TEXTBOOK } from '../textbook.js';
import type { Setup } from './address.js';
import { withProfile } from './edit.js';

/** A failure names both of its profiles. A situation names none, and suits any. */
export interface Example {
  readonly text: string;
  readonly other?: string;
}

const FAILURES: readonly Setup[] = [
  {
    text: `ackspec scenario 1
name A violation: a real loss is undone
profile quick-answer
rtt 2ms
write 17000
lose segment 17
# The queue inflates SRTT, so this
# flawed detector takes the last ACK
# for too quick to answer the copy.
# It is the manual's example machine:
# --load docs/examples/quick-answer.ts
`,
    other: 'eifel',
  },
  {
    text: `ackspec scenario 1
name A known limit: F-RTO undoes a loss
profile f-rto
write 5000
lose segment 1
# The retransmission overtakes this:
delay segment 2 by 1.1s
`,
    other: 'eifel',
  },
];

export const EXAMPLES: readonly Example[] = [...FAILURES, ...TEXTBOOK.map((text) => ({ text }))];

export const FIRST_PROFILE = 'f-rto';

/** What a link with no setup shows. */
export const FIRST_SETUP: Setup = {
  text: withProfile(TEXTBOOK[0] as string, FIRST_PROFILE),
  other: 'newreno',
};
