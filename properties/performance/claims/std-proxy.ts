import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import { type Claim, firstFlow, MEASURES, type Paper } from './claim.js';
import { constant } from './trials.js';

const MSS = 1460;
const SEGMENTS = Math.ceil(10_000_000 / MSS);

/** Section V. The proxy stands before the base station, whose queue loses nothing. */
function download(profile: string, kbps: number, windowKb: number): Experiment {
  const spikes = { gap: ['20s', '40s'] as [string, string], length: ['3s', '15s'] as [string, string] };
  return {
    flows: [{ profile, size: SEGMENTS * MSS }],
    rate: '10Mbps',
    rtt: '100ms',
    mss: MSS,
    buffer: 1000,
    receiveWindow: Math.floor((windowKb * 1024) / MSS),
    duration: '10000s',
    forward: [
      { type: 'bottleneck', gateway: 'none' },
      { type: 'link', rate: `${kbps}kbps`, delay: '100ms', buffer: 1000, spikes },
    ],
    reverse: [{ type: 'delay', mean: '100ms' }],
  };
}

/** What the paper calls goodput: the data needed over the data that crossed the wireless link. */
function efficiency(outcome: RunOutcome): number {
  return SEGMENTS / (SEGMENTS + firstFlow(outcome).duplicates);
}

/** Figures 8 and 9: the highest rate at which the proxy keeps up, for each window. */
const LINKS = [
  { kbps: 70, windowKb: 8 },
  { kbps: 200, windowKb: 64 },
];

function shareOfGain(what: string, measure: (outcome: RunOutcome) => number): Claim {
  const percentOn = (kbps: number, windowKb: number, seed: number): number => {
    const of = (profile: string): number => measure(simulate({ ...download(profile, kbps, windowKb), seed }));
    const plain = of('reno');
    const gainOfFRto = of('f-rto+reno') - plain;
    return gainOfFRto > 0 ? (100 * (of('std-proxy') - plain)) / gainOfFRto : Number.NaN;
  };
  return {
    id: `std-proxy/${what}-gain`,
    where: 'Figures 8 and 9',
    says: `The ${what} that the proxy adds to Reno's, as a share of what F-RTO adds: the lesser of 70 kb/s with a window of 8 KB and 200 kb/s with 64 KB`,
    kind: 'figure',
    unit: '%',
    published: 100,
    subject: {
      run: (seed) => Math.min(...LINKS.map(({ kbps, windowKb }) => percentOn(kbps, windowKb, seed))),
    },
    baseline: constant(0),
    assumed: [
      'The figure of the set-up is lost: the round trip is 300 ms, of which 200 ms on the wireless link.',
      'Every segment is acknowledged.',
      'F-RTO has the response of RFC 4015; the paper halves the window instead.',
    ],
  };
}

export const stdProxy: Paper = {
  id: 'std-proxy',
  citation:
    'Kim and Cho, "Considering Spurious Timeout in Proxy for Improving TCP Performance in Wireless Networks"',
  headline: {
    says: 'On a slow link the proxy gains as much throughput and efficiency as F-RTO does',
    claims: ['throughput-gain', 'efficiency-gain'],
  },
  leftOut: [
    {
      names: /^(efficiency|throughput)-\d+kb/,
      why: "Reno comes near F-RTO's figures with no proxy, so `std-proxy/throughput-gain` and `std-proxy/efficiency-gain` compare the gains.",
    },
  ],
  claims: [shareOfGain('throughput', MEASURES.transferKbps), shareOfGain('efficiency', efficiency)],
};
