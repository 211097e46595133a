import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import { mean, type RunOutcome, type StreamOutcome } from '../../../spec/experiment/outcome.js';
import { type Claim, firstFlow, MEASURES, type Paper, type Trial } from './claim.js';
import type { SetUp } from './trials.js';
import { changing, type Variant, varied } from './variants.js';

const MSS = 1000;
const DOWNLOAD_SEGMENTS = 1000;

/** Section V. The router decides as a packet reaches the head of its queue. */
function gprs(buffer: number): SetUp {
  const spikes = { gap: '30s', length: ['7s', '10s'] as [string, string] };
  return {
    rate: '100Mbps',
    rtt: '20ms',
    mss: MSS,
    receiveWindow: 50,
    ackDelay: '200ms',
    buffer: 100,
    forward: [
      { type: 'bottleneck', gateway: 'none' },
      { type: 'link', rate: '30kbps', delay: '300ms', buffer, gateway: 'head', spikes },
    ],
    reverse: [{ type: 'link', rate: '10kbps', delay: '300ms', buffer: 100, gateway: 'none', spikes }],
  };
}

const ASSUMED = [
  'The figure of the set-up is lost: the link has the 30 kb/s of the measurement in section I, 10 kb/s back, and 300 ms each way.',
  'A spike stops both directions, and the next begins 30 s after its end.',
];

type StreamSettings = NonNullable<Experiment['streams']>[number];

function streaming(stream: StreamSettings, measure: (counts: StreamOutcome) => number): Trial {
  return {
    // An experiment has at least one flow, so a single byte stands in for none.
    experiment: {
      ...gprs(50),
      flows: [{ profile: 'newreno', size: 1 }],
      streams: [stream],
      duration: '1000s',
    },
    measure: ({ streams }) => measure(streams[0] as StreamOutcome),
  };
}

const CONSTANT: StreamSettings = { rate: '25kbps', lifetime: '5s' };
const STREAM_ASSUMED = [...ASSUMED, 'A lifetime of 5 s, and a buffer of 50 packets.'];

function constantRate(name: string, says: string, published: number, count: 'inTime' | 'stale'): Claim {
  const percent = (counts: StreamOutcome): number => (100 * counts[count]) / counts.sent;
  return {
    id: `lpd/constant-rate-${name}`,
    where: 'section V.A',
    says: `The share of a 25 kb/s stream that arrives ${says}, with LPD`,
    kind: 'figure',
    unit: '%',
    published,
    subject: streaming({ ...CONSTANT, gateway: 'lpd' }, percent),
    baseline: streaming(CONSTANT, percent),
    assumed: STREAM_ASSUMED,
  };
}

const IN_TIME = constantRate('in-time', 'in time', 85, 'inTime');

function atLinkRate(kbps: number): Variant {
  const changed = changing(IN_TIME, ({ forward = [] }) => ({
    forward: forward.map((part) => (part.type === 'link' ? { ...part, rate: `${kbps}kbps` } : part)),
  }));
  return [`${kbps}kbps`, `The link has ${kbps} kb/s.`, changed];
}

function withLifetime(seconds: number): Variant {
  const changed = changing(IN_TIME, ({ streams = [] }) => ({
    streams: streams.map((stream) => ({ ...stream, lifetime: `${seconds}s` })),
  }));
  return [`lifetime-${seconds}s`, `The lifetime is ${seconds} s.`, changed];
}

const TFRC: StreamSettings = { rate: '30kbps', tfrc: true, lifetime: '5s' };

const PLAIN = 'sack-recovery';

const BUFFERS = [5, 10, 20, 50];

/** Figure 10: a download at each size of buffer, and what `pick` makes of them. */
function download(
  profile: string,
  measure: (outcome: RunOutcome) => number,
  pick = (all: number[]): number => Math.max(...all),
): Trial {
  const flows = [
    { profile: `${profile}+limited-transmit+rto[initialRtoUs=3000000]`, size: DOWNLOAD_SEGMENTS * MSS },
  ];
  const at = (buffer: number, seed: number): number =>
    measure(simulate({ ...gprs(buffer), flows, duration: '3000s', seed }));
  return { run: (seed) => pick(BUFFERS.map((buffer) => at(buffer, seed))) };
}

