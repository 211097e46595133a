import { groupsOf } from '../../../models/machine-groups.js';
import { ScenarioNetwork, type SenderInput } from '../../../models/network/scenario/network.js';
import { resolveProfile } from '../../../models/profile.js';
import { mapped } from '../../../spec/data.js';
import { hasEcnEcho } from '../../../spec/notices.js';
import type { PeerOption, Scenario } from '../../../spec/scenario/scenario.js';
import type { Transport } from '../../../spec/sctp.js';
import { seqAdd, seqDiff } from '../../../spec/sequence.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { formatCount, formatDuration, SECOND_US, UNLIMITED_BYTES } from '../../../spec/units.js';
import { Failure } from './failure.js';
import { Patience } from './patience.js';
import type { Input, Line, Reply } from './protocol.js';
import { ShownWindow } from './shown-window.js';

/** Why a run did not reach its end. What it broke stands, and what it kept counts for nothing. */
export interface Cut {
  readonly cause: string;
  /** Whether a lawful sender can need more time than the run had. */
  readonly isExcused: boolean;
}

/** A storm is cut off here: with no progress, and in all. */
const MOST_EVENTS = { stalled: 80_000, all: 400_000 };
/** Every tick is played. So many are borne in all, and so many ahead of a clock with the shortest period. */
const TICKS = { most: 2_000_000, ahead: 50_000, shortestUs: 50, longestUs: SECOND_US / 2 };
/** How long ticks go on once all is acknowledged, for a timeout that was left running. */
const LINGER_US = 1.5 * SECOND_US;
const LISTEN_US = SECOND_US / 20;
/** How far ahead a sender may run its idle ticks by itself. */
const RUN_AHEAD_US = 30 * SECOND_US;
const MOST_TIMERS_AT_ONCE = 5000;

const peers = new Map<string, ReturnType<typeof groupsOf>>();

/** DCTCP is not negotiated: its sender counts on a receiver that echoes as it needs. */
function peerOf(
  transport: Transport,
  options: readonly PeerOption[],
  opening: Reply,
): ReturnType<typeof groupsOf> {
  const echo = opening.implements?.includes('dctcp') ? 'dctcp' : 'ecn';
  const id = transport === 'sctp' ? 'sctp' : options.includes('ecn') ? echo : 'receiver';
  const peer = peers.get(id) ?? groupsOf(resolveProfile(id));
  peers.set(id, peer);
  return peer;
}

type Writable<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] };

function messageOf(input: SenderInput): Input {
  const now = input.timeUs;
  if (input.type === 'write') return { type: 'write', now, bytes: input.bytes };
  if (input.type === 'timer') return { type: 'timer', now };
  const { ack, window, sack, tsval, tsecr, length, duplicates } = input;
  // A field is absent, and not undefined. Spreads would say that too, at several times the cost.
  const message: Writable<Extract<Input, { type: 'ack' }>> = { type: 'ack', now, ack, window };
  if (sack.length > 0) message.sack = mapped(sack, ([left, right]) => [left, right] as const);
  if (tsecr !== undefined) Object.assign(message, { tsval, tsecr });
  if (length > 0) message.length = length;
  if (hasEcnEcho(input)) message.ece = true;
  if (duplicates !== undefined) message.duplicates = duplicates;
  return message;
}

/** One connection between a sender and a scenario's network. */
export class Dialogue {
  readonly trace: TraceEvent[] = [];
  ticks = 0;
  readonly shown = new ShownWindow();
  private readonly network: ScenarioNetwork;
  private readonly patience: Patience;
  /** What one sequence number stands for: a byte of TCP, or a message of SCTP. */
  private readonly unitBytes: number;
  private latest: Reply = {};
  /** The answer of a sender that has run its idle ticks ahead, until its time comes. */
  private ahead: Reply | undefined = undefined;
  /** The input that a sender dies at is still part of its trace. */
  private unanswered: SenderInput | undefined = undefined;
  private hasStruck = false;
  private nowUs = 0;
  private timersAtOnce = 0;
  private eventsAtProgress = 0;

  constructor(
    private readonly line: Line,
    private readonly scenario: Scenario,
    private readonly options: readonly PeerOption[],
    transport: Transport,
    opening: Reply,
  ) {
    this.unitBytes = transport === 'sctp' ? (scenario.messageBytes ?? scenario.mss) : 1;
    this.patience = new Patience(scenario.seq);
    this.network = new ScenarioNetwork(scenario, options, peerOf(transport, options, opening), (event) => {
      if (event.type === 'fault') this.patience.onFault();
      this.hasStruck ||= event.type === 'fault';
      this.trace.push(event);
    });
  }

