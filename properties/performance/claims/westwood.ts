import { SECOND_US } from '../../../spec/units.js';
import { type MarkovModel, westwoodThroughput } from '../westwood-markov.js';
import type { Claim, Paper, Trial } from './claim.js';
import { alone, type SetUp, SHORT_TIMER } from './trials.js';
import { leastRto, varied } from './variants.js';

/** Table 1. */
const PATH = { packetsPerSecond: 625, rttUs: 0.07 * SECOND_US, bufferPackets: 44, alpha: 19 / 21 };
const MSS = 360;

const ASSUMED = [
  'The figures are not in our copy, so the error rates are ours.',
  'The 400 bytes include the headers. Recovery is NewReno, the least RTO 200 ms, and a run 120 s.',
];

const NO_FAST_RECOVERY =
  'The model stops sending for a round trip at each loss, where fast recovery goes on. The variants show it: a Reno that sends nothing on duplicates meets the model, and no sender with a real fast recovery does. The paper does not say which its simulation had.';
const NO_TIMEOUTS =
  'The model has one loss a cycle and no timeouts. Here a retransmission is lost every second or so, and the timer waits. The paper allows that its assumptions fail at high error rates.';

function setUpAt(percent: number): SetUp {
  const loss = `${percent}%`;
  return {
    rate: '2Mbps',
    rtt: '68.4ms',
    buffer: 44,
    mss: MSS,
    ssthresh: 44,
    loss,
    duration: '120s',
    warmup: '5s',
  };
}

const reno = (percent: number): Trial => alone(`reno${SHORT_TIMER}`, setUpAt(percent));

function modelled(percent: number, model: MarkovModel): Trial {
  return {
    run: () => (westwoodThroughput({ ...PATH, loss: percent / 100 }, model).meanOfRates * MSS * 8) / 1e6,
  };
}

function matchesModel(percent: number, base = ''): Claim {
  return {
    id: `westwood/model-${percent}`,
    where: 'IV.A',
    says: `Westwood's simulated throughput over the Markov model's, at ${percent}% errors`,
    kind: 'match',
    published: 1,
    subject: alone(`westwood${base}${SHORT_TIMER}`, setUpAt(percent)),
    reference: modelled(percent, 'detailed'),
    baseline: reno(percent),
    assumed: ASSUMED,
    cause: percent < 5 ? NO_FAST_RECOVERY : NO_TIMEOUTS,
  };
}

function modelsAgree(percent: number): Claim {
  return {
    id: `westwood/simplified-${percent}`,
    where: 'V',
    says: `The simplified model's throughput over the detailed one's, at ${percent}% errors`,
    kind: 'match',
    published: 1,
    subject: modelled(percent, 'simplified'),
    reference: modelled(percent, 'detailed'),
    baseline: reno(percent),
    assumed: ASSUMED,
  };
}

function aboveReno(percent: number): Claim {
  return {
    id: `westwood/over-reno-${percent}`,
    where: 'IV and VI',
    says: `Westwood's throughput over Reno's, at ${percent}% errors`,
    kind: 'ratio',
    published: 1,
    bound: 'more-than',
    subject: alone(`westwood${SHORT_TIMER}`, setUpAt(percent)),
    baseline: reno(percent),
    assumed: ASSUMED,
  };
}

export const westwood: Paper = {
  id: 'westwood',
  citation:
    'Zanella, Procissi, Gerla and Sanadidi, "TCP Westwood: Analytic Model and Performance Evaluation"',
  headline: {
    says: 'At 1% errors Westwood matches its Markov model, and beats Reno',
    claims: ['model-1', 'over-reno-1'],
  },
  leftOut: [
    {
      names: /^(model|simplified)-0\.0?1$/,
      why: "At 0.1% errors and below, Reno too is within 15% of Westwood's model.",
    },
    {
      names: /^over-reno-0$/,
      why: 'Without errors the paper has Westwood no worse than Reno, which Reno is too.',
    },
  ],
  claims: [
    ...varied(
      matchesModel(1),
      leastRto(matchesModel(1), 1000),
      ['on-reno', "Recovery is Reno's.", matchesModel(1, '+reno')],
      [
        'pausing',
        "Recovery is Reno's, and as in the model duplicates send nothing.",
        matchesModel(1, '+reno+no-inflation'),
      ],
    ),
    matchesModel(10),
    ...[1, 10].map(modelsAgree),
    aboveReno(0.1),
    ...varied(aboveReno(1), leastRto(aboveReno(1), 1000)),
    aboveReno(10),
  ],
};
