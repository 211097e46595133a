import type { Rule } from '../../../spec/scenario/rules.js';
import { DEFAULT_SCENARIO, PEER_OPTIONS, type PeerOption } from '../../../spec/scenario/scenario.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { SECOND_US } from '../../../spec/units.js';
import { lose, rule } from './ambushes.js';
import type { Examiner, Trial } from './examiner.js';

/** What a few plain experiments show of a sender. */
export interface Survey {
  /** The machines that it acts like. */
  readonly appears: readonly string[];
  /** Its timeout on the default path. */
  readonly rtoUs: number;
  readonly showsWindow: boolean;
}

const { mss, rttUs } = DEFAULT_SCENARIO;

/** A trace, with the questions that the experiments ask of it. Sequence numbers start at 0. */
class Experiment {
  readonly sends: { readonly timeUs: number; readonly seq: number; readonly isNew: boolean }[] = [];
  readonly resends: Experiment['sends'];
  readonly acks: Extract<TraceEvent, { type: 'ack' }>[];
  readonly windows: Extract<TraceEvent, { type: 'window' }>[];

  constructor(readonly trial: Trial | null) {
    const trace = trial?.trace ?? [];
    let max = 0;
    for (const { timeUs, seq, length } of trace.filter((event) => event.type === 'send')) {
      this.sends.push({ timeUs, seq, isNew: seq >= max });
      max = Math.max(max, seq + length);
    }
    this.resends = this.sends.filter(({ isNew }) => !isNew);
    this.acks = trace.filter((event) => event.type === 'ack');
    this.windows = trace.filter((event) => event.type === 'window');
  }

  /** The first duplicate, and the first ACK that covers the first retransmission. */
  get duplicateAtUs(): number {
    return this.acks.find(({ ack }, index) => ack === (this.acks[index - 1]?.ack ?? 0))?.timeUs ?? Number.NaN;
  }

  get repairAtUs(): number {
    return this.acks.find(({ ack }) => ack > (this.resends[0]?.seq ?? Infinity))?.timeUs ?? Number.NaN;
  }

  resendAtUs(index: number): number {
    return this.resends[index]?.timeUs ?? Number.NaN;
  }

  /** Whether a timeout led to no going back, and fewer retransmissions than a flight has. */
  get sparesFlight(): boolean {
    const isTimeout = !this.acks.some(({ timeUs }) => timeUs === this.resendAtUs(0));
    return (
      this.resends.length > 0 && isTimeout && this.resends.every(({ timeUs }) => timeUs < this.repairAtUs)
    );
  }

  get raisesSsthresh(): boolean {
    return this.windows.some(
      ({ ssthresh }, index) => ssthresh > (this.windows[index - 1]?.ssthresh ?? Infinity),
    );
  }
}

function recoveryIn(plain: Experiment, sack: Experiment, tail: Experiment): string[] {
  const isFast = (run: Experiment): boolean => run.resendAtUs(0) - run.duplicateAtUs < 1.5 * rttUs;
  const isLimited = (run: Experiment): boolean =>
    isFast(run) &&
    run.resendAtUs(0) > run.duplicateAtUs &&
    run.sends.some(({ timeUs }) => timeUs === run.duplicateAtUs);
  const between = plain.acks.filter(
    ({ timeUs }) => timeUs > plain.repairAtUs && timeUs <= plain.resendAtUs(1),
  );
  const takesPartialAck = plain.resendAtUs(1) - plain.repairAtUs < rttUs / 2 && between.length < 3;
  const atOnce = sack.resendAtUs(1) < sack.repairAtUs && sack.resends[1]?.seq !== sack.resends[0]?.seq;
  const isByTime = tail.resendAtUs(0) - tail.duplicateAtUs < 0.9 * rttUs;
  const cut = sack.windows.find(({ ssthresh }, index) => ssthresh < (sack.windows[index - 1]?.ssthresh ?? 0));
  const before = sack.windows[sack.windows.indexOf(cut as never) - 1];
  const share = (cut?.ssthresh ?? Number.NaN) / (before?.cwnd ?? Number.NaN);
  const later = sack.windows.filter(({ timeUs }) => timeUs >= (cut?.timeUs ?? 0) && timeUs < sack.repairAtUs);
  const isGradual = later.some(({ cwnd }, index) => cwnd < (later[index - 1]?.cwnd ?? 0));
  return [
    ...(isFast(plain) ? [takesPartialAck ? 'newreno' : 'reno'] : []),
    ...(isLimited(plain) || isLimited(sack) ? ['limited-transmit'] : []),
    ...(isByTime ? ['rack'] : isFast(sack) && atOnce ? ['sack-recovery'] : []),
    ...(isGradual && atOnce ? ['prr'] : []),
    ...(share > 0.64 && share < 0.78 ? ['cubic'] : []),
  ];
}

/** Finds the sender's timeout, and which algorithms it appears to have. Nothing here is judged. */
export async function survey(examiner: Examiner): Promise<Survey> {
  async function run(
    segments: number,
    options: readonly PeerOption[],
    ...rules: Rule[]
  ): Promise<Experiment> {
    const writes = [{ bytes: segments * mss, atUs: 0 }];
    return new Experiment(
      await examiner.try({ ...DEFAULT_SCENARIO, writes, options, rules }, 2.5 * SECOND_US, 30 * SECOND_US),
    );
  }
  const sack = ['sack', 'dsack'] as const;
  const [all, silence, plain, holes, tail, probe] = await Promise.all([
    run(1, PEER_OPTIONS),
    run(20, [], lose(18, 99)),
    run(50, [], lose(14), lose(17)),
    run(50, sack, lose(14), lose(17)),
    run(30, sack, lose(26, 29)),
    run(20, sack, lose(18, 20)),
  ]);
  const heardAtUs = silence.acks.findLast(({ timeUs }) => timeUs < silence.resendAtUs(0))?.timeUs ?? 0;
  const rtoUs = Math.min(Math.max(silence.resendAtUs(0) - heardAtUs || SECOND_US, rttUs), 10 * SECOND_US);
  const stall = (segment: number): Rule => rule('stall', 'segment', segment, segment, rtoUs + 2 * rttUs);
  const [progress, echo, dsack] = await Promise.all([
    run(50, [], stall(12)),
    run(14, ['timestamps'], stall(10)),
    run(14, sack, stall(10)),
  ]);
  const hasAgreed = ({ trial }: Experiment): boolean => (trial?.options.length ?? 0) > 0;
  const appears = [
    ...recoveryIn(plain, holes, tail),
    ...(hasAgreed(probe) && (probe.resends[0]?.seq ?? 0) > Math.min(...probe.resends.map(({ seq }) => seq))
      ? ['tlp']
      : []),
    ...(progress.sparesFlight ? ['f-rto'] : []),
    ...(hasAgreed(echo) && echo.sparesFlight ? ['eifel'] : []),
    ...(hasAgreed(dsack) && !dsack.sparesFlight && dsack.raisesSsthresh ? ['dsack-undo'] : []),
  ];
  return { appears, rtoUs, showsWindow: [all, plain].some(({ trial }) => trial?.showsWindow) };
}
