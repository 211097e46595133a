import { merged } from '../../../spec/data.js';
import { type Ack, isMarked, NO_BLOCKS } from '../../../spec/packet.js';
import { ECHO_SOURCES, type Rule, SPOOF_SOURCES, UNSENT_SIZES } from '../../../spec/scenario/rules.js';
import { seqAdd, seqDiff } from '../../../spec/sequence.js';
import type { Fate, SendEvent } from '../../../spec/trace.js';
import { withOption } from '../../host/host.js';
import { ReceiverHost } from '../../host/receiver.js';
import type { ReceiverSettings } from '../../host/receiver-world.js';
import { SctpReceiverHost } from '../../host/sctp/receiver.js';
import type { MachineGroups } from '../../machine-groups.js';
import type { Numbering } from './numbering.js';
import { ackEventOf, type DataArrival, NO_RULES, type OneWayPath, pathsOf, type Wire } from './wire.js';

/** Past anything that a scenario can write, and still ahead on the circle. */
const OVERSHOOT_BYTES = 2 ** 30 + 1;
/** How far off the guess of one who has not seen the connection is. */
const BLIND_TICKS = 2 ** 29;

const isInvention = ({ action }: Rule): boolean =>
  action === 'divide' || action === 'invent' || action === 'overshoot';

const changed = (ack: Ack, changes: Partial<Ack>): Ack => merged(ack, changes);

/** The far end of a scenario: the receiver, its habits and lies, and the path of its ACKs. */
export class Peer {
  readonly host: ReceiverHost | SctpReceiverHost;
  readonly paths: readonly OneWayPath[];
  private readonly rules: readonly Rule[];
  /** By segment, the timestamp of the first copy that arrived: all that a liar has to go by. */
  private readonly seenTsvals: (number | undefined)[] = [];
  private readonly screens: boolean;
  private acksSent = 0;
  private previousAck: number;
  private pausedUntilUs = 0;

  constructor(
    private readonly wire: Wire,
    private readonly numbering: Numbering,
    { transport, receiver }: Pick<MachineGroups, 'transport' | 'receiver'>,

    settings: ReceiverSettings,
    nrSack: boolean,
  ) {
    const reply = (ack: Ack): void => this.reply(ack);
    this.host =
      transport === 'tcp'
        ? new ReceiverHost(receiver, settings, reply)
        : new SctpReceiverHost(receiver, merged(settings, { nrSack }), reply, (chunk) =>
            wire.emit({ type: 'deliver', timeUs: wire.nowUs, chunk }),
          );
    this.paths = pathsOf(wire, Math.floor(wire.scenario.rttUs / 2), 0);
    this.rules = wire.scenario.rules.filter(({ target }) => target === 'ack');
    this.previousAck = settings.seq;
    this.screens = receiver.screens;
  }

  /** There is no handshake to learn the sender's clock from, so the first segment stands in. */
  learnClock(tsval: number): void {
    this.host.setTsRecent(tsval);
    this.seenTsvals[0] = tsval;
  }

  receive({ send, name, rules, isCorrupted, isClone }: DataArrival): void {
    const { wire, host } = this;
    if (isCorrupted) {
      host.onCorrupted(wire.nowUs, send);
      return;
    }
    if (this.screens && host instanceof ReceiverHost && !host.admits(wire.nowUs, send)) {
      if (!isClone) this.meetFate(send, 'refused');
      host.acknowledge();
      return;
    }
    const habits = isClone ? NO_RULES : rules;
    for (const rule of habits) this.beforeStoring(rule);
    if (!isClone) this.meetFate(send, 'delivered');
    this.seenTsvals[name.segment] ??= send.tsval;
    host.onSegment(wire.nowUs, send);
    for (const rule of habits) this.afterStoring(rule);
  }

  read(): void {
    if (this.wire.nowUs >= this.pausedUntilUs) this.host.resumeReading(this.wire.nowUs);
  }

  private meetFate(send: SendEvent, fate: Fate): void {
    const { id, seq, length } = send;
    const event = { type: 'fate', timeUs: this.wire.nowUs, id, seq, length, fate } as const;
    this.wire.emit(isMarked(send) ? { ...event, isMarked: true } : event);
  }

  private beforeStoring(rule: Rule): void {
    const { wire, host } = this;
    if (rule.action === 'renege' && host.tcb.queued.length > 0) {
      wire.strike(rule);
      host.tell(wire.nowUs, 'pressure');
    } else if (rule.action === 'pause-reading') {
      this.pausedUntilUs = Math.max(this.pausedUntilUs, wire.nowUs + rule.amount);
      host.pauseReading();
      wire.trouble(this.pausedUntilUs);
      wire.agenda.book({ kind: 'read', atUs: this.pausedUntilUs });
    }
  }

