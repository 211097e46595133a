import type { Claim, Paper } from './claim.js';
import { alone, type SetUp } from './trials.js';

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

const DESIGNED =
  "The figure is the best point of a scenario that the authors designed for it, and neither the scripts nor the graph are in our copy. Most of the gain comes from a timer that Karn's rule keeps backed off, which timestamps prevent.";

const REAL_LOSSES =
  'The heuristics do avoid the needless fast retransmits. But with 10% loss after the timeout most duplicates stem from real losses, on which the sender without the check is right to act.';

const SCENARIOS = {
  loss: { setUp: bursty('100%'), other: 'newreno', name: 'with', published: 4, cause: DESIGNED },
  duplicate: {
    setUp: bursty('50%'),
    other: 'newreno[checksRecover=false]',
    name: 'without',
    published: 1.3,
    cause: REAL_LOSSES,
  },
};

function gain(heuristic: string, profile: string, scenario: keyof typeof SCENARIOS): Claim {
  const { other, name, published, cause } = SCENARIOS[scenario];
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
    subject: alone(profile, setUp),
    baseline: alone(other, setUp),
    seeds: 100,
    cause,
    assumed: [
      'The path is not given. We take 10 Mb/s, 100 ms and a window of 64. The least RTO is that of RFC 2988, which the paper cites.',
      'Both senders have timestamps only where the heuristic needs them.',
      'The burst of loss that brings the timeout lasts 250 ms, and throughput counts from its end to 5 s. The fast retransmission is lost by chance, not by script.',
    ],
  };
}

export const ackAmbiguity: Paper = {
  id: 'ack-ambiguity',
  citation: 'Gurtov and Floyd, "Resolving Acknowledgment Ambiguity in non-SACK TCP"',
  headline: {
    says: "The ACK and the timestamp heuristic each raise NewReno's throughput after a timeout",
    claims: ['ack-loss', 'timestamp-loss'],
  },
  claims: (['loss', 'duplicate'] as const).flatMap((scenario) => [
    gain('ack', 'ack-heuristic[maxJumpSegments=3]', scenario),
    gain('timestamp', 'timestamp-heuristic[checksWindow=true]', scenario),
  ]),
};
