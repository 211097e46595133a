import { crewsOf } from '../../../models/crews.js';
import { ScenarioNetwork, type SenderInput } from '../../../models/network/scenario/network.js';
import { resolveProfile } from '../../../models/profile.js';
import { DEFAULT_SCENARIO, type PeerOption, type Scenario } from '../../../spec/scenario/scenario.js';
import { seqAdd, seqDiff } from '../../../spec/sequence.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { SECOND_US, UNLIMITED_BYTES } from '../../../spec/units.js';
import { type Answer, type Line, type Message, PROTOCOL_VERSION, type Reply } from './protocol.js';

/** One scenario, as someone else's sender played it. */
export interface Conversation {
  readonly trace: readonly TraceEvent[];
  /** Its answer to `open`, and the options that both ends have. */
  readonly opening: Reply;
  readonly options: readonly PeerOption[];
  readonly showsWindow: boolean;
  readonly isLate: boolean;
}

/** A storm is cut off here, and judged for what it has shown. */
const MOST_EVENTS = 80_000;
const LISTEN_US = SECOND_US / 20;
const MOST_TICKS = 30_000;
const LONGEST_TICK_US = SECOND_US / 2;
const MOST_TIMERS_AT_ONCE = 5000;
/** The RTO need have no cap, so a sender that has backed off this far is owed more time than a run has. */
const BACKED_OFF = { pauseUs: 60 * SECOND_US, tries: 4 };
/** RFC 9293, 3.8.3 lets a sender give the connection up after this long without progress. */
const GIVE_UP_US = 100 * SECOND_US;

const PEER = crewsOf(resolveProfile('receiver'));

function messageOf(input: SenderInput): Message {
  const now = input.timeUs;
  if (input.type === 'write') return { type: 'write', now, bytes: input.bytes };
  if (input.type === 'timer') return { type: 'timer', now };
  const { ack, window, sack, tsval, tsecr, length } = input;
  return {
    type: 'ack',
    now,
    ack,
    window,
    ...(sack.length > 0 && { sack: sack.map(([left, right]) => [left, right] as const) }),
    ...(tsecr !== undefined && { tsval, tsecr }),
    ...(length > 0 && { length }),
  };
}

class Dialogue {
  readonly trace: TraceEvent[] = [];
  showsWindow = true;
  private readonly network: ScenarioNetwork;
  private writtenEnd: number;
  private wakeUs: number | null = null;
  private shown = '';
  private nowUs = 0;
  private timersAtOnce = 0;
  private ticks = 0;
  private sentAtUs = 0;
  private longestPauseUs = 0;
  /** Sends since the latest fault or progress. */
  private tries = 0;
  private acked: number;
  private waitsFromUs = 0;

  constructor(
    private readonly line: Line,
    private readonly scenario: Scenario,
    private readonly options: readonly PeerOption[],
  ) {
    this.network = new ScenarioNetwork(scenario, options, PEER, (event) => {
      if (event.type === 'fault') this.tries = 0;
      this.trace.push(event);
    });
    this.writtenEnd = scenario.seq;
    this.acked = scenario.seq;
  }

  async run(opening: Reply, untilUs: number): Promise<void> {
    const { network, trace, line } = this;
    const { clock, mostWindow = Infinity } = line;
    this.take(opening);
    // The answer to `open` often leaves the window out.
    this.showsWindow = true;
    let hasQuit = false;
    for (;;) {
      if (clock !== undefined)
        network.settle(await clock.listen(Math.min(network.nextDueUs(), this.nowUs + LISTEN_US)));
      const next = network.next();
      if (next === undefined) break;
      hasQuit ||= clock?.isLate() === true;
      if (hasQuit || next.timeUs > untilUs || trace.length > MOST_EVENTS || this.ticks > MOST_TICKS)
        return this.cutShort();

      const input = next.type === 'ack' && next.window > mostWindow ? { ...next, window: mostWindow } : next;
      const isSoon = input.timeUs - this.nowUs <= LONGEST_TICK_US;
      trace.pop();
      this.note(input);
      const reply = await line.ask(messageOf(input), this.scenario.rttUs);
      if (reply.meanwhile !== undefined)
        this.record({ type: 'timer', timeUs: input.timeUs }, reply.meanwhile, true);
      this.record(input, reply, isSoon);
      hasQuit = reply.hasQuit === true || (input.type === 'timer' && this.hasGivenUp());
    }
    const isBackedOff = this.longestPauseUs >= BACKED_OFF.pauseUs && this.tries < BACKED_OFF.tries;
    if (hasQuit || (this.wakeUs !== null && isBackedOff)) this.cutShort();
  }

  private hasGivenUp(): boolean {
    const isSilent = this.wakeUs === null && this.sentAtUs < this.nowUs;
    const hasRetried = this.sentAtUs > this.waitsFromUs && this.acked !== this.writtenEnd;
    return isSilent && hasRetried && this.nowUs - this.waitsFromUs >= GIVE_UP_US;
  }

