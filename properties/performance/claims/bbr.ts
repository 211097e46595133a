import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import { firstFlow, MEASURES, type Paper } from './claim.js';
import { alone, type SetUp } from './trials.js';

const PATH_US = 100_000;
const LOSSY: SetUp = { rate: '20Mbps', rtt: '100ms', loss: '1%', duration: '30s' };
const DEEP: SetUp = { rate: '10Mbps', rtt: '100ms', buffer: 1000, duration: '60s' };
const CUBIC = 'cubic+rack+prr';

const medianOverPath = (outcome: RunOutcome): number =>
  (firstFlow(outcome).rttUs.p50 ?? Number.NaN) / PATH_US;

export const bbr: Paper = {
  id: 'bbr',
  citation: 'Cardwell, Swett and Beshay, "BBR Congestion Control" (draft of 2026)',
  headline: {
    says: 'BBR keeps its throughput at up to 1% loss, with little queue',
    claims: ['random-loss', 'deep-buffer'],
  },
  claims: [
    {
      id: 'bbr/random-loss',
      where: 'section 3.1',
      says: "BBR's goodput over CUBIC's at 1% random loss, on 20 Mbps and 100 ms",
      kind: 'ratio',
      published: 3,
      bound: 'at-least',
      subject: alone('bbr', LOSSY, MEASURES.goodputMbps),
      baseline: alone(CUBIC, LOSSY, MEASURES.goodputMbps),
      assumed: [
        'The draft promises full throughput, and gives no figure. The bound of three times and the path are ours.',
      ],
    },
    {
      id: 'bbr/deep-buffer',
      where: 'section 3.1',
      says: "BBR's median round trip over the path's, behind a buffer of eight bandwidth-delay products",
      kind: 'figure',
      unit: 'x',
      published: 1.5,
      bound: 'at-most',
      subject: alone('bbr', DEEP, medianOverPath),
      baseline: alone(CUBIC, DEEP, medianOverPath),
      assumed: [
        'The draft promises low queuing delay, and gives no figure. The bound of 1.5 and the path are ours.',
      ],
    },
  ],
};
