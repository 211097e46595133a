import { merged } from '../../../spec/data.js';
import type { Segment } from '../../../spec/packet.js';
import { rangeAt } from '../../../spec/ranges.js';
import { chunkBytes, PLAIN_USAGE, packetBytes } from '../../../spec/sctp.js';
import { seqAfter, seqBefore } from '../../../spec/sequence.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import { sackChunkBytes } from '../../../spec/wire/sack-chunk.js';
import { type AssociationSettings, pathAt } from '../../host/sctp/association.js';
import { SctpReceiverHost } from '../../host/sctp/receiver.js';
import { SctpSenderHost } from '../../host/sctp/sender.js';
import type { MachineGroups } from '../../machine-groups.js';
import type { Profile } from '../../profile.js';
import type { FlowSetup } from '../flows.js';
import type { FlowCounts } from '../measure.js';
import { Flow, type Surroundings } from './flow.js';
import { FlowTrace } from './flow-trace.js';
import type { Packet } from './packet.js';
import type { Route } from './route.js';

function settingsOf(setup: FlowSetup, { needs }: Profile): AssociationSettings {
  const { mss, window, sctp, options = needs } = setup;
  const agreed = options.filter((option) => needs.includes(option));
  // The experiment gives windows in packets, and SCTP counts the headers of their chunks.
  const counted = (bytes: number | undefined): number | undefined =>
    bytes && Math.round((bytes * chunkBytes(mss)) / mss);
  return {
    seq: 0,
    tsval: 1,
    tickUs: MILLISECOND_US,
    mss,
    window,
    ssthresh: counted(setup.ssthresh),
    initialWindow: counted(setup.initialWindow),
    timestamps: agreed.includes('timestamps'),
    nrSack: agreed.includes('nr-sack'),
    ...PLAIN_USAGE,
    ...sctp,
    messageBytes: sctp?.message ?? null,
    sendBufferBytes: sctp?.sendBuffer,
  };
}

/** A profile's SCTP sender and receiver, joined to the network. */
export class SctpFlow extends Flow {
  protected readonly trace: FlowTrace | undefined;
  protected readonly sender: SctpSenderHost;
  protected readonly receiver: SctpReceiverHost;
  private deliveredBytes = 0;
  private highestTsn = -1;
  /** The queue over time, up to the sender's last input. */
  private readonly queue = { bytes: 0, sinceUs: 0, byteUs: 0, peakBytes: 0 };

  constructor(setup: FlowSetup, profile: Profile, groups: MachineGroups, surroundings: Surroundings) {
    super(setup, surroundings);
    const { route, sink } = surroundings;
    const settings = settingsOf(setup, profile);
    const { paths, nrSack, messageBytes, mss } = settings;
    const association = { paths, nrSack, messageBytes: messageBytes ?? mss };
    this.trace = sink && new FlowTrace(sink, this.clock, { ...settings, sack: true, association });
    this.sender = new SctpSenderHost(groups.sender, settings, (segment) => this.sendData(route, segment));
    this.receiver = new SctpReceiverHost(
      groups.receiver,
      merged(settings, { ackDelayUs: setup.ackDelayUs, echoDuplicates: false }),
      (ack) => this.reply(ack, packetBytes(sackChunkBytes(ack), ack.tsval !== undefined)),
      (chunk) => {
        this.deliveredBytes += chunk.length;
        this.trace?.deliver(chunk);
      },
    );
  }

  get ackedBytes(): number {
    return this.sender.tcb.cumAckedBytes;
  }

  get arrivedBytes(): number {
    return this.deliveredBytes + this.receiver.tcb.waitingBytes;
  }

  get cwndBytes(): number {
    return pathAt(this.sender.tcb, 0).cwnd;
  }

  get ssthreshBytes(): number {
    return pathAt(this.sender.tcb, 0).ssthresh;
  }

  override counts(): FlowCounts {
    const { byteUs, sinceUs, peakBytes } = this.queue;
    return { ...super.counts(), peakQueuedBytes: peakBytes, meanQueuedBytes: byteUs / Math.max(1, sinceUs) };
  }

  atGateway(): boolean {
    return true;
  }

  segmentNumber(packet: Packet): number {
    return (packet.content as Segment).seq + 1;
  }

  protected takeSegment(packet: Packet): void {
    this.trace?.fate(packet, packet.isDamaged ? 'corrupted' : 'delivered');
    if (packet.isDamaged) return;
    const segment = packet.content as Segment;
    const { rcvNxt, queued } = this.receiver.tcb;
    if (segment.chunks?.every(({ tsn }) => seqBefore(tsn, rcvNxt) || rangeAt(queued, tsn)))
      this.tally.duplicates++;
    this.receiver.onSegment(this.clock.nowUs(), segment);
  }

  protected watchSender(): void {
    const { queue, sender } = this;
    const { queuedBytes, nowUs } = sender.tcb;
    queue.byteUs += queue.bytes * (nowUs - queue.sinceUs);
    queue.bytes = queuedBytes;
    queue.sinceUs = nowUs;
    queue.peakBytes = Math.max(queue.peakBytes, queuedBytes);
    this.trace?.association(sender.view());
  }

  protected forgetUnsent(): void {
    Object.assign(this.sender.tcb, { unsent: [], unsentHead: 0, unsentBytes: 0 });
  }

  private sendData(route: Route, segment: Segment): void {
    const { chunks = [], seq, tsval, path } = segment;
    const isNew = seqAfter(seq, this.highestTsn);
    if (isNew) this.highestTsn = chunks.at(-1)?.tsn ?? seq;
    const id = this.countSent(segment, !isNew);
    const bytes = chunks.reduce((sum, { length }) => sum + chunkBytes(length), 0);
    route.sendData(this, segment, packetBytes(bytes, tsval !== undefined), id, path);
  }
}