  async run(opening: Reply, untilUs: number): Promise<Cut | null> {
    const { network, trace, line, patience } = this;
    const { clock } = line;
    // The answer to `open` often leaves the window out, so it is not counted.
    this.take(opening);
    let hasReset = opening.hasQuit === true;
    while (!hasReset && !(patience.hasGivenUp && this.latest.wake == null && clock === undefined)) {
      if (clock !== undefined)
        network.settle(await clock.listen(Math.min(network.nextDueUs(), this.nowUs + LISTEN_US)));
      network.waitsUntilUs = patience.owedUntilUs;
      const input: Writable<SenderInput> | undefined = network.next();
      const last = trace.pop() as TraceEvent;
      if (input === undefined) return this.finish(last);
      const cut = this.cutBefore(input.timeUs, untilUs);
      if (cut !== null) return this.stop(cut);

      const { wake } = this.latest;
      if (input.type === 'ack' && line.carried) input.window = line.carried(input.window);
      if (input.type !== 'timer' && wake != null && wake <= input.timeUs + SECOND_US) input.wakeUs = wake;
      const isSoon = input.timeUs - this.nowUs <= TICKS.longestUs;
      this.unanswered = input;
      const reply = await this.ask(input);
      this.unanswered = undefined;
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
    throw new Failure(
      'reset',
      `The stack reset the connection after ${waited} without progress; it may give up after 100s.`,
    );
  }

  private ask(input: SenderInput): Promise<Reply> {
    const { line } = this;
    this.note(input);
    if (input.type === 'timer' && line.clock === undefined) return this.fire(input.timeUs);
    return line.ask(messageOf(input), this.scenario.rttUs);
  }

  /** A sender that has run its idle ticks ahead is not asked again until the time of its answer. */
  private async fire(now: number): Promise<Reply> {
    const { line, network, patience } = this;
    const { rttUs } = this.scenario;
    const until = Math.min(network.nextDueUs(), now + (patience.isWaiting ? RUN_AHEAD_US : LINGER_US));
    const reply = this.ahead ?? (await line.ask({ type: 'timer', now, until }, rttUs));
    const at = reply.at ?? now;
    if (this.ahead === undefined && at !== now && !(at > now && at < until))
      throw line.blame('"at" must be from "now" up to, and not including, "until"');
    this.ahead = at > now ? reply : undefined;
    if (at <= now) return reply;
    const { cwnd, ssthresh } = this.latest;
    return { wake: Math.min(at, now + TICKS.longestUs), cwnd, ssthresh };
  }

  /** On a path with no fault, such a breach is the adapter's. */
  private breach(kind: Failure['kind'], cause: string): Error {
    return this.hasStruck ? new Failure(kind, `The run cannot go on: ${cause}.`) : this.line.blame(cause);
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
  stop(cut: Cut | null): Cut | null {
    if (this.unanswered !== undefined) this.trace.push(this.unanswered);
    this.trace.push({ type: 'end', timeUs: this.nowUs, complete: false });
    return cut;
  }

  private note(input: SenderInput): void {
    const { patience } = this;
    const { waitsFromUs } = patience;
    if (input.type === 'ack') patience.onAck(input.timeUs, input.ack);
    if (input.type === 'write') patience.onWrite(input.timeUs, Math.ceil(input.bytes / this.unitBytes));
    if (patience.waitsFromUs !== waitsFromUs) this.eventsAtProgress = this.trace.length;
    this.timersAtOnce = input.type === 'timer' && input.timeUs === this.nowUs ? this.timersAtOnce + 1 : 0;
    this.nowUs = input.timeUs;
    if (this.timersAtOnce > MOST_TIMERS_AT_ONCE)
      throw this.breach(
        'crashed',
        `"wake" has not moved past ${this.nowUs} in ${MOST_TIMERS_AT_ONCE} answers`,
      );
  }

  /** The tick of a periodic timer that does nothing is left out of the trace. It need not repeat the window. */
  private record(input: SenderInput, answer: Reply, isSoon: boolean): void {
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
    shown.take(answer);
  }

  private take(answer: Reply): void {
    const { wake, cwnd } = answer;
    const segments = answer.send ?? [];
    const { network, patience } = this;
    if (segments.length > MOST_EVENTS.stalled)
      throw this.line.blame(`one answer holds ${segments.length} segments`);
    const isStamped = this.options.includes('timestamps');
    for (const { seq, length, tsval, ect, cwr, path, chunks } of segments) {
      const numbers = chunks === undefined ? length : seqDiff(chunks.at(-1)?.tsn ?? seq, seq) + 1;
      this.checkWritten(seq, numbers);
      patience.onSend(this.nowUs, seqAdd(seq, numbers));
      const options = ect || cwr ? { ...(ect && { ect }), ...(cwr && { cwr }) } : undefined;
      network.send({
        seq,
        length,
        options,
        tsval: isStamped ? (tsval ?? undefined) : undefined,
        path,
        chunks,
      });
    }
    this.latest = answer;
    const ssthresh =
      answer.ssthresh === undefined ? undefined : Math.min(answer.ssthresh ?? Infinity, UNLIMITED_BYTES);
    network.settle(wake == null ? null : Math.ceil(wake), cwnd, ssthresh);
  }

  /** The byte before the first is allowed, since some stacks probe with it. */
  private checkWritten(seq: number, length: number): void {
    const first = this.scenario.seq;
    const { writtenBytes } = this.patience;
    const left = seqDiff(seq, first);
    if (left >= -1 && left + length <= writtenBytes) return;
    throw this.breach(
      'never-written',
      `it sent ${seq}:${seqAdd(seq, length)}, data that was never written; the application wrote ${first}:${seqAdd(first, writtenBytes)}`,
    );
  }
}
