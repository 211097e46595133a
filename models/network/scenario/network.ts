import { type Ack, isEcnCapable, type Segment, withMark } from '../../../spec/packet.js';
import type { Rule } from '../../../spec/scenario/rules.js';
import type { PeerOption, Scenario } from '../../../spec/scenario/scenario.js';
import type { AssociationView } from '../../../spec/sctp.js';
import { seqAdd, seqAfter, seqDiff } from '../../../spec/sequence.js';
import type {
  AckEvent,
  Act,
  Fate,
  Knowledge,
  SendEvent,
  TimerEvent,
  TraceSink,
  WriteEvent,
} from '../../../spec/trace.js';
import { DISCARDED_ACK } from '../../../spec/trace.js';
import { SECOND_US } from '../../../spec/units.js';
import { GatewayHost } from '../../host/gateway.js';
import type { MachineGroups } from '../../machine-groups.js';
import { FarGateway } from './far-gateway.js';
import { hitsData, Numbering, type PacketName } from './numbering.js';
import { associationOf, openingOf, receiverSettingsOf } from './opening.js';
import { Peer } from './peer.js';
import { ackEventOf, type Due, NO_RULES, type OneWayPath, pathsOf, Wire } from './wire.js';

/** A run between two inputs of its sender. */
export interface Underway {
  readonly nowUs: number;
  readonly due: readonly Due[];
  /** When the next packet can enter each direction of the first path. */
  readonly dataFreeAtUs: number;
  readonly acksFreeAtUs: number;
  readonly receiver: Peer['host'];
}

/** What a sender is given, one at a time. */
export type SenderInput = WriteEvent | AckEvent | TimerEvent;

/** With neither a fault nor progress for this long, or for this many inputs, the sender has had its chance. */
const PATIENCE = { durationUs: 600 * SECOND_US, inputs: 50_000, timersWhenDone: 3 };
/** A run that is still being disturbed at this point is cut off. */
const CUTOFF = { atUs: 24 * 3600 * SECOND_US, events: 1_000_000 };

const NEVER = Number.POSITIVE_INFINITY;
const LOSS_FATES: Partial<Record<Rule['action'], Fate>> = {
  lose: 'lost-to-congestion',
  'lose-further': 'lost-to-congestion',
  'corrupt-header': 'lost-to-error',
  corrupt: 'corrupted',
};

/** Undefined for a packet that is on its way, whole. */
function fateOf(loss: Rule | undefined, passesGateway: boolean): Fate | undefined {
  const fate = loss && LOSS_FATES[loss.action];
  if (passesGateway) return fate;
  return fate === 'corrupted' ? 'lost-to-error' : (fate ?? 'expired');
}

/**
 * Everything in a scenario but the sender. Take `next()`, give it to a sender, pass what that sends to
 * `send()`, and finish with `settle()`. So one network serves our machines and other people's programs.
 */
export class ScenarioNetwork {
  private readonly wire: Wire;
  private readonly numbering: Numbering;
  private readonly paths: readonly OneWayPath[];
  private readonly peer: Peer;
  private readonly gateway: GatewayHost | undefined;
  private readonly farGateway: FarGateway | undefined;
  private readonly rules: readonly Rule[];
  /** For a sender that screens its ACKs. To the trace, one that it refuses is lost. */
  admits: ((nowUs: number, ack: Ack) => boolean) | undefined = undefined;
  /** A sender that has backed off further than ours do is waited for until then. */
  waitsUntilUs = 0;
  private wakeUs = NEVER;
  private sends = 0;
  private events = 0;
  private idleInputs = 0;
  private timersWhenDone = 0;
  private acked: number;
  /** Sequence numbers, each of which stands for `unitBytes`: a byte of TCP, or a message of SCTP. */
  private unacked: number;
  private readonly unitBytes: number;

  constructor(
    scenario: Scenario,
    options: readonly PeerOption[],
    groups: Omit<MachineGroups, 'sender'>,
    sink: TraceSink,
    knows?: readonly Knowledge[],
  ) {
    const { seq } = scenario;
    const settings = receiverSettingsOf(scenario, options);
    const association = associationOf(scenario, options, groups.transport);
    const wire = new Wire(scenario, sink);
    this.wire = wire;
    this.numbering = new Numbering(seq);
    this.paths = pathsOf(wire, Math.ceil(scenario.rttUs / 2), scenario.gapUs);
    this.peer = new Peer(wire, this.numbering, groups, settings, association?.nrSack ?? false);
    this.gateway = groups.gateway.members.length === 0 ? undefined : this.newGateway(groups);
    this.rules = scenario.rules.filter(({ target }) => target !== 'ack');
    const hasFarLoss =
      this.gateway !== undefined && this.rules.some(({ action }) => action === 'lose-further');
    this.farGateway = hasFarLoss ? new FarGateway(groups.gateway, scenario.mss) : undefined;
    this.acked = seq;
    this.unacked = 0;
    this.unitBytes = association?.messageBytes ?? 1;
    for (const { atUs, bytes } of scenario.writes) wire.agenda.book({ kind: 'write', atUs, bytes });
    for (const { atUs, seq, length } of scenario.sends)
      wire.agenda.book({ kind: 'script', atUs, seq, length });
    const opening = openingOf(settings, knows, scenario.tickUs);
    sink(association === undefined ? opening : { ...opening, sack: true, association });
  }

