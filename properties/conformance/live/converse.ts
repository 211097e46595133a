import { crewsOf } from '../../../models/crews.js';
import { ScenarioNetwork, type SenderInput } from '../../../models/network/scenario/network.js';
import { resolveProfile } from '../../../models/profile.js';
import { DEFAULT_SCENARIO, type PeerOption, type Scenario } from '../../../spec/scenario/scenario.js';
import { seqAdd, seqDiff } from '../../../spec/sequence.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { formatCount, formatDuration, SECOND_US, UNLIMITED_BYTES } from '../../../spec/units.js';
import { Patience } from './patience.js';
import { type Answer, type Line, type Message, PROTOCOL_VERSION, type Reply } from './protocol.js';

/** Why a run did not reach its end. What it broke stands, and what it kept counts for nothing. */
export interface Cut {
  readonly cause: string;
  /** Whether a lawful sender can need more time than the run had. */
  readonly isExcused: boolean;
}

/** One scenario, as someone else's sender played it. */
export interface Conversation {
  readonly trace: readonly TraceEvent[];
  /** Its answer to `open`, and the options that both ends have. */
  readonly opening: Reply;
  readonly options: readonly PeerOption[];
  readonly showsWindow: boolean;
  /** What is missing from a window that is shown in part. */
  readonly windowLacks: string | null;
  /** Timers that did nothing, which the trace leaves out. */
  readonly ticks: number;
  readonly cut: Cut | null;
  readonly isLate: boolean;
}

