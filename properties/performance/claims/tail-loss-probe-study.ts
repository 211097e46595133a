import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { SendEvent } from '../../../spec/trace.js';
import { type Claim, MEASURES, type Paper } from './claim.js';
import { constant, SHORT_TIMER } from './trials.js';
import { type Variant, varied } from './variants.js';

const MSS = 1448;
const SEGMENTS = 100;
const LOST = [96, 97, 98, 99, 100];

/** Linux 3.10, as Table 2 sets it. */
const EARLY = `cubic[initialWindow=10]+fack+prr+early-retransmit[anySack=true]${SHORT_TIMER}`;
const PROBING = `${EARLY}+tlp`;

type Network = Pick<Experiment, 'rate' | 'rtt'>;

/** Section 3.3: the whole transfer, and from the first loss to the first retransmission. */
function timesOf(profile: string, network: Network, seed: number): Record<'total' | 'recover', number> {
  const sends: SendEvent[] = [];
  const experiment: Experiment = {
    ...network,
    flows: [{ profile, size: SEGMENTS * MSS }],
    mss: MSS,
    buffer: 1000,
    options: ['dsack', 'timestamps'],
    handshake: false,
    forward: [{ type: 'drop', segments: LOST }],
    duration: '30s',
    seed,
  };
  const outcome = simulate(experiment, {
    observe: () => (event) => event.type === 'send' && sends.push(event),
  });
  const tail = sends.filter(({ seq }) => seqDiff(seq, sends[0]?.seq ?? 0) >= (SEGMENTS - LOST.length) * MSS);
  const recover = (tail[LOST.length]?.timeUs ?? Number.NaN) - (tail[0]?.timeUs ?? 0);
  return { total: MEASURES.transferSeconds(outcome), recover };
}

function saving(
  time: 'total' | 'recover',
  name: string,
  network: Network,
  published: number,
  cause?: string,
): Claim {
  const what = time === 'total' ? 'a transfer of 100 segments' : 'the wait for the first retransmission';
  return {
    id: `tail-loss-probe-study/${time}-${name}`,
    where: 'Table 4',
    says: `What TLP takes off ${what} when the last five are lost, at ${network.rate} and ${network.rtt}`,
    kind: 'figure',
    unit: '%',
    published,
    subject: {
      run: (seed) => 100 * (1 - timesOf(PROBING, network, seed)[time] / timesOf(EARLY, network, seed)[time]),
    },
    baseline: constant(0),
    assumed: [
      "The paper ran Linux 3.10. We run CUBIC, FACK, PRR and early retransmit, with RFC 8985's probe and a least RTO of 200 ms.",
      'The buffer holds 1000 packets, every segment is acknowledged, and a transfer ends with its last ACK.',
    ],
    ...(cause && { cause }),
  };
}

const HIGH_SPEED: Network = { rate: '100Mbps', rtt: '10ms' };
const MOBILE: Network = { rate: '7.2Mbps', rtt: '100ms' };
const SATELLITE: Network = { rate: '1Mbps', rtt: '800ms' };

const SHORT_REST =
  'The wait itself shrinks as in the paper, but its emulator was slower than the nominal 10 ms. Its probe came after 44.7 ms, which is two or three round trips, so they took 15 to 22 ms. The variants show that the same saving then weighs less.';
const NO_HEAD_START =
  "RFC 6298's RTO lies below two round trips here, so the probe goes just when the timeout would. The paper's kernel waited three to four round trips for its timeout.";
const NEEDLESS_TIMEOUT = `${NO_HEAD_START} That short timer then fires needlessly in the recovery, which costs a round trip.`;

export const tailLossProbeStudy: Paper = {
  id: 'tail-loss-probe-study',
  citation: 'Ryll, "Measuring TCP Tail Loss Probe Performance" (2014)',
  headline: {
    says: 'On a fast link TLP cuts the transfer time, and the wait for a retransmission',
    claims: ['total-high-speed', 'recover-high-speed'],
  },
  claims: [
    ...varied(
      saving('total', 'high-speed', HIGH_SPEED, 38, SHORT_REST),
      ...[15, 22].map(
        (ms): Variant => [
          `rtt-${ms}ms`,
          `The round trip is ${ms} ms.`,
          saving('total', '', { ...HIGH_SPEED, rtt: `${ms}ms` }, 38),
        ],
      ),
    ),
    saving('total', 'mobile', MOBILE, 11, NEEDLESS_TIMEOUT),
    saving('total', 'satellite', SATELLITE, 0.4, NEEDLESS_TIMEOUT),
    saving('recover', 'high-speed', HIGH_SPEED, 81),
    saving('recover', 'mobile', MOBILE, 19, NO_HEAD_START),
    saving('recover', 'satellite', SATELLITE, 1.6, NO_HEAD_START),
  ],
};