  private afterStoring({ action, amount }: Rule): void {
    if (action !== 'peer-data' && action !== 'update-window') return;
    for (let count = 0; count < amount; count++) {
      if (action === 'peer-data') this.host.tell(this.wire.nowUs, 'peerData');
      else this.host.growBuffer(this.wire.nowUs, this.wire.scenario.mss);
    }
  }

  private reply(honest: Ack): void {
    const { wire } = this;
    const number = ++this.acksSent;
    let rules = NO_RULES;
    for (const rule of this.rules) if (number >= rule.first && number <= rule.last) rules = [...rules, rule];
    let ack = honest;
    for (const rule of rules) ack = this.altered(ack, rule);
    wire.emit(ackEventOf('reply', wire.nowUs, ack));

    const loss = rules.length === 0 ? undefined : rules.find(({ action }) => action === 'lose');
    if (loss !== undefined) {
      wire.strike(loss);
    } else {
      const burst = rules.some(isInvention) ? this.withInventions(ack, rules) : [ack];
      for (const atUs of (this.paths[ack.path ?? 0] as OneWayPath).arrivalsUs(rules)) {
        for (const each of burst) wire.agenda.book({ kind: 'ack', atUs, ack: each });
        for (const rule of rules) if (rule.action === 'ack-unsent') this.acknowledgeUnsent(ack, rule, atUs);
      }
    }
    this.previousAck = ack.ack;
  }

  private acknowledgeUnsent(ack: Ack, rule: Rule, atUs: number): void {
    const { wire } = this;
    const unsent = UNSENT_SIZES[rule.amount] === 'byte' ? 1 : wire.scenario.mss;
    wire.strike(rule);
    wire.agenda.book({ kind: 'ack', atUs, ack: changed(ack, { length: 0, sack: NO_BLOCKS }), unsent });
  }

  private altered(ack: Ack, rule: Rule): Ack {
    if (rule.action === 'echo-congestion')
      return changed(ack, { options: withOption(ack.options, 'ece', true) });
    if (rule.action === (ack.options?.xmitEcho ? 'forget-flag' : 'forge-flag')) {
      this.wire.strike(rule);
      return changed(ack, {
        options: withOption(ack.options, 'xmitEcho', ack.options?.xmitEcho ? undefined : true),
      });
    }
    if (rule.action === 'spoof-echo' && ack.tsecr !== undefined) {
      this.wire.strike(rule);
      return changed(ack, {
        tsecr: seqAdd(ack.tsecr, SPOOF_SOURCES[rule.amount] === 'past' ? -BLIND_TICKS : BLIND_TICKS),
      });
    }
    if (rule.action !== 'forge-echo' || ack.tsecr === undefined) return ack;
    const hole = this.numbering.segmentAt(this.previousAck);
    const tsecr =
      ECHO_SOURCES[rule.amount] === 'previous'
        ? this.seenTsvals[hole - 1]
        : this.seenTsvals.slice(hole + 1).find((tsval) => tsval !== undefined);
    if (tsecr === undefined || tsecr === ack.tsecr) return ack;
    this.wire.strike(rule);
    return changed(ack, { tsecr });
  }

  private withInventions(ack: Ack, rules: readonly Rule[]): Ack[] {
    const bare = changed(ack, { length: 0 });
    const newBytes = seqDiff(ack.ack, this.previousAck);
    let before: Ack[] = [];
    const after: Ack[] = [];
    for (const rule of rules) {
      const parts = Math.min(rule.amount, newBytes);
      if (rule.action === 'divide' && parts > 1) {
        before = Array.from({ length: parts - 1 }, (_, index) => {
          const shortBytes = newBytes - Math.floor((newBytes * (index + 1)) / parts);
          return changed(bare, {
            ack: seqAdd(ack.ack, -shortBytes),
            window: ack.window + shortBytes,
            sack: NO_BLOCKS,
            nonRenegable: undefined,
          });
        });
      } else if (rule.action === 'invent') after.push(...new Array<Ack>(rule.amount).fill(bare));
      else if (rule.action === 'overshoot')
        after.push(changed(bare, { ack: seqAdd(ack.ack, OVERSHOOT_BYTES), sack: NO_BLOCKS }));
      else continue;
      this.wire.strike(rule);
    }
    return [...before, ack, ...after];
  }
}
