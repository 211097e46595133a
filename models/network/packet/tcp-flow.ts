import { merged } from '../../../spec/data.js';
import { HEADER_BYTES } from '../../../spec/experiment/outcome.js';
import { type Ack, isEcnCapable, isMarked, type Segment, withMark } from '../../../spec/packet.js';
import { bytesWithin, covers } from '../../../spec/ranges.js';
import { seqBefore, seqDiff } from '../../../spec/sequence.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import type { Passage } from '../../host/gateway.js';
import { ReceiverHost } from '../../host/receiver.js';
import { SenderHost } from '../../host/sender.js';
import { endOf } from '../../host/tcb.js';
import type { MachineGroups } from '../../machine-groups.js';
import type { Profile } from '../../profile.js';
import type { FlowSetup } from '../flows.js';
import { Flow, type Surroundings } from './flow.js';
import { FlowTrace } from './flow-trace.js';
import { FlowGateway } from './gateways.js';
import { isAck, type Packet } from './packet.js';
import { TCP_PACKING } from './tcp-packing.js';

/** The id of a packet that a gateway sent: it is no send of the trace. */
const FORWARDED = -1;

/** A profile's sender, receiver and gateways, joined to the network. */
export class TcpFlow extends Flow {
  readonly packing = TCP_PACKING;
  ackedBytes = 0;
  protected readonly trace: FlowTrace | undefined;
  protected readonly sender: SenderHost;
  protected readonly receiver: ReceiverHost;
  private readonly gateways: readonly FlowGateway[];

  constructor(
    setup: FlowSetup,
    profile: Profile,
    private readonly groups: MachineGroups,
    surroundings: Surroundings,
  ) {
    super(setup, surroundings);
    const { route, hops, sink } = surroundings;
    const { mss, window, ssthresh, initialWindow, ackDelayUs, options = profile.needs } = setup;
    const dsack = options.includes('dsack');
    const sack = dsack || options.includes('sack');
    const ecn = options.includes('ecn');
    const shared = { seq: 0, mss, window, sack, ecn, timestamps: options.includes('timestamps'), tsval: 1 };
    this.trace = sink && new FlowTrace(sink, this.clock, shared);
    const connection = merged(shared, { tickUs: MILLISECOND_US, ssthresh, initialWindow });
    this.sender = new SenderHost(groups.sender, connection, (segment) => {
      const id = this.countSent(segment, seqBefore(segment.seq, this.sender.tcb.sndMax));
      route.sendData(this, segment, segment.length + HEADER_BYTES, id);
    });
    // The experiment's first window goes before a machine's own.
    if (initialWindow !== undefined) this.sender.setInitialWindow(initialWindow);
    const habits = merged(shared, { dsack, ackDelayUs, echoDuplicates: false, rttUs: setup.rttUs });
    this.receiver = new ReceiverHost(groups.receiver, habits, (ack) => this.reply(ack, HEADER_BYTES));
    this.gateways = (groups.gateway.members.length === 0 ? [] : hops).map(
      (hop, at) =>
        new FlowGateway(groups.gateway, { hop: at + 1, mss, queue: hop.queue }, this.clock, {
          data: (segment) => route.forward(this, segment, segment.length + HEADER_BYTES, FORWARDED, hop.data),
          ack: (ack) => route.forward(this, ack, HEADER_BYTES, 0, hop.ack),
        }),
    );
  }

  get arrivedBytes(): number {
    const { rcvNxt, queued, edge } = this.receiver.tcb;
    return this.ackedBytes + seqDiff(rcvNxt, this.sender.tcb.sndUna) + bytesWithin(queued, rcvNxt, edge);
  }

  get cwndBytes(): number {
    const { cwnd, ssthresh, lossRecovery } = this.sender.tcb;
    return lossRecovery === 'inflating' ? Math.min(cwnd, ssthresh) : cwnd;
  }

  get ssthreshBytes(): number {
    return this.sender.tcb.ssthresh;
  }

  atGateway(packet: Packet, hop: number, passage: Passage, transitUs?: number): boolean {
    const { bytes } = packet;
    // A header without its payload tells a TCP receiver nothing.
    return (this.gateways[hop - 1]?.handle(packet, passage, transitUs) ?? true) && packet.bytes === bytes;
  }

  /** Sets Congestion Experienced on a segment that is ECN-capable (RFC 3168, 5). */
  mark(packet: Packet): boolean {
    const segment = packet.content as Segment;
    if (isAck(packet) || !isEcnCapable(segment)) return false;
    if (!isMarked(segment)) this.tally.marks++;
    packet.content = withMark(segment);
    this.trace?.fault('mark');
    return true;
  }

  segmentNumber(packet: Packet): number {
    const offset = this.ackedBytes + seqDiff((packet.content as Segment).seq, this.ackedBytes);
    return Math.floor(offset / this.setup.mss) + 1;
  }

  override receiveAck(packet: Packet): void {
    if (this.groups.sender.screens && !this.sender.admits(this.clock.nowUs(), packet.content as Ack))
      this.trace?.discardAck();
    else super.receiveAck(packet);
  }

  protected takeSegment(packet: Packet): void {
    const { receiver } = this;
    const { rcvNxt, queued } = receiver.tcb;
    const segment = packet.content as Segment;
    if (packet.isDamaged) {
      this.trace?.fate(packet, 'corrupted');
      receiver.onCorrupted(this.clock.nowUs(), segment);
    } else if (this.groups.receiver.screens && !receiver.admits(this.clock.nowUs(), segment)) {
      this.trace?.fate(packet, 'refused');
      receiver.acknowledge();
    } else {
      this.trace?.fate(packet, 'delivered');
      const isHeld = segment.seq !== rcvNxt && covers(queued, segment.seq, endOf(segment));
      if (isHeld || !seqBefore(rcvNxt, endOf(segment))) this.tally.duplicates++;
      receiver.onSegment(this.clock.nowUs(), segment);
    }
  }

  protected watchSender(): void {
    const { tcb } = this.sender;
    // Sequence numbers start at 0 too, but they wrap.
    this.ackedBytes += seqDiff(tcb.sndUna, this.ackedBytes);
    this.trace?.window(tcb, this.sender.acts);
  }

  protected forgetUnsent(): void {
    this.sender.tcb.unsentBytes = 0;
  }
}
