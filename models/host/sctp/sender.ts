import type { Ack, PacketOptions, Segment } from '../../../spec/packet.js';
import { addRange, type Range, without } from '../../../spec/ranges.js';
import { type AssociationView, type DataChunk, MAX_BURST } from '../../../spec/sctp.js';
import { seqAdd, seqAfter, seqBefore } from '../../../spec/sequence.js';
import { NO_ACTS } from '../../../spec/trace.js';
import { Host, withOption } from '../host.js';
import type { MachineGroup } from '../machine-set.js';
import {
  type Association,
  type AssociationSettings,
  chunkAt,
  type Destination,
  newAssociation,
  pathAt,
  type QueuedChunk,
} from './association.js';
import { unmatched } from './blocks.js';
import * as packing from './packing.js';
import { type PathMachines, pathMachinesOf } from './path-machines.js';
import type { AssociationCommands, AssociationEvent, PathEvent, SackView } from './sender-world.js';
import { chunksOf, missingChunks, newSackView, takeSack } from './take-sack.js';

/** An SCTP sender with its decisions left to its machines. */
export class SctpSenderHost extends Host<Association, AssociationEvent> implements AssociationCommands {
  private readonly sack: SackView;
  private readonly places: PathMachines['places'];
  private acts = NO_ACTS;
  fastRetransmits = 0;
  timeouts = 0;

  constructor(
    members: MachineGroup,
    settings: AssociationSettings,
    private readonly transmit: (segment: Segment) => void,
  ) {
    const { group, places } = pathMachinesOf(members, settings.paths);
    const sack = newSackView();
    super(group, newAssociation(settings), ({ context, parameters, tcb, host }) => {
      const path = pathAt(tcb, (parameters as { path?: number }).path ?? 0);
      return { context, parameters, tcb, host, sack, path };
    });
    this.sack = sack;
    this.places = places;
    this.signal('open');
  }

  onWrite(nowUs: number, bytes: number): void {
    this.begin(nowUs);
    this.tcb.unsent.push(bytes);
    this.tcb.unsentBytes += bytes;
    this.output();
  }

  onAck(nowUs: number, packet: Ack): void {
    const { tcb } = this;
    this.begin(nowUs);
    if (seqBefore(packet.ack, tcb.sndUna) || seqAfter(packet.ack, tcb.nextTsn)) return; // rfc9260/6.2.1/D.i
    takeSack(tcb, this.sack, packet);
    this.signal('sack');
    this.output();
  }

  /** Fires one timer, so that each input has one cause. Nothing else is sent (rfc9260/6.3.3/rest). */
  onTimer(nowUs: number): void {
    this.begin(nowUs);
    const { machines } = this;
    const place = this.slots.findIndex(({ timerAtUs }) => timerAtUs !== null && timerAtUs <= nowUs);
    const slot = this.slots[place];
    if (slot === undefined) return;
    slot.timerAtUs = null;
    machines.dispatch.one(machines, 'timer', place);
  }

  /** Its windows and its queue after the latest input. */
  view(): AssociationView {
    const { paths, queuedBytes } = this.tcb;
    return {
      paths: paths.map(({ cwnd, ssthresh }) => ({ cwnd, ssthresh })),
      acts: this.acts,
      queuedBytes,
    };
  }

  private begin(nowUs: number): void {
    const { tcb } = this;
    tcb.nowUs = nowUs;
    tcb.tsval = seqAdd(tcb.settings.tsval, Math.floor(nowUs / tcb.settings.tickUs));
    this.acts = NO_ACTS;
  }

  private output(): void {
    const { tcb } = this;
    while (tcb.marked.length > 0) {
      const first = chunkAt(tcb, (tcb.marked[0] as Range)[0]);
      if (!packing.hasRoom(packing.resendPath(tcb, first))) return; // rfc9260/6.1/C
      this.resend(packing.earliestMarked(tcb, () => true));
    }
    const path = packing.currentPath(tcb);
    for (let packets = 0; packets < MAX_BURST && packing.hasRoom(path); packets++) {
      const chunks = packing.packNew(tcb, path);
      if (chunks === undefined) break;
      this.emit(path, chunks, 'sent');
    }
    if (tcb.sndUna === tcb.nextTsn && tcb.unsentBytes > 0) this.signal('blocked');
  }

  private resend(chunks: readonly QueuedChunk[]): void {
    const { tcb } = this;
    if (chunks[0] === undefined) return;
    const path = packing.resendPath(tcb, chunks[0]);
    const data = chunks.map((chunk) => packing.takeMarked(tcb, chunk, path));
    this.emit(path, data, 'resent');
  }

  private emit(path: Destination, chunks: readonly DataChunk[], event: 'sent' | 'resent'): void {
    const { tcb } = this;
    const seq = (chunks[0] as DataChunk).tsn;
    tcb.lastSent = chunks;
    path.resentEarliest = event === 'resent' && path.outstanding[0]?.[0] === seq;
    this.transmit({
      seq,
      length: chunks.reduce((bytes, { length }) => bytes + length, 0),
      tsval: tcb.isStamping ? tcb.tsval : undefined,
      options: event === 'resent' ? tcb.resendOptions : undefined,
      path: path.index,
      chunks,
    });
    this.tellPath(path, 'departed');
    this.signal(event);
  }

