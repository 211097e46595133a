import { SECOND_US } from '../../../spec/units.js';
import { type MarkovModel, westwoodThroughput } from '../westwood-markov.js';
import type { Claim, Paper, Trial } from './claim.js';
import { alone, type SetUp, SHORT_TIMER } from './trials.js';
import { leastRto, varied } from './variants.js';

/** Table 1. */
const PATH = { packetsPerSecond: 625, rttUs: 0.07 * SECOND_US, bufferPackets: 44, alpha: 19 / 21 };
const MSS = 360;

/** The authors' own module for ns-2. */
const AS_BUILT = '+reno+no-inflation';

const ASSUMED = [
  'The figures are not in our copy, so the error rates are ours.',
  'The 400 bytes include the headers. The least RTO is 200 ms, and a run lasts 120 s.',
  "Westwood has no fast recovery: after the fast retransmit, duplicate ACKs send nothing. The model assumes that, and the authors' module for ns-2 (`tcp-westwood.cc`, version 1.3 of 2002) does it. The profile `westwood` has NewReno's recovery, and is faster than the model: see the variants.",
];

const ON_NEWRENO = "Westwood has NewReno's fast recovery, as the profile `westwood` does.";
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

function matchesModel(percent: number, base = AS_BUILT): Claim {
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
    cause: NO_TIMEOUTS,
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

function aboveReno(percent: number, base = AS_BUILT): Claim {
  return {
    id: `westwood/over-reno-${percent}`,
    where: 'IV and VI',
    says: `Westwood's throughput over Reno's, at ${percent}% errors`,
    kind: 'ratio',
    published: 1,
    bound: 'more-than',
    subject: alone(`westwood${base}${SHORT_TIMER}`, setUpAt(percent)),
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
      ['on-reno', "Westwood has Reno's fast recovery.", matchesModel(1, '+reno')],
      ['on-newreno', ON_NEWRENO, matchesModel(1, '')],
    ),
    matchesModel(10),
    ...[1, 10].map(modelsAgree),
    aboveReno(0.1),
    ...varied(aboveReno(1), leastRto(aboveReno(1), 1000), ['on-newreno', ON_NEWRENO, aboveReno(1, '')]),
    aboveReno(10),
  ],
};
