import type { Scenario, ScriptedSend } from '../../../../spec/scenario/scenario.js';
import { seqAdd, seqAfter, seqMax } from '../../../../spec/sequence.js';
import type { TraceEvent } from '../../../../spec/trace.js';
import { formatCount, MILLISECOND_US, SECOND_US } from '../../../../spec/units.js';
import { agreedOptions, type Conversation, openOf } from '../converse.js';
import { Failure } from '../failure.js';
import { type Line, MOST_LATE_US, type Reply } from '../protocol.js';

/** An ACK that comes before the next segment, and within this time, counts as immediate. */
const AT_ONCE_US = { virtual: 10 * MILLISECOND_US, real: MOST_LATE_US };
/** How long the stack is listened to after the last segment: longer than it may hold an ACK. */
const LINGER_US = 0.7 * SECOND_US;
const LISTEN_US = 5 * MILLISECOND_US;
const MOST_TIMERS = 100_000;

/** Gives a stack a scenario's segments, each at its time, and notes its ACKs. */
class Delivery {
  readonly trace: TraceEvent[] = [];
  /** Segments that the stack's window had no room for, and that no sender would have sent. */
  withheld = 0;
  ticks = 0;
  nowUs = 0;
  private wakeUs: number | null | undefined;
  private arrivedAtUs = -Infinity;
  private sends = 0;
  private edge: number;

  constructor(
    private readonly line: Line,
    private readonly scenario: Scenario,
    opening: Reply,
  ) {
    this.wakeUs = opening.wake;
    this.edge = seqAdd(scenario.seq, opening.window ?? 0);
  }

  async run(hasTimestamps: boolean): Promise<void> {
    const sends = this.scenario.sends.toSorted((a, b) => a.atUs - b.atUs);
    const firstUs = sends[0]?.atUs ?? 0;
    for (const send of sends) {
      await this.waitUntil(send.atUs);
      const tsval = seqAdd(this.scenario.tsval, Math.floor((send.atUs - firstUs) / MILLISECOND_US));
      await this.deliver(send, hasTimestamps ? tsval : undefined);
    }
    await this.waitUntil(this.nowUs + LINGER_US);
  }

  private async deliver({ seq, length }: ScriptedSend, tsval: number | undefined): Promise<void> {
    const { nowUs: timeUs, trace } = this;
    if (seqAfter(seqAdd(seq, length), this.edge)) {
      this.withheld++;
      return;
    }
    const id = ++this.sends;
    const arrival: TraceEvent[] = [
      { type: 'send', timeUs, id, seq, length, tsval },
      { type: 'fate', timeUs, id, seq, length, fate: 'delivered' },
    ];
    const asked = this.line.ask({ type: 'segment', now: timeUs, seq, length, tsval }, this.scenario.rttUs);
    const reply = await asked.catch((error) => {
      trace.push(...arrival);
      throw error;
    });
    if (reply.meanwhile !== undefined) this.take(reply.meanwhile);
    trace.push(...arrival);
    this.arrivedAtUs = timeUs;
    this.take(reply);
  }

  private async waitUntil(untilUs: number): Promise<void> {
    const { line } = this;
    const { clock } = line;
    for (;;) {
      const now = clock
        ? await clock.listen(Math.min(untilUs, this.nowUs + LISTEN_US))
        : (this.wakeUs ?? untilUs);
      if (now >= untilUs) break;
      if (++this.ticks > MOST_TIMERS) throw line.blame(`it was woken ${MOST_TIMERS} times on one connection`);
      this.nowUs = Math.max(this.nowUs, Math.ceil(now));
      this.take(await line.ask({ type: 'timer', now: this.nowUs }, this.scenario.rttUs));
    }
    this.nowUs = untilUs;
  }

  private take({ acks = [], wake, hasQuit }: Reply): void {
    const { nowUs, arrivedAtUs, trace } = this;
    const isAtOnce = nowUs - arrivedAtUs <= (this.line.clock ? AT_ONCE_US.real : AT_ONCE_US.virtual);
    const timeUs = isAtOnce ? arrivedAtUs : nowUs;
    for (const ack of acks) {
      trace.push({ type: 'reply', timeUs, ...ack }, { type: 'ack', timeUs, ...ack });
      this.edge = seqMax(this.edge, seqAdd(ack.ack, ack.window));
    }
    this.wakeUs = wake;
    if (hasQuit) throw new Failure('reset', 'The stack reset the connection.');
  }
}

/** Plays a scenario's `send` lines to a stack's receiver. */
export async function converseWithReceiver(line: Line, scenario: Scenario): Promise<Conversation> {
  const { seq, mss, rttUs } = scenario;
  let opening: Reply = {};
  let delivery: Delivery | undefined;
  let failure: Failure | null = null;
  try {
    opening = await line.ask({ ...openOf(scenario), role: 'receiver' }, rttUs);
    delivery = new Delivery(line, scenario, opening);
    await delivery.run(opening.timestamps === true);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    failure = error;
  }
  const { trace = [], withheld = 0, ticks = 0, nowUs = 0 } = delivery ?? {};
  const { window = 0, timestamps = false } = opening;
  // A receiver that permits SACK need not send any (RFC 2018, 4).
  const sack =
    opening.sack === true && trace.some((event) => event.type === 'reply' && event.sack.length > 0);
  return {
    scenario,
    trace: [
      { type: 'open', timeUs: 0, seq, mss, window, sack, timestamps, knows: ['fates'] },
      ...trace,
      { type: 'end', timeUs: nowUs, complete: failure === null },
    ],
    opening,
    options: agreedOptions(scenario, opening),
    showsWindow: false,
    windowLacks: null,
    ticks,
    cut: failure && { cause: failure.message, isExcused: true },
    failure,
    isLate: line.clock?.isLate() ?? false,
    warnings:
      withheld > 0 ? [`${formatCount(withheld, 'segment')} beyond the stack's window did not go`] : [],
  };
}
