import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import type { Claim, Paper } from './claim.js';
import { alone, constant, goodputBps, LINUX_TIMER, type SetUp } from './trials.js';
import { type Variant, varied } from './variants.js';

type Methods = Readonly<Record<'eifel' | 'dsack' | 'fRto', string>>;

/** Table 1 gives SACK to DSACK alone. */
const AS_LINUX: Methods = {
  eifel: `eifel+newreno+linux-loss-state${LINUX_TIMER}`,
  dsack: `dsack-undo${LINUX_TIMER}`,
  fRto: `f-rto+newreno${LINUX_TIMER}`,
};
const AS_RFC: Methods = { ...AS_LINUX, eifel: `eifel+newreno${LINUX_TIMER}` };
const WITH_SACK: Methods = {
  ...AS_LINUX,
  eifel: `eifel+sack-recovery${LINUX_TIMER}`,
  fRto: `f-rto-sack${LINUX_TIMER}`,
};

const DURATION_SECONDS = 20;
const SAMPLES = 400;

/** Section 3: the data path stalls from 10 s to 11.5 s. */
function handover(lossInSpike: string): SetUp {
  return {
    rate: '10Mbps',
    rtt: '50ms',
    mss: 1448,
    ssthresh: 44,
    duration: `${DURATION_SECONDS}s`,
    forward: [
      {
        type: 'table',
        rows: [
          { at: '10s', loss: lossInSpike },
          { at: '11.5s', loss: '0.1%' },
        ],
      },
      { type: 'spikes', first: '10s', length: '1.5s' },
    ],
  };
}

const LOSSY = handover('10%');

const ASSUMED = [
  "The emulator's table is not in our copy. We take a round trip of 50 ms, and a buffer of one BDP.",
  "Each method has only the option that Table 1 gives it, so only DSACK has SACK. The timer is Linux's.",
  'The paper ran Linux. Without SACK, its `tcp_try_undo_loss` leaves the Loss state after an undo by F-RTO, but not after one by timestamps, and in that state duplicate ACKs start no fast retransmit. Our Eifel does the same here. The profile `eifel` follows RFC 4015, section 4, which avoids this.',
  'The loss is 10% during the spike and 0.1% after it.',
];

const FAST_RETRANSMITS = 'After an undo, duplicate ACKs start a fast retransmit.';
const NOT_EVERY_RUN =
  'Eifel stalls in 16 runs of 20, and then for 3.9 s on average. The paper saw it stall in each of its three runs, which cannot tell four in five from all.';

function eifelBehind(rival: 'dsack' | 'fRto', methods: Methods, setUp: SetUp): Claim {
  const name = rival === 'dsack' ? 'DSACK' : 'F-RTO';
  return {
    id: `lte-handover/${name.toLowerCase()}-over-eifel`,
    where: 'Figure 11',
    says: `The data moved in 20 s with ${name} over that with Eifel, when the spike comes with losses`,
    kind: 'ratio',
    published: 1,
    bound: 'more-than',
    subject: alone(methods[rival], setUp),
    baseline: alone(methods.eifel, setUp),
    seeds: 20,
    assumed: ASSUMED,
  };
}

/** The longest time after the spike in which no ACK brought new data. */
function longestStallSeconds({ samples }: RunOutcome): number {
  const acked = samples.filter(({ timeUs }) => timeUs > 11.5e6).map(({ ackedBytes }) => ackedBytes[0]);
  const mostAlike = Math.max(...acked.map((bytes, at) => acked.lastIndexOf(bytes) - at));
  return (mostAlike * DURATION_SECONDS) / SAMPLES;
}

function stall(methods: Methods): Claim {
  const trial = (profile: string) => ({ ...alone(profile, LOSSY, longestStallSeconds), samples: SAMPLES });
  return {
    id: 'lte-handover/eifel-stall',
    where: 'Figure 5',
    says: 'How long Eifel stands still after a spike that comes with losses',
    kind: 'figure',
    unit: 's',
    published: 4,
    subject: trial(methods.eifel),
    baseline: trial(methods.fRto),
    seeds: 20,
    cause: NOT_EVERY_RUN,
    assumed: [...ASSUMED, 'The baseline is F-RTO.'],
  };
}

function eifelWorst({ eifel, dsack, fRto }: Methods, setUp: SetUp): Claim {
  const isLast = (seed: number): boolean =>
    [dsack, fRto].every((other) => goodputBps(eifel, setUp, seed) < goodputBps(other, setUp, seed));
  return {
    id: 'lte-handover/eifel-worst',
    where: '4.2',
    says: 'The runs in which Eifel moves the least data of the three, when the spike comes with losses',
    kind: 'figure',
    unit: '%',
    published: 100,
    subject: { run: (seed) => (isLast(seed) ? 100 : 0) },
    baseline: constant(100 / 3),
    seeds: 20,
    cause: NOT_EVERY_RUN,
    assumed: [
      ...ASSUMED,
      'Eifel stalled in each of its three runs, which we take as 100%. Chance would give a third.',
    ],
  };
}

function inEachSetUp(claimOf: (methods: Methods, setUp: SetUp) => Claim): Claim[] {
  return varied(
    claimOf(AS_LINUX, LOSSY),
    ['rfc-4015', FAST_RETRANSMITS, claimOf(AS_RFC, LOSSY)],
    ['sack', 'All three methods have SACK.', claimOf(WITH_SACK, LOSSY)],
    ...[1, 50].map(
      (percent): Variant => [
        `loss-${percent}`,
        `The spike loses ${percent}%.`,
        claimOf(AS_LINUX, handover(`${percent}%`)),
      ],
    ),
  );
}

export const lteHandover: Paper = {
  id: 'lte-handover',
  citation:
    'Kato, Moriyama, Yamamoto and Ohzahata, "Performance Evaluation of TCP Spurious Timeout Detection Methods under Delay Spike and Packet Loss Emulating LTE Handover"',
  headline: {
    says: 'When a handover also loses packets, Eifel does worse than DSACK and F-RTO',
    claims: ['dsack-over-eifel', 'f-rto-over-eifel'],
  },
  leftOut: [
    {
      names: /^spike-/,
      why: 'Without losses the paper has the three methods alike. They are, but so is a sender with none of them, to within 5%.',
    },
    {
      names: /^pairs$/,
      why: 'That two methods do no better than one also holds for methods that do nothing.',
    },
  ],
  claims: [
    ...inEachSetUp((methods, setUp) => eifelBehind('dsack', methods, setUp)),
    ...inEachSetUp((methods, setUp) => eifelBehind('fRto', methods, setUp)),
    ...varied(stall(AS_LINUX), ['rfc-4015', FAST_RETRANSMITS, stall(AS_RFC)]),
    eifelWorst(AS_LINUX, LOSSY),
  ],
};
