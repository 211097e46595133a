import type { NetworkClass } from '../../../spec/network-classes.js';
import { type Ack, isMarked, type Segment } from '../../../spec/packet.js';
import type { AssociationView, DataChunk, PathWindow } from '../../../spec/sctp.js';
import { type Act, DISCARDED_ACK, type Fate, type OpenEvent, type TraceSink } from '../../../spec/trace.js';
import type { FlowClock } from './flow-clock.js';
import { isAck, type Packet } from './packet.js';

const IGNORE: TraceSink = () => undefined;

/** Writes what happens to one flow as a trace, from `open` to `end`. */
export class FlowTrace {
  private emit = IGNORE;
  private readonly faults = new Set<NetworkClass>();

  constructor(
    private readonly sink: TraceSink,
    private readonly clock: FlowClock,
    private readonly connection: Pick<
      OpenEvent,
      'seq' | 'mss' | 'window' | 'sack' | 'ecn' | 'timestamps' | 'tickUs' | 'association'
    >,
  ) {}

  open(): void {
    const { seq, mss, window, sack, ecn, timestamps, tickUs, association } = this.connection;
    const knows = ['writes', 'timers', 'window', 'fates'] as const;
    this.emit = this.sink;
    const opening = {
      type: 'open',
      timeUs: 0,
      seq,
      mss,
      window,
      sack,
      timestamps,
      knows,
      ...(ecn && { ecn }),
    } as const;
    this.emit(association === undefined ? opening : { ...opening, tickUs, association });
  }

  write(bytes: number): void {
    this.emit({ type: 'write', timeUs: this.clock.nowUs(), bytes });
  }

  send(segment: Segment, id: number): void {
    this.emit({ type: 'send', timeUs: this.clock.nowUs(), id, ...segment });
  }

  ack(type: 'ack' | 'reply', ack: Ack): void {
    this.emit({ type, timeUs: this.clock.nowUs(), ...ack });
  }

  timer(): void {
    this.emit({ type: 'timer', timeUs: this.clock.nowUs() });
  }

  window({ cwnd, ssthresh }: { cwnd: number; ssthresh: number }, acts: readonly Act[]): void {
    this.emit({ type: 'window', timeUs: this.clock.nowUs(), cwnd, ssthresh, acts });
  }

  association(association: AssociationView): void {
    const { cwnd, ssthresh } = association.paths[0] as PathWindow;
    this.emit({ type: 'window', timeUs: this.clock.nowUs(), cwnd, ssthresh, association });
  }

  deliver(chunk: DataChunk): void {
    this.emit({ type: 'deliver', timeUs: this.clock.nowUs(), chunk });
  }

  fate(packet: Packet, fate: Fate): void {
    if (isAck(packet)) this.fault('ack-loss');
    else if (fate !== 'delivered' && fate !== 'refused')
      this.fault(fate === 'corrupted' || fate === 'lost-to-error' ? 'corrupt' : 'loss');
    if (packet.id <= 0) return;
    const segment = packet.content as Segment;
    const { seq, length } = segment;
    const event = { type: 'fate', timeUs: this.clock.nowUs(), id: packet.id, seq, length, fate } as const;
    this.emit(fate === 'delivered' && isMarked(segment) ? { ...event, isMarked: true } : event);
  }

  /** To the trace, an ACK that the sender refuses is lost. */
  discardAck(): void {
    this.emit({ type: 'fault', timeUs: this.clock.nowUs(), network: 'ack-loss', note: DISCARDED_ACK });
  }

  /** Each class is told once, for it says which guarantees still apply. */
  fault(network: NetworkClass): void {
    if (this.faults.has(network)) return;
    this.faults.add(network);
    this.emit({
      type: 'fault',
      timeUs: this.clock.nowUs(),
      network,
      note: `the first ${network} of this flow`,
    });
  }

  end(complete: boolean): void {
    this.emit({ type: 'end', timeUs: this.clock.nowUs(), complete });
    this.emit = IGNORE;
  }
}
