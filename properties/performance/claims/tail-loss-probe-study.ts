import type { Experiment } from '../../../spec/experiment/experiment.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { SendEvent } from '../../../spec/trace.js';
import { type Claim, MEASURES, type Paper } from './claim.js';
import { constant, LINUX_TIMER, runOn, SHORT_TIMER } from './trials.js';
import { type Variant, varied } from './variants.js';

const MSS = 1448;
const SEGMENTS = 100;
const LOST = [96, 97, 98, 99, 100];

/** Linux 3.10, as Table 2 sets it. */
const EARLY = 'cubic[initialWindow=10]+fack+prr+early-retransmit[anySack=true]+quick-ack';

type Network = Pick<Experiment, 'rate' | 'rtt' | 'ackDelay'> & { readonly timer?: string };

/** Section 3.3: the whole transfer, and from the first loss to the first retransmission. */
function timesOf(
  profile: string,
  { timer = LINUX_TIMER, ...network }: Network,
  seed: number,
): Record<'total' | 'recover', number> {
  const sends: SendEvent[] = [];
  const experiment: Experiment = {
    ackDelay: '40ms',
    ...network,
    flows: [{ profile: profile + timer, size: SEGMENTS * MSS }],
    mss: MSS,
    buffer: 1000,
    options: ['dsack', 'timestamps'],
    handshake: false,
    forward: [{ type: 'drop', segments: LOST }],
    duration: '30s',
  };
  const outcome = runOn(experiment, seed, {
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
      run: (seed) =>
        100 * (1 - timesOf(`${EARLY}+tlp`, network, seed)[time] / timesOf(EARLY, network, seed)[time]),
    },
    baseline: constant(0),
    assumed: [
      "The paper ran Linux 3.10. We run CUBIC, FACK, PRR and early retransmit, with RFC 8985's probe and Linux's timer, whose RTO is at least 200 ms above the smoothed round trip.",
      'The buffer holds 1000 packets, the receiver delays ACKs by up to 40 ms once its quick ACKs are spent, and a transfer ends with its last ACK.',
    ],
    ...(cause && { cause }),
  };
}

const HIGH_SPEED: Network = { rate: '100Mbps', rtt: '10ms' };
const MOBILE: Network = { rate: '7.2Mbps', rtt: '100ms' };
const SATELLITE: Network = { rate: '1Mbps', rtt: '800ms' };

const SHORT_REST =
  'The wait shrinks as in the paper, but the rest of its transfers took longer than a path of 10 ms allows: 121 ms without the probe and 177 ms with it, where ours take 62 and 72 ms. Its emulator was slower than its setting, and the paper does not give the round trip that it had. The variants show that the same saving weighs less on such a path.';
const ONE_MORE_ROUND =
  'The probe repairs only the last segment. PRR then resends one segment for its SACK, so the other four take as long as all five do after a timeout, and the round trip of the probe uses up the head start.';
const NO_HEAD_START =
  'The RTO lies below two round trips here, so the probe goes just when the timeout would. In the paper it is 39 ms ahead, out of 2.5 s.';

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
    saving('total', 'mobile', MOBILE, 11, ONE_MORE_ROUND),
    saving('total', 'satellite', SATELLITE, 0.4, `${NO_HEAD_START} ${ONE_MORE_ROUND}`),
    saving('recover', 'high-speed', HIGH_SPEED, 81),
    ...varied(saving('recover', 'mobile', MOBILE, 19), [
      'rfc-6298',
      "The timer is RFC 6298's, with a least RTO of 200 ms.",
      saving('recover', '', { ...MOBILE, timer: SHORT_TIMER }, 19),
    ]),
    saving('recover', 'satellite', SATELLITE, 1.6, NO_HEAD_START),
  ],
};
