import type { Claim, Paper } from './claim.js';
import { alone, type SetUp } from './trials.js';
import { changing, leastRto, type Variant, varied, withProfiles } from './variants.js';

/** Section V: no loss, then a burst of it that brings a timeout, then 2 s with 10% loss. */
function bursty(burstLoss: string): SetUp {
  const rows = [{ at: '1s', loss: burstLoss }, { at: '1.25s', loss: '10%' }, { at: '3.25s' }];
  return {
    rate: '10Mbps',
    rtt: '100ms',
    receiveWindow: 64,
    forward: [{ type: 'table', rows }],
    warmup: '1.25s',
    duration: '5s',
  };
}

const AS_NS_2 = '+as-ns-2';

const REAL_LOSSES =
  'The heuristics do avoid the needless fast retransmits. But with 10% loss after the timeout most duplicates stem from real losses, on which the sender without the check is right to act.';

const SCENARIOS = {
  loss: { setUp: bursty('100%'), other: 'newreno', name: 'with', published: 4 },
  duplicate: {
    setUp: bursty('50%'),
    other: 'newreno[checksRecover=false]',
    name: 'without',
    published: 1.3,
  },
};

function gain(heuristic: string, profile: string, scenario: keyof typeof SCENARIOS): Claim {
  const { other, name, published } = SCENARIOS[scenario];
  const setUp: SetUp = {
    ...SCENARIOS[scenario].setUp,
    options: heuristic === 'timestamp' ? ['timestamps'] : [],
  };
  return {
    id: `ack-ambiguity/${heuristic}-${scenario}`,
    where: 'V',
    says: `Throughput with the ${heuristic} heuristic over NewReno's ${name} the \`recover\` check, in the ${scenario} scenario`,
    kind: 'ratio',
    published,
    subject: alone(profile + AS_NS_2, setUp),
    baseline: alone(other + AS_NS_2, setUp),
    seeds: 100,
    ...(scenario === 'duplicate' && { cause: REAL_LOSSES }),
    assumed: [
      'The path is not given. We take 10 Mb/s, 100 ms and a window of 64. The least RTO is that of RFC 2988, which the paper cites.',
      'The paper ran ns-2, whose senders halve cwnd and not the flight, and keep a timer backed off in spite of timestamps. Ours do so here. In the loss scenario ns-2.35 itself gives 0.083 Mb/s with the check, as we do, and 0.29 Mb/s with either heuristic.',
      'Both senders have timestamps only where the heuristic needs them.',
      'The burst of loss that brings the timeout lasts 250 ms, and throughput counts from its end to 5 s. The fast retransmission is lost by chance, not by script.',
    ],
  };
}

function withVariants(claim: Claim): Claim[] {
  return varied(
    claim,
    [
      'rfc',
      'The senders follow the RFCs, and not ns-2.',
      withProfiles(claim, (profile) => profile.replace(AS_NS_2, '')),
    ],
    ...[50, 200].map(
      (ms): Variant => [
        `rtt-${ms}ms`,
        `The round trip is ${ms} ms.`,
        changing(claim, () => ({ rtt: `${ms}ms` })),
      ],
    ),
    leastRto(claim, 200),
  );
}

const ACK = 'ack-heuristic[maxJumpSegments=3]';
const TIMESTAMP = 'timestamp-heuristic[checksWindow=true]';

export const ackAmbiguity: Paper = {
  id: 'ack-ambiguity',
  citation: 'Gurtov and Floyd, "Resolving Acknowledgment Ambiguity in non-SACK TCP"',
  headline: {
    says: "The ACK and the timestamp heuristic each raise NewReno's throughput after a timeout",
    claims: ['ack-loss', 'timestamp-loss'],
  },
  claims: [
    ...withVariants(gain('ack', ACK, 'loss')),
    ...withVariants(gain('timestamp', TIMESTAMP, 'loss')),
    gain('ack', ACK, 'duplicate'),
    gain('timestamp', TIMESTAMP, 'duplicate'),
  ],
};