  /** Runs the network until the sender has something to answer. Undefined is the end. */
  next(): SenderInput | undefined {
    const { wire, peer, gateway } = this;
    for (;;) {
      const dueUs = wire.agenda.nextUs();
      const peerUs = peer.host.wakeUs() ?? NEVER;
      const gatewayUs = gateway?.wakeUs() ?? NEVER;
      const atUs = Math.min(dueUs, peerUs, gatewayUs, this.wakeUs);
      if (atUs === NEVER || this.hasHadItsChance(atUs, dueUs, peerUs)) return this.end(true);
      if (atUs > CUTOFF.atUs || ++this.events > CUTOFF.events) return this.end(false);
      wire.nowUs = Math.max(wire.nowUs, atUs);
      if (atUs === dueUs) {
        const input = this.handle(wire.agenda.take());
        if (input !== undefined) return input;
      } else if (atUs === peerUs) peer.host.onTimer(wire.nowUs);
      else if (atUs === gatewayUs) gateway?.onTimer(wire.nowUs);
      else return this.give({ type: 'timer', timeUs: wire.nowUs });
    }
  }

  /** When the network next does something by itself. A sender on a real clock can be listened to until then. */
  nextDueUs(): number {
    return Math.min(
      this.wire.agenda.nextUs(),
      this.peer.host.wakeUs() ?? NEVER,
      this.gateway?.wakeUs() ?? NEVER,
    );
  }

  /** All that the exhaustive search needs to take a run over. */
  underway(): Underway {
    const { wire, paths, peer } = this;
    const [dataFreeAtUs = 0, acksFreeAtUs = 0] = [paths[0]?.freeAtUs, peer.paths[0]?.freeAtUs];
    return { nowUs: wire.nowUs, due: wire.agenda.pending(), dataFreeAtUs, acksFreeAtUs, receiver: peer.host };
  }

  /** The sender sends a segment. */
  send({ seq, length, tsval, options, path, chunks }: Segment): void {
    const { wire } = this;
    if (++this.sends > CUTOFF.events)
      throw new RangeError(`the sender has sent over ${CUTOFF.events} segments`);
    const { nowUs: timeUs } = wire;
    const send: SendEvent =
      chunks === undefined
        ? { type: 'send', timeUs, id: this.sends, seq, length, tsval, options }
        : { type: 'send', timeUs, id: this.sends, seq, length, tsval, options, path, chunks };
    if (this.sends === 1 && tsval !== undefined) this.peer.learnClock(tsval);
    wire.emit(send);
    const name = this.numbering.name(send);
    let rules = NO_RULES;
    for (const rule of this.rules) if (hitsData(rule, name)) rules = [...rules, rule];
    const loss = rules.length === 0 ? undefined : rules.find(({ action }) => action in LOSS_FATES);
    const passed = this.gateway === undefined ? send : this.passGateway(this.gateway, send, rules, loss);
    const fate = fateOf(loss, passed !== null);
    if (loss !== undefined) wire.strike(loss);
    if (fate !== undefined) wire.emit({ type: 'fate', timeUs: wire.nowUs, id: send.id, seq, length, fate });
    if (passed === null || (fate !== undefined && fate !== 'corrupted')) return;
    const mark = isEcnCapable(passed) ? rules.find(({ action }) => action === 'mark') : undefined;
    if (mark !== undefined) wire.strike(mark);
    this.carry(
      (mark === undefined ? passed : withMark(passed)) as SendEvent,
      name,
      rules,
      fate === 'corrupted',
    );
  }

  /** The sender has dealt with its input, or with the opening. */
  settle(
    wakeUs: number | null,
    cwnd?: number,
    ssthresh?: number,
    acts?: readonly Act[],
    association?: AssociationView,
  ): void {
    const { nowUs: timeUs } = this.wire;
    this.wakeUs = wakeUs ?? NEVER;
    if (cwnd === undefined || ssthresh === undefined) return;
    if (association === undefined) this.wire.emit({ type: 'window', timeUs, cwnd, ssthresh, acts });
    else this.wire.emit({ type: 'window', timeUs, cwnd, ssthresh, association });
  }

