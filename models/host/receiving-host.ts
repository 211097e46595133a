import type { PacketOptions } from '../../spec/packet.js';
import { seqAdd } from '../../spec/sequence.js';
import { MILLISECOND_US } from '../../spec/units.js';
import { Host, withOption } from './host.js';

/** What the receivers of TCP and SCTP both keep. */
export interface ReceivingTcb {
  nowUs: number;
  bufferBytes: number;
  isReading: boolean;
  /** Delivered while the application was not reading. */
  unreadBytes: number;
  /** The timestamp that ACKs echo. */
  tsRecent: number;
  options: PacketOptions | undefined;
}

/** What the receivers of TCP and SCTP share: the clock, and the application that reads from the buffer. */
export abstract class ReceivingHost<Block extends ReceivingTcb, Event extends string> extends Host<
  Block,
  Event | 'room'
> {
  onTimer(nowUs: number): void {
    this.tcb.nowUs = nowUs;
    this.machines.fireTimers(nowUs);
  }

  /** Passes on something that the application or the system did. */
  tell(nowUs: number, event: Event | 'room'): void {
    this.tcb.nowUs = nowUs;
    this.signal(event);
  }

  pauseReading(): void {
    this.tcb.isReading = false;
  }

  resumeReading(nowUs: number): void {
    this.tcb.isReading = true;
    this.tcb.unreadBytes = 0;
    this.tell(nowUs, 'room');
  }

  growBuffer(nowUs: number, bytes: number): void {
    this.tcb.bufferBytes += bytes;
    this.tell(nowUs, 'room');
  }

  setTsRecent(tsval: number): void {
    this.tcb.tsRecent = tsval;
  }

  setOption(name: string, value: PacketOptions[string] | undefined): void {
    this.tcb.options = withOption(this.tcb.options, name, value);
  }

  /** The timestamp of an ACK that leaves now. */
  protected tsval(): number {
    return seqAdd(1, Math.floor(this.tcb.nowUs / MILLISECOND_US));
  }
}