/** A storm is cut off here: with no progress, and in all. */
const MOST_EVENTS = { stalled: 80_000, all: 400_000 };
/** Every tick is played. So many are borne in all, and so many ahead of a clock with the shortest period. */
const TICKS = { most: 2_000_000, ahead: 50_000, shortestUs: 50, longestUs: SECOND_US / 2 };
/** How long ticks go on once all is acknowledged, for a timeout that was left running. */
const LINGER_US = 1.5 * SECOND_US;
const LISTEN_US = SECOND_US / 20;
const MOST_TIMERS_AT_ONCE = 5000;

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
  ticks = 0;
  /** The answers that could have shown the window, and those that gave each half of it. */
  readonly shown = { answers: 0, cwnd: 0, ssthresh: 0 };
  private readonly network: ScenarioNetwork;
  private readonly patience: Patience;
  private latest: Answer = {};
  private nowUs = 0;
  private timersAtOnce = 0;
  private eventsAtProgress = 0;

  constructor(
    private readonly line: Line,
    private readonly scenario: Scenario,
    private readonly options: readonly PeerOption[],
  ) {
    this.patience = new Patience(scenario.seq);
    this.network = new ScenarioNetwork(scenario, options, PEER, (event) => {
      if (event.type === 'fault') this.patience.onFault();
      this.trace.push(event);
    });
  }

  async run(opening: Reply, untilUs: number): Promise<Cut | null> {
    const { network, trace, line, patience } = this;
    const { clock, mostWindow = Infinity } = line;
    // The answer to `open` often leaves the window out, so it is not counted.
    this.take(opening);
    let hasReset = opening.hasQuit === true;
    while (!hasReset && !(patience.hasGivenUp && this.latest.wake == null && clock === undefined)) {
      if (clock !== undefined)
        network.settle(await clock.listen(Math.min(network.nextDueUs(), this.nowUs + LISTEN_US)));
      network.waitsUntilUs = patience.owedUntilUs;
      const next = network.next();
      const last = trace.pop() as TraceEvent;
      if (next === undefined) return this.finish(last);
      const cut = this.cutBefore(next.timeUs, untilUs);
      if (cut !== null) return this.stop(cut);

      const { wake } = this.latest;
      const capped = next.type === 'ack' && next.window > mostWindow ? { ...next, window: mostWindow } : next;
      const isDueSoon = capped.type !== 'timer' && wake != null && wake <= capped.timeUs + SECOND_US;
      const input = isDueSoon ? { ...capped, wakeUs: wake } : capped;
      const isSoon = input.timeUs - this.nowUs <= TICKS.longestUs;
      this.note(input);
      const reply = await line.ask(messageOf(input), this.scenario.rttUs);
      if (reply.meanwhile !== undefined)
        this.record({ type: 'timer', timeUs: input.timeUs }, reply.meanwhile, true);
      this.record(input, reply, isSoon);
      hasReset = reply.hasQuit === true;
      if (input.type === 'timer' && !reply.send?.length)
        patience.onSilentTimer(this.nowUs, reply.wake != null && !hasReset);
    }
    const isDone = !patience.isWaiting && this.scenario.writes.every(({ atUs }) => atUs <= this.nowUs);
    if (patience.hasGivenUp || isDone) return this.stop(null);
    const waited = formatDuration(this.nowUs - patience.waitsFromUs);
    const cause = `the stack reset the connection after ${waited} without progress, and it may give up after 100s`;
    return this.stop({ cause, isExcused: false });
  }

  private cutBefore(timeUs: number, untilUs: number): Cut | null {
    const { ticks, nowUs, trace } = this;
    if (timeUs > untilUs || this.line.clock?.isLate())
      return { cause: `a run on a real clock lasts at most ${formatDuration(untilUs)}`, isExcused: true };
    if (trace.length > Math.min(MOST_EVENTS.all, this.eventsAtProgress + MOST_EVENTS.stalled))
      return { cause: `it had not ended after ${formatCount(trace.length, 'event')}`, isExcused: false };
    const isTooFine = ticks > TICKS.ahead + nowUs / TICKS.shortestUs;
    if (!isTooFine && ticks <= TICKS.most) return null;
    const cause = `the sender was woken ${formatCount(ticks, 'time')} in ${formatDuration(nowUs)} with nothing to do`;
    return { cause, isExcused: !isTooFine && this.patience.isBackedOff };
  }

  /** The network has ended the run. */
  private finish(end: TraceEvent): Cut | null {
    const { hasGivenUp, isBackedOff } = this.patience;
    if (end.type === 'end' && !end.complete)
      return this.stop({
        cause: `it had not ended after ${formatDuration(this.nowUs)}`,
        isExcused: isBackedOff,
      });
    if (hasGivenUp) return this.stop(null);
    this.trace.push(end);
    return null;
  }

  /** Ends the trace so that no delivery is owed. */
  private stop(cut: Cut | null): Cut | null {
    this.trace.push({ type: 'end', timeUs: this.nowUs, complete: false });
    return cut;
  }

  private note(input: SenderInput): void {
    const { patience } = this;
    const { waitsFromUs } = patience;
    if (input.type === 'ack') patience.onAck(input.timeUs, input.ack);
    if (input.type === 'write') patience.onWrite(input.timeUs, input.bytes);
    if (patience.waitsFromUs !== waitsFromUs) this.eventsAtProgress = this.trace.length;
    this.timersAtOnce = input.type === 'timer' && input.timeUs === this.nowUs ? this.timersAtOnce + 1 : 0;
    this.nowUs = input.timeUs;
    if (this.timersAtOnce > MOST_TIMERS_AT_ONCE)
      throw this.line.blame(`"wake" has not moved past ${this.nowUs} in ${MOST_TIMERS_AT_ONCE} answers`);
  }

  /** The tick of a periodic timer that does nothing is left out of the trace. It need not repeat the window. */
  private record(input: SenderInput, answer: Answer, isSoon: boolean): void {
    const { network, patience, latest, shown } = this;
    const { send, wake, cwnd, ssthresh } = answer;
    const isSame =
      (cwnd === undefined || cwnd === latest.cwnd) &&
      (ssthresh === undefined || ssthresh === latest.ssthresh);
    if (input.type === 'timer' && isSoon && isSame && !send?.length) {
      this.ticks++;
      this.latest = { wake, cwnd: latest.cwnd, ssthresh: latest.ssthresh };
      network.settle(wake == null ? null : Math.ceil(wake));
      const isOver = !patience.isWaiting && this.nowUs > patience.waitsFromUs + LINGER_US;
      if (this.line.clock === undefined && !(isOver && network.nextDueUs() === Infinity))
        network.forgetTick();
      return;
    }
    this.trace.push(input);
    this.take(answer);
    shown.answers++;
    shown.cwnd += Number(Number.isFinite(cwnd));
    shown.ssthresh += Number(ssthresh !== undefined);
  }

  private take(answer: Answer): void {
    const { send, wake, cwnd, ssthresh } = answer;
    const segments = send ?? [];
    if (segments.length > MOST_EVENTS.stalled)
      throw this.line.blame(`one answer holds ${segments.length} segments`);
    if (segments.length > 0) this.patience.onSend(this.nowUs);
    const isStamped = this.options.includes('timestamps');
    for (const { seq, length, tsval } of segments) {
      this.checkWritten(seq, length);
      this.network.send({ seq, length, tsval: isStamped ? (tsval ?? undefined) : undefined });
    }
    this.latest = answer;
    this.network.settle(
      wake == null ? null : Math.ceil(wake),
      cwnd,
      ssthresh === undefined ? undefined : Math.min(ssthresh ?? Infinity, UNLIMITED_BYTES),
    );
  }

  /** The byte before the first is allowed, since some stacks probe with it. */
  private checkWritten(seq: number, length: number): void {
    const first = this.scenario.seq;
    const { writtenBytes } = this.patience;
    const left = seqDiff(seq, first);
    if (left >= -1 && left + length <= writtenBytes) return;
    throw this.line.blame(
      `it sent ${seq}:${seqAdd(seq, length)}, data that was never written; the application wrote ${first}:${seqAdd(first, writtenBytes)}`,
    );
  }
}

function windowLack({ answers, cwnd, ssthresh }: Dialogue['shown']): string | null {
  if (cwnd + ssthresh === 0 || cwnd + ssthresh === 2 * answers) return null;
  if (ssthresh === 0) return 'it gives "cwnd" without "ssthresh", which may be null for no limit';
  return cwnd === 0 ? 'it gives "ssthresh" without "cwnd"' : 'some answers lack "cwnd" or "ssthresh"';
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
  const cut = await dialogue.run(opening, untilUs);
  const { shown, ticks } = dialogue;
  const windowLacks = windowLack(shown);
  const showsWindow = shown.cwnd > 0 && windowLacks === null;
  const trace = showsWindow ? withFirstWindow(dialogue.trace) : withoutWindow(dialogue.trace);
  const isLate = line.clock?.isLate() ?? false;
  return { trace, opening, options, showsWindow, windowLacks, ticks, cut, isLate };
}