  private tellPath({ index }: Destination, event: PathEvent): void {
    for (const place of this.places[index] as number[])
      this.machines.dispatch.one(this.machines, event, place);
  }

  private tellPathsOf(chunks: readonly QueuedChunk[], event: PathEvent): void {
    for (const path of this.tcb.paths)
      if (chunks.some((chunk) => chunk.path === path.index)) this.tellPath(path, event);
  }

  setCwnd(path: Destination, bytes: number): void {
    path.cwnd = bytes;
  }

  setWindow(path: Destination, cwnd: number, ssthresh: number): void {
    path.cwnd = cwnd;
    path.ssthresh = ssthresh;
    path.isSettled = true;
  }

  allowOnePacket(path: Destination): void {
    path.isOnePacket = true;
  }

  setActive(path: Destination, isActive: boolean): void {
    path.isActive = isActive;
  }

  setRtt(path: Destination, srttUs: number, rttvarUs: number): void {
    path.srttUs = srttUs;
    path.rttvarUs = rttvarUs;
  }

  setRto(path: Destination, rtoUs: number): void {
    path.rtoUs = rtoUs;
  }

  reportSample({ index }: Destination): void {
    this.tcb.sampledPath = index;
    this.signal('rttSample');
  }

  expire({ index }: Destination): void {
    this.tcb.lossPath = index;
    this.signal('expired');
  }

  creditPaths(): void {
    const { tcb, sack } = this;
    for (const path of tcb.paths) {
      if (path.isTouched) this.tellPath(path, 'acknowledged');
      if (path.isTouched && path.outstanding.length === 0) this.tellPath(path, 'emptied');
    }
    if (sack.reneged.length > 0) this.tellPathsOf(chunksOf(tcb, sack.reneged), 'regained');
  }

  countMisses(belowTsn: number): void {
    this.sack.missing = missingChunks(this.tcb, this.sack, belowTsn);
    for (const chunk of this.sack.missing) chunk.misses++;
  }

  beginFastRecovery(lost: readonly QueuedChunk[]): void {
    const { tcb } = this;
    tcb.lossPath = lost[0]?.path ?? 0;
    this.fastRetransmits++;
    this.acts = [...this.acts, 'fast-recovery'];
    this.signal('fastRetransmit');
    this.tellPathsOf(lost, 'missed');
    tcb.lossRecovery = 'fast';
    tcb.recoveryPoint = tcb.nextTsn;
  }

  beginTimeoutRecovery(): void {
    const { tcb } = this;
    this.timeouts++;
    this.acts = [...this.acts, 'timeout'];
    this.signal('timeout');
    this.tellPath(pathAt(tcb, tcb.lossPath), 'timedOut');
    tcb.lossRecovery = 'timeout';
    tcb.recoveryPoint = tcb.nextTsn;
  }

  endRecovery(): void {
    this.tcb.lossRecovery = 'none';
  }

  markLost(lost: readonly QueuedChunk[]): void {
    for (const chunk of lost) {
      packing.mark(this.tcb, chunk, 'fast');
      chunk.isFastRetransmitted = true;
    }
  }

  markTimedOut(): void {
    const { tcb } = this;
    for (const chunk of chunksOf(tcb, pathAt(tcb, tcb.lossPath).outstanding))
      packing.mark(tcb, chunk, 'timeout');
  }

  resendEarliest(cause: 'fast' | 'timeout'): void {
    const { tcb } = this;
    this.resend(packing.earliestMarked(tcb, ({ path }) => cause === 'fast' || path === tcb.lossPath));
  }

  resume(): void {
    const { tcb } = this;
    const marked = chunksOf(tcb, tcb.marked);
    this.acts = [...this.acts, 'resume'];
    for (const chunk of marked) {
      if (chunk.mark === 'fast') chunk.isFastRetransmitted = false;
      packing.unmark(tcb, chunk, pathAt(tcb, chunk.path));
    }
    tcb.lossRecovery = 'none';
    for (const path of tcb.paths) path.isOnePacket = false;
    this.tellPathsOf(marked, 'regained');
    this.signal('resume');
  }

  sendProbe(): void {
    const { tcb } = this;
    const path = packing.currentPath(tcb);
    tcb.isProbing = true;
    if (packing.nextMessageBytes(tcb) > 0) this.emit(path, [packing.takeMessage(tcb, path)], 'sent');
  }

  endProbing(): void {
    this.tcb.isProbing = false;
  }

  free(blocks: readonly Range[]): void {
    const { tcb } = this;
    if (blocks.length === 0) return;
    const unfreed = without(unmatched(tcb.freed, blocks).fresh, tcb.freed);
    const reported = without(unfreed, without(unfreed, tcb.sacked));
    for (const chunk of chunksOf(tcb, reported)) {
      chunk.isFreed = true;
      tcb.queuedBytes -= chunk.data.length;
    }
    for (const block of reported) addRange(tcb.freed, ...block);
  }

  useTimestamps(): void {
    this.tcb.isStamping = true;
  }

  setResendOption(name: string, value: PacketOptions[string] | undefined): void {
    this.tcb.resendOptions = withOption(this.tcb.resendOptions, name, value);
  }
}