  private note(input: SenderInput): void {
    const isProgress = input.type === 'ack' && seqDiff(input.ack, this.acked) > 0;
    if (isProgress || this.acked === this.writtenEnd) this.waitsFromUs = input.timeUs;
    if (isProgress) [this.acked, this.tries] = [input.ack, 0];
    if (input.type === 'write') this.writtenEnd = seqAdd(this.writtenEnd, input.bytes);
    this.timersAtOnce = input.type === 'timer' && input.timeUs === this.nowUs ? this.timersAtOnce + 1 : 0;
    this.nowUs = input.timeUs;
    if (this.timersAtOnce > MOST_TIMERS_AT_ONCE)
      throw this.line.blame(`"wake" has not moved past ${this.nowUs} in ${MOST_TIMERS_AT_ONCE} answers`);
  }

  /** The tick of a periodic timer that does nothing is left out of the trace. */
  private record(input: SenderInput, answer: Answer, isSoon: boolean): void {
    const { trace, shown } = this;
    const length = trace.push(input);
    this.take(answer);
    if (input.type !== 'timer' || !isSoon || answer.send?.length || shown !== this.shown) return;
    trace.length = length - 1;
    this.ticks++;
  }

  private take({ send, wake, cwnd, ssthresh }: Answer): void {
    const segments = send ?? [];
    if (segments.length > MOST_EVENTS) throw this.line.blame(`one answer holds ${segments.length} segments`);
    if (segments.length > 0 && this.nowUs > this.sentAtUs) {
      this.longestPauseUs = Math.max(this.longestPauseUs, this.nowUs - this.sentAtUs);
      this.sentAtUs = this.nowUs;
      this.tries++;
    }
    const isStamped = this.options.includes('timestamps');
    for (const { seq, length, tsval } of segments) {
      this.checkWritten(seq, length);
      this.network.send({ seq, length, tsval: isStamped ? (tsval ?? undefined) : undefined });
    }
    this.wakeUs = wake == null ? null : Math.ceil(wake);
    this.shown = `${cwnd} ${ssthresh}`;
    this.showsWindow &&= Number.isFinite(cwnd) && ssthresh !== undefined;
    this.network.settle(
      this.wakeUs,
      cwnd,
      ssthresh === undefined ? undefined : Math.min(ssthresh ?? Infinity, UNLIMITED_BYTES),
    );
  }

  /** The byte before the first is allowed, since some stacks probe with it. */
  private checkWritten(seq: number, length: number): void {
    const first = this.scenario.seq;
    const left = seqDiff(seq, first);
    if (left >= -1 && left + length <= seqDiff(this.writtenEnd, first)) return;
    throw this.line.blame(
      `it sent ${seq}:${seqAdd(seq, length)}, data that was never written; the application wrote ${first}:${this.writtenEnd}`,
    );
  }

  /** Puts the end in place of the last event, which is an input that was not given, or an end. */
  private cutShort(): void {
    this.trace[this.trace.length - 1] = { type: 'end', timeUs: this.nowUs, complete: false };
  }
}

/** A window that is shown only now and then cannot be followed. */
function withoutWindow(trace: readonly TraceEvent[]): TraceEvent[] {
  return trace
    .filter(({ type }) => type !== 'window')
    .map((event) =>
      event.type === 'open' ? { ...event, knows: event.knows.filter((what) => what !== 'window') } : event,
    );
}

function withFirstWindow(trace: TraceEvent[]): TraceEvent[] {
  const first = trace.find(({ type }) => type === 'window');
  return first === undefined || first === trace[1] ? trace : trace.toSpliced(1, 0, { ...first, timeUs: 0 });
}

/** Plays a scenario against someone else's sender, for at most `untilUs`. */
export async function converse(line: Line, asked: Scenario, untilUs = Infinity): Promise<Conversation> {
  const scenario = { ...asked, window: Math.min(asked.window, line.mostWindow ?? Infinity) };
  const { mss, seq, window, tsval, tickUs } = scenario;
  const offered = scenario.options ?? [];
  const timestamps = offered.includes('timestamps');
  const opening = await line.ask(
    {
      type: 'open',
      now: 0,
      version: PROTOCOL_VERSION,
      mss,
      seq,
      window,
      sack: offered.includes('sack') || offered.includes('dsack'),
      timestamps,
      ...(timestamps && { tsval }),
      ...(timestamps && tickUs !== DEFAULT_SCENARIO.tickUs && { tick: tickUs }),
    },
    scenario.rttUs,
  );
  const options = offered.filter((option) => opening[option === 'timestamps' ? option : 'sack'] !== false);
  const dialogue = new Dialogue(line, scenario, options);
  await dialogue.run(opening, untilUs);
  const { showsWindow } = dialogue;
  const trace = showsWindow ? withFirstWindow(dialogue.trace) : withoutWindow(dialogue.trace);
  return { trace, opening, options, showsWindow, isLate: line.clock?.isLate() ?? false };
}