  /** The latest timer was the idle tick of a periodic clock, which uses up none of the sender's chances. */
  forgetTick(): void {
    this.idleInputs--;
    this.events--;
    this.timersWhenDone = Math.max(0, this.timersWhenDone - 1);
  }

  private passGateway(
    gateway: GatewayHost,
    send: SendEvent,
    rules: readonly Rule[],
    loss?: Rule,
  ): Segment | null {
    const path = this.paths[0] as OneWayPath;
    const isDamaged = loss?.action === 'corrupt' || loss?.action === 'corrupt-header';
    if (isDamaged && gateway.onData(this.wire.nowUs, send, 'damaged') === null) return null;
    const event = loss?.action === 'lose' ? 'dropped' : 'data';
    const passed = gateway.onData(this.wire.nowUs, send, event, path.transitUs(rules));
    // A header without its payload tells a TCP receiver nothing.
    if (passed !== null && passed.length > 0) {
      if (this.farGateway === undefined || event === 'dropped') return passed;
      return this.farGateway.mark(this.wire.nowUs, passed, loss?.action === 'lose-further');
    }
    // The link stands still whether or not the packet that met the stall goes on.
    const stalls = rules.filter(({ action }) => action === 'stall');
    if (loss === undefined && stalls.length > 0) path.arrivalsUs(stalls);
    return null;
  }

  private newGateway(groups: Pick<MachineGroups, 'gateway'>): GatewayHost {
    const { wire } = this;
    return new GatewayHost(
      groups.gateway,
      { hop: 1, mss: wire.scenario.mss },
      {
        forwardData: (segment) => {
          const name = {
            segment: this.numbering.segmentAt(segment.seq),
            copy: 0,
            retransmission: 0,
            path: 1,
          };
          this.carry(segment as SendEvent, name, NO_RULES, false);
        },
        forwardAck: (ack) => wire.agenda.book({ kind: 'forwarded', atUs: wire.nowUs, ack }),
      },
    );
  }

  private carry(send: SendEvent, name: PacketName, rules: readonly Rule[], isCorrupted: boolean): void {
    let isClone = false;
    for (const atUs of (this.paths[name.path - 1] as OneWayPath).arrivalsUs(rules)) {
      this.wire.agenda.book({ kind: 'data', atUs, send, name, rules, isCorrupted, isClone });
      isClone = true;
    }
  }

  private handle(due: Due): SenderInput | undefined {
    const { nowUs } = this.wire;
    if (due.kind === 'data') this.peer.receive(due);
    else if (due.kind === 'read') this.peer.read();
    else if (due.kind === 'script') this.send({ seq: due.seq, length: due.length });
    else if (due.kind === 'write') {
      this.unacked += Math.ceil(due.bytes / this.unitBytes);
      this.noteProgress();
      return this.give({ type: 'write', timeUs: nowUs, bytes: due.bytes });
    } else {
      const sent =
        due.unsent === undefined ? due.ack : { ...due.ack, ack: seqAdd(this.numbering.highest, due.unsent) };
      const ack = due.kind === 'ack' && this.gateway !== undefined ? this.gateway.onAck(nowUs, sent) : sent;
      if (ack === null) return undefined;
      if (this.admits?.(nowUs, ack) !== false) return this.giveAck(ack);
      this.wire.emit({ type: 'fault', timeUs: nowUs, network: 'ack-loss', note: DISCARDED_ACK });
    }
    return undefined;
  }

  private giveAck(packet: Ack): SenderInput {
    const { ack } = packet;
    if (seqAfter(ack, this.acked) && !seqAfter(ack, this.peer.host.tcb.rcvNxt)) {
      this.unacked -= seqDiff(ack, this.acked);
      this.acked = ack;
      this.noteProgress();
    }
    return this.give(ackEventOf('ack', this.wire.nowUs, packet));
  }

  private give<Input extends SenderInput>(input: Input): Input {
    this.idleInputs++;
    this.wire.emit(input);
    return input;
  }

  private noteProgress(): void {
    this.idleInputs = 0;
    this.wire.trouble(this.wire.nowUs);
  }

  private hasHadItsChance(atUs: number, dueUs: number, peerUs: number): boolean {
    if (this.idleInputs > PATIENCE.inputs) return true;
    if (dueUs !== NEVER) return false;
    if (this.unacked <= 0 && atUs === this.wakeUs && ++this.timersWhenDone > PATIENCE.timersWhenDone)
      return true;
    // An ACK that the receiver holds back is still on its way.
    return (
      peerUs === NEVER && atUs > this.wire.troubledUntilUs + PATIENCE.durationUs && atUs > this.waitsUntilUs
    );
  }

  private end(complete: boolean): undefined {
    this.wire.emit({ type: 'end', timeUs: this.wire.nowUs, complete });
    return undefined;
  }
}
