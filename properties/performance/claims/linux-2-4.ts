import { CATALOGUE } from '../../../models/catalogue.js';
import { simulate } from '../../../models/network/simulate.js';
import { type Profile, resolveProfile } from '../../../models/profile.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { MILLISECOND_US, SECOND_US } from '../../../spec/units.js';
import { type Claim, MEASURES, type Paper, type Trial } from './claim.js';
import { changing, varied } from './variants.js';

const RTT_US = 400 * MILLISECOND_US;
const KB = 1000;

/** Section 6. */
const LINK: Experiment = {
  flows: [{ profile: 'linux-2-4', size: 200 * KB }],
  rate: '256kbps',
  rtt: `${RTT_US / MILLISECOND_US}ms`,
  buffer: 7,
  mss: 1448,
  initialWindow: 2,
  receiveWindow: 44,
  ackDelay: '200ms',
  duration: '60s',
};
const SPIKE: Experiment = { ...LINK, forward: [{ type: 'spikes', first: '5s', length: '3s' }] };
const SPIKE_WITHOUT_TIMESTAMPS: Experiment = { ...SPIKE, options: ['sack', 'dsack'] };

const ASSUMED = [
  'The 200 ms are one way. The first window is two segments, and the receive window 64 KB.',
  'Each run moves 200 KB, and its time counts from the SYN.',
];
const SPIKE_ASSUMED = [...ASSUMED, 'The delay starts at 5 s, behind the queue.'];

const OVERSHOOT =
  "The receive window is not given. Ours lets slow start overshoot further, so both of our runs have twelve more retransmissions than the paper's 16 and 26, and move less data.";

function withoutQuickAcks(name: string): Profile {
  const machines = CATALOGUE.machines.map((machine) => ({
    ...machine,
    brings: (machine.brings ?? []).filter((id) => id !== 'quick-ack'),
  }));
  return resolveProfile(name, { ...CATALOGUE, machines });
}

function traced(
  experiment: Experiment,
  measure: (trace: readonly TraceEvent[], firstSeq: number) => number,
  profileOf: (name: string) => Profile = resolveProfile,
): Trial {
  return {
    run(seed) {
      const trace: TraceEvent[] = [];
      simulate({ ...experiment, seed }, { profileOf, observe: () => (event) => trace.push(event) });
      return measure(trace, trace[0]?.type === 'open' ? trace[0].seq : 0);
    },
  };
}

function secondsTo50Kb(trace: readonly TraceEvent[], firstSeq: number): number {
  const send = trace.find(
    (each) => each.type === 'send' && seqDiff(each.seq, firstSeq) + each.length >= 50 * KB,
  );
  return ((send?.timeUs ?? Number.NaN) + RTT_US) / SECOND_US;
}

const acks = (trace: readonly TraceEvent[]): number => trace.filter(({ type }) => type === 'reply').length;

function kbAckedIn10s(trace: readonly TraceEvent[], firstSeq: number): number {
  const last = trace.findLast(({ type, timeUs }) => type === 'ack' && timeUs + RTT_US <= 10 * SECOND_US);
  return last?.type === 'ack' ? seqDiff(last.ack, firstSeq) / KB : 0;
}

const RETRANSMISSIONS: Claim = {
  id: 'linux-2-4/retransmissions',
  where: 'Figure 4',
  says: 'Retransmissions across a delay of 3 s with timestamps over those without',
  kind: 'ratio',
  published: 16 / 26,
  subject: { experiment: SPIKE, measure: MEASURES.retransmissions },
  baseline: { experiment: SPIKE_WITHOUT_TIMESTAMPS, measure: MEASURES.retransmissions },
  assumed: [...SPIKE_ASSUMED, OVERSHOOT],
};

export const linux24: Paper = {
  id: 'linux-2-4',
  citation: 'Sarolahti and Kuznetsov, "Congestion Control in Linux TCP" (2002)',
  headline: {
    says: 'Quick ACKs shorten the start, and undo by timestamps saves retransmissions',
    claims: ['50-kb', 'retransmissions'],
  },
  leftOut: [
    {
      names: /-without$/,
      why: 'Each figure without the feature is the baseline of a ratio. Some lie within 15% of the figure with it, so they show nothing alone.',
    },
  ],
  claims: [
    {
      id: 'linux-2-4/50-kb',
      where: 'Figure 2',
      says: 'The time to send 50 KB with quick ACKs over that without',
      kind: 'ratio',
      published: 2 / 2.5,
      subject: traced(LINK, secondsTo50Kb),
      baseline: traced(LINK, secondsTo50Kb, withoutQuickAcks),
      assumed: ASSUMED,
    },
    {
      id: 'linux-2-4/acks',
      where: '6',
      says: 'The ACKs of one transfer with quick ACKs over those without',
      kind: 'ratio',
      published: 109 / 95,
      subject: traced(LINK, acks),
      baseline: traced(LINK, acks, withoutQuickAcks),
      assumed: ASSUMED,
    },
    ...varied(RETRANSMISSIONS, [
      'window-32kb',
      'The receive window is 32 KB.',
      changing(RETRANSMISSIONS, () => ({ receiveWindow: 22 })),
    ]),
    {
      id: 'linux-2-4/10-s',
      where: 'Figure 4',
      says: 'The data acknowledged in 10 s across a delay of 3 s, with timestamps over that without',
      kind: 'ratio',
      published: 175 / 165,
      subject: traced(SPIKE, kbAckedIn10s),
      baseline: traced(SPIKE_WITHOUT_TIMESTAMPS, kbAckedIn10s),
      assumed: [...SPIKE_ASSUMED, OVERSHOOT],
    },
  ],
};