function duplicatePercent(outcome: RunOutcome): number {
  const { duplicates } = firstFlow(outcome);
  return (100 * duplicates) / (duplicates + DOWNLOAD_SEGMENTS);
}

const TCP_ASSUMED = [
  ...ASSUMED,
  'A download of 1 MB, with buffers of 5, 10, 20 and 50 packets. Duplicates are the most of those, and times their mean.',
  "The first RTO is RFC 2988's 3 s, as the paper's timer follows that RFC.",
];

export const lpd: Paper = {
  id: 'lpd',
  citation:
    'Gurtov and Ludwig, "Lifetime Packet Discard for Efficient Real-Time Transport over Cellular Links" (2003)',
  headline: {
    says: 'With Lifetime Packet Discard most of a stream arrives in time, and none of it stale',
    claims: ['constant-rate-in-time', 'constant-rate-stale'],
  },
  claims: [
    ...varied(IN_TIME, ...[28, 40].map(atLinkRate), ...[2, 10].map(withLifetime)),
    { ...constantRate('stale', 'stale', 0, 'stale'), bound: 'at-most' },
    {
      id: 'lpd/drop-tail-duplicates',
      where: 'section V.B',
      says: "The share of duplicates among TCP's delivered segments, with drop-tail",
      kind: 'figure',
      unit: '%',
      published: 16,
      checksBaseline: true,
      subject: download(PLAIN, duplicatePercent),
      baseline: download('lpd', duplicatePercent),
      cause:
        'The share turns on the rate of the link, which is lost with the figure. At ours, a long queue raises the RTO above the spikes, so the share does not go on growing with the buffer.',
      assumed: TCP_ASSUMED,
    },
    {
      id: 'lpd/duplicates',
      where: 'section V.B',
      says: "The share of duplicates among TCP's delivered segments, with LPD",
      kind: 'figure',
      unit: '%',
      published: 3,
      bound: 'at-most',
      subject: download('lpd', duplicatePercent),
      baseline: download(PLAIN, duplicatePercent),
      cause:
        'With buffers of 20 and 50 packets, 31 duplicates come with the 1000 segments, one too many. The smaller buffers give 1%.',
      assumed: TCP_ASSUMED,
    },
    {
      id: 'lpd/eifel-duplicates',
      where: 'section V.B',
      says: "The share of duplicates among TCP's delivered segments, with Eifel",
      kind: 'figure',
      unit: '%',
      published: 3,
      bound: 'at-most',
      subject: download(`eifel+${PLAIN}`, duplicatePercent),
      baseline: download(PLAIN, duplicatePercent),
      assumed: TCP_ASSUMED,
    },
    {
      id: 'lpd/tfrc',
      where: 'section V.C',
      says: 'The packets of a TFRC flow that arrive in time with LPD, over those with drop-tail',
      kind: 'ratio',
      published: 1,
      bound: 'more-than',
      subject: streaming({ ...TFRC, gateway: 'lpd' }, ({ inTime }) => inTime),
      baseline: streaming(TFRC, ({ inTime }) => inTime),
      assumed: [...STREAM_ASSUMED, 'The flow has the link to itself.'],
    },
    {
      id: 'lpd/download-time',
      where: 'section V.B',
      says: "TCP's download time with drop-tail over that with LPD",
      kind: 'ratio',
      published: 1.15,
      subject: download(PLAIN, MEASURES.transferSeconds, mean),
      baseline: download('lpd', MEASURES.transferSeconds, mean),
      assumed: [...TCP_ASSUMED, '"10 to 20% higher" is 15%.'],
      cause:
        'Drop-tail is 8 to 9% slower with the smaller buffers. With 50 packets its long queue lifts the RTO above the spikes, so it never times out and beats LPD. That turns on the rate of the link, which is lost with the figure.',
    },
  ],
};
