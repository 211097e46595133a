import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import { MEASURES, type Paper, type Trial } from './claim.js';
import type { SetUp } from './trials.js';

const PATH_US = 1000;
/** 83 packets fill the path, so RFC 8257's K > RTT * C / 7 asks for 12. */
const PATH: SetUp = {
  rate: '1Gbps',
  rtt: '1ms',
  mss: 1460,
  buffer: 400,
  duration: '1500ms',
  warmup: '500ms',
};
const MARKING: SetUp = { ...PATH, markAbove: 13 };

const two = (profile: string, setUp: SetUp, measure: (outcome: RunOutcome) => number): Trial => ({
  experiment: { ...setUp, flows: [{ profile: `${profile}+sack-recovery`, count: 2 }] },
  measure,
});

const queueOverPath = ({ rttUs }: RunOutcome): number =>
  (100 * ((rttUs.p50 ?? Number.NaN) - PATH_US)) / PATH_US;

const ASSUMED =
  'The RFC promises high throughput and low latency, and gives no figure. The bound and the path are ours.';

export const dctcp: Paper = {
  id: 'dctcp',
  citation: 'Bensley, Thaler, Balasubramanian, Eggert and Judd, RFC 8257, "Data Center TCP" (2017)',
  headline: { says: 'DCTCP fills a link with a short queue', claims: ['utilization', 'queue'] },
  claims: [
    {
      id: 'dctcp/utilization',
      where: 'sections 1 and 3.1',
      says: "What two flows use of a link that marks above a seventh of the path, beside RFC 3168's halving",
      kind: 'figure',
      unit: '%',
      published: 95,
      bound: 'at-least',
      subject: two('dctcp', MARKING, MEASURES.utilizationPercent),
      baseline: two('ecn', MARKING, MEASURES.utilizationPercent),
      assumed: [ASSUMED],
    },
    {
      id: 'dctcp/queue',
      where: 'sections 1 and 3.1',
      says: 'What the queue of that link adds to the median round trip, beside Reno with no marks',
      kind: 'figure',
      unit: '%',
      published: 25,
      bound: 'at-most',
      subject: two('dctcp', MARKING, queueOverPath),
      baseline: two('reno-window', PATH, queueOverPath),
      assumed: [ASSUMED],
    },
  ],
};
