import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { PartInput } from '../../../spec/experiment/parts.js';
import { type Claim, MEASURES, type Paper, type Trial } from './claim.js';
import { constant, runOn } from './trials.js';
import { changing, type Variant, varied } from './variants.js';

const DETECTORS = { 'sctp-eifel': 'Eifel', 'sctp-duptsn': 'duplicate reports' };
type Detector = keyof typeof DETECTORS;
type Sender = Detector | 'sctp';

const SIZE_BYTES = 4_000_000;
const BUFFER_PACKETS = 100;
const RECEIVE_BYTES = 65_536;

type Network = Pick<Experiment, 'rate' | 'forward' | 'receiveWindow'> & { readonly paths?: number };

/** Section 4's links. The timestamp chunk takes 12 bytes of each packet. */
function experimentOf(profile: Sender, { paths = 1, ...network }: Network, size?: number): Experiment {
  const mss = profile === 'sctp-eifel' ? 1436 : 1448;
  return {
    flows: [{ profile, size, sctp: { paths } }],
    rtt: '200ms',
    buffer: BUFFER_PACKETS,
    mss,
    ackDelay: '200ms',
    receiveWindow: Math.floor(RECEIVE_BYTES / mss),
    duration: size === undefined ? '200s' : '400s',
    ...network,
  };
}

const spikes = (least: string, most: string) =>
  ({ type: 'spikes', gap: [least, most], length: ['3s', '10s'] }) satisfies PartInput;
const SLOW_LINK = { type: 'link', rate: '250kbps', buffer: BUFFER_PACKETS } as const;

const REORDERING: Network = {
  rate: '1Mbps',
  forward: [{ type: 'displace', share: '1%', by: 4 }, { type: 'bottleneck' }],
};
const SPIKES: Network = { rate: '250kbps', forward: [spikes('10s', '20s'), { type: 'bottleneck' }] };
const MULTIHOMED: Network = {
  paths: 2,
  rate: '100Mbps',
  forward: [{ type: 'split', by: 'address', paths: [[spikes('10s', '20s'), SLOW_LINK], [SLOW_LINK]] }],
};

const ASSUMED = [
  "4M is 4,000,000 bytes, and the receive window is ns-2's 64 KiB.",
  'The sender is that of RFC 9260, where the paper has RFC 2960: three misses in place of four, and a floor of four chunks under ssthresh in place of two.',
];
const SPIKES_ASSUMED = [
  ...ASSUMED,
  'A spike holds data before the link, whose queue drains meanwhile. The interval runs from the end of one to the next.',
];

interface Table {
  readonly name: string;
  readonly where: string;
  readonly says: string;
  readonly network: Network;
  readonly published: Readonly<Record<Sender, number>>;
  readonly assumed: readonly string[];
}

function downloads({ name, where, says, network, published, assumed }: Table): Claim[] {
  const download = (profile: Sender): Trial => ({
    experiment: experimentOf(profile, network, SIZE_BYTES),
    measure: MEASURES.transferSeconds,
  });
  return (Object.keys(DETECTORS) as Detector[]).map((profile) => ({
    id: `sctp-eifel/${name}-${profile.replace('sctp-', '')}`,
    where,
    says: `The time of a 4 MB download with ${DETECTORS[profile]} over plain SCTP's, ${says}`,
    kind: 'ratio',
    published: published[profile] / published.sctp,
    subject: download(profile),
    baseline: download('sctp'),
    assumed,
    // As many as the paper's runs.
    seeds: 60,
  }));
}

function goodputGain(least: string, most: string, published: number, changes: Network = {}): Claim {
  const network: Network = {
    rate: '1Mbps',
    forward: [spikes(least, most), { type: 'bottleneck' }],
    ...changes,
  };
  const packets = (profile: Sender, seed: number): number => {
    const experiment = experimentOf(profile, network);
    return runOn(experiment, seed).goodputBps / (experiment.mss as number);
  };
  return {
    id: `sctp-eifel/gain-${least}`,
    where: 'Figure 11(b)',
    says: `The chunks that Eifel gains over plain SCTP in 200 s at 1 Mb/s, with a spike every ${least} to ${most}`,
    kind: 'figure',
    unit: '%',
    published,
    subject: { run: (seed) => 100 * (packets('sctp-eifel', seed) / packets('sctp', seed) - 1) },
    baseline: constant(0),
    seeds: 20,
    cause:
      "What Eifel saves at a spike is one needless flight, so the gain follows the receive window, which the paper does not give. The published gain is about 110 chunks a spike, and 64 KiB hold 45. The variants show that no one window gives both of the paper's results: 128 KiB closes most of this gap, but takes away the gain of `spikes-eifel`, because the longer queue lifts the RTO above the spikes.",
    assumed: SPIKES_ASSUMED,
  };
}

const SPIKED = downloads({
  name: 'spikes',
  where: 'Figure 14(a)',
  says: 'at 250 kb/s with a spike of 3 to 10 s every 10 to 20 s',
  network: SPIKES,
  published: { sctp: 197.2, 'sctp-eifel': 163.4, 'sctp-duptsn': 178.3 },
  assumed: SPIKES_ASSUMED,
});

const WINDOW_90 = 'The receive window is 128 KiB.';

export const sctpEifel: Paper = {
  id: 'sctp-eifel',
  citation: 'Ladha, Baucke, Ludwig and Amer, "On Making SCTP Robust to Spurious Retransmissions" (2004)',
  headline: {
    says: "Eifel shortens SCTP's downloads under reordering and under delay spikes, and raises its goodput",
    claims: ['reordering-eifel', 'spikes-eifel', 'gain-10s'],
  },
  leftOut: [
    {
      names: /-plain$/,
      why: "Plain SCTP's times are the baselines of the ratios. With spikes it is within 15% of the others, so the times show nothing alone.",
    },
  ],
  claims: [
    ...downloads({
      name: 'reordering',
      where: 'Figure 12',
      says: 'at 1 Mb/s with 1% of packets reordered',
      network: REORDERING,
      published: { sctp: 53.3, 'sctp-eifel': 34.7, 'sctp-duptsn': 35.0 },
      assumed: [
        ...ASSUMED,
        'A reordered packet is passed by four others, which always causes a fast retransmit.',
      ],
    }),
    ...SPIKED.flatMap((claim) =>
      varied(claim, ['window-90', WINDOW_90, changing(claim, () => ({ receiveWindow: 90 }))]),
    ),
    ...downloads({
      name: 'multihomed',
      where: 'Figure 14(b)',
      says: 'on two paths of 250 kb/s, whose primary has a spike of 3 to 10 s every 10 to 20 s',
      network: MULTIHOMED,
      published: { sctp: 199.8, 'sctp-eifel': 182.1, 'sctp-duptsn': 191.9 },
      assumed: SPIKES_ASSUMED,
    }),
    ...varied(
      goodputGain('10s', '20s', 9),
      ...[90, 117].map(
        (chunks): Variant => [
          `window-${chunks}`,
          chunks === 117 ? 'The receive window fills the path and its buffer: 117 chunks.' : WINDOW_90,
          goodputGain('10s', '20s', 9, { receiveWindow: chunks }),
        ],
      ),
      [
        'unlimited',
        'The receive window never limits.',
        goodputGain('10s', '20s', 9, { receiveWindow: undefined }),
      ],
    ),
    goodputGain('70s', '80s', 3),
  ],
};
