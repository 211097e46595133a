import type { AckEvent, WindowEvent } from '../../../spec/trace.js';
import { offsetOf } from '../../invariants/ledger/pieces.js';
import type { Flow } from './diagnosis/flow.js';
import type { Setback } from './diagnosis/time-split.js';
import type { Totals } from './diagnosis/waits.js';
import { type FlowReport, worstFirst } from './report.js';

/** A flow's packets are thinned once it has this many. */
const MOST_PACKETS = 2 ** 15;
/** How many packets on either side of a retransmission are kept, while there is room. */
const MOST_REACH = 256;

/** What a plot needs of a packet. Positions count bytes from the flow's first. */
export interface Plotted {
  /** Its place among the flow's packets, and how many lie between it and the nearest retransmission. */
  readonly index: number;
  distance: number;
  readonly isSend: boolean;
  /**
   * Time and frame. Then of a send: position, length, flight, and the time so far of receiver, application and network.
   * Of an ACK: position, window, the first block's ends, and 1 if that is a DSACK.
   */
  readonly values: readonly number[];
}

/** What a page draws of one flow. Of a long one it keeps the packets around retransmissions, and an even choice of the rest. */
export class Recording {
  packets: Plotted[] = [];
  /** Of a log that shows them: time, cwnd and ssthresh. */
  windows: number[][] = [];
  setbacks: readonly Setback[] = [];
  /** The flow's own, which go on after its last send. */
  totals: Totals | undefined = undefined;
  /** By frame, where each retransmission starts. */
  readonly resentPositions = new Map<number, number>();
  isInTsns = false;
  /** One in so many is kept, and all within `reach` of a retransmission. */
  stride = 1;
  reach = MOST_REACH;
  private count = 0;
  private resendIndex = Number.NEGATIVE_INFINITY;
  private windowCount = 0;
  private windowStride = 1;

  onSend(
    { ledger, open }: Flow,
    timeUs: number,
    frame: number,
    left: number,
    length: number,
    totals: Totals,
  ): void {
    const { receiver, application, network } = totals;
    this.totals = totals;
    this.isInTsns = open.association !== undefined;
    this.add(true, [timeUs, frame, left, length, ledger.max - ledger.una, receiver, application, network]);
  }

  /** Call it before `onSend`. */
  onResend(frame: number, left: number): void {
    const { packets, count } = this;
    if (!this.resentPositions.has(frame)) this.resentPositions.set(frame, left);
    for (let at = packets.length - 1; at >= 0; at--) {
      const packet = packets[at] as Plotted;
      if (count - packet.index >= Math.min(packet.distance, this.reach + 1)) break;
      packet.distance = count - packet.index;
    }
    this.resendIndex = count;
  }

  onAck({ ledger, step }: Flow, { timeUs, frame = 0, ack, window, sack: [block] }: AckEvent): void {
    const ends = block
      ? [offsetOf(ledger, block[0]), offsetOf(ledger, block[1]), Number(step.dsack !== null)]
      : [];
    this.add(false, [timeUs, frame, offsetOf(ledger, ack), window, ...ends]);
  }

  onWindow({ timeUs, cwnd, ssthresh }: WindowEvent): void {
    if (this.windowCount++ % this.windowStride !== 0) return;
    if (this.windows.push([timeUs, cwnd, ssthresh]) < MOST_PACKETS / 4) return;
    this.windows = this.windows.filter((_, at) => at % 2 === 0);
    this.windowStride *= 2;
  }

  private add(isSend: boolean, values: readonly number[]): void {
    const index = this.count++;
    if (this.packets.push({ index, distance: index - this.resendIndex, isSend, values }) >= MOST_PACKETS)
      this.thin();
  }

  private thin(): void {
    for (;;) {
      const { stride, reach, count } = this;
      const isNear = ({ distance }: Plotted): boolean => distance <= reach && reach > 0;
      // Sends and ACKs take turns, so an even choice takes runs of four. A retransmission may yet follow the latest.
      const isChosen = ({ index }: Plotted): boolean =>
        (index >> 2) % stride === 0 || count - index <= reach + 4;
      this.packets = this.packets.filter((packet) => isNear(packet) || isChosen(packet));
      if (this.packets.length < 0.75 * MOST_PACKETS) return;
      if (count / stride > MOST_PACKETS / 4) this.stride *= 2;
      else this.reach >>= 1;
    }
  }
}

/** Keeps the recordings of the worst flows. */
export class Recorder {
  /** By flow id. */
  readonly recordings = new Map<number, Recording>();
  private readonly worst: FlowReport[] = [];

  constructor(private readonly mostFlows: number) {}

  start(id: number): Recording {
    const recording = new Recording();
    this.recordings.set(id, recording);
    return recording;
  }

  finish(report: FlowReport): void {
    this.worst.push(report);
    for (const { id } of this.worst.sort(worstFirst).splice(this.mostFlows)) this.recordings.delete(id);
  }
}
