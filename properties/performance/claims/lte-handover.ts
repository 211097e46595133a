import type { Claim, Paper } from './claim.js';
import { alone, constant, goodputBps, type SetUp, SHORT_TIMER } from './trials.js';
import { type Variant, varied } from './variants.js';

const PLAIN = `sack-recovery${SHORT_TIMER}`;
const BASE = `+${PLAIN}`;
const METHODS = ['eifel', 'dsack-undo', 'f-rto-sack'];

/** Section 3: the data path stalls from 10 s to 11.5 s. */
function handover(lossInSpike: string, lossAfter: string): SetUp {
  return {
    rate: '10Mbps',
    rtt: '50ms',
    mss: 1448,
    ssthresh: 44,
    options: ['dsack', 'timestamps'],
    forward: [
      {
        type: 'table',
        rows: [
          { at: '10s', loss: lossInSpike },
          { at: '11.5s', loss: lossAfter },
        ],
      },
      { type: 'spikes', first: '10s', length: '1.5s' },
    ],
  };
}

const LOSSLESS = handover('0%', '0%');
const LOSSY = handover('10%', '0.1%');

const ASSUMED = [
  "The emulator's table is not in our copy. We take a round trip of 50 ms, and a buffer of one BDP.",
  "The paper ran Linux. We run each RFC's detector on RFC 6675's recovery, with a least RTO of 200 ms.",
];
const LOSSY_ASSUMED = [...ASSUMED, 'The loss is 10% during the spike and 0.1% after it.'];

function alike(name: string, profile: string): Claim {
  return {
    id: `lte-handover/spike-${name.toLowerCase()}`,
    where: '4.1',
    says: `The data moved in 20 s with ${name} over that with F-RTO, across a spike of 1.5 s`,
    kind: 'match',
    published: 1,
    subject: alone(profile + BASE, LOSSLESS),
    reference: alone(`f-rto-sack${BASE}`, LOSSLESS),
    baseline: alone(PLAIN, LOSSLESS),
    assumed: ASSUMED,
  };
}

const WITH_SACK = METHODS.map((method) => method + BASE);
/** Table 1 gives SACK to DSACK alone. */
const OWN_OPTIONS = ['eifel+newreno', 'dsack-undo', 'f-rto+newreno'].map((method) => method + SHORT_TIMER);

function eifelWorst(profiles: readonly string[], setUp: SetUp): Claim {
  const eifelIsLast = (seed: number): number => {
    const [eifel = 0, ...others] = profiles.map((profile) => goodputBps(profile, setUp, seed));
    return eifel < Math.min(...others) ? 100 : 0;
  };
  return {
    id: 'lte-handover/eifel-worst',
    where: '4.2',
    says: 'The runs in which Eifel moves the least data of the three, when the spike comes with losses',
    kind: 'figure',
    unit: '%',
    published: 100,
    subject: { run: eifelIsLast },
    baseline: constant(100 / 3),
    seeds: 20,
    cause:
      "The paper's Linux stalled for 4 s on a further timeout after Eifel's undo. With SACK, the reports that follow the undo start a fast recovery, so Eifel is never last at any loss. The variants show that it falls behind only without SACK and under heavy loss. The paper gives neither its loss nor its options, and its result may be one of SACK more than of Eifel.",
    assumed: [
      ...LOSSY_ASSUMED,
      'Eifel stalled in each of its three runs, which we take as 100%. Chance would give a third.',
    ],
  };
}

function withoutSack(percent: number): Variant {
  const setUp = { ...handover(`${percent}%`, '0.1%'), options: undefined };
  const under = `Each method has only the option of Table 1, and the spike loses ${percent}%.`;
  return [`no-sack-${percent}`, under, eifelWorst(OWN_OPTIONS, setUp)];
}

export const lteHandover: Paper = {
  id: 'lte-handover',
  citation:
    'Kato, Moriyama, Yamamoto and Ohzahata, "Performance Evaluation of TCP Spurious Timeout Detection Methods under Delay Spike and Packet Loss Emulating LTE Handover"',
  headline: {
    says: 'When a handover also loses packets, Eifel does worse than DSACK and F-RTO in every run',
    claims: ['eifel-worst'],
  },
  leftOut: [
    {
      names: /^pairs$/,
      why: 'That two methods do no better than one also holds for methods that do nothing.',
    },
  ],
  claims: [
    alike('Eifel', 'eifel'),
    {
      ...alike('DSACK', 'dsack-undo'),
      cause:
        "The timer resends one segment three times in the spike, so RFC 3708 undoes nothing, and the run is that of plain SACK. The paper's DSACK undid nothing either, but lost little by it. Here going back overflows the queue.",
    },
    ...varied(
      eifelWorst(WITH_SACK, LOSSY),
      ['loss-50', 'The spike loses 50%.', eifelWorst(WITH_SACK, handover('50%', '0.1%'))],
      ...[10, 50].map(withoutSack),
    ),
  ],
};
