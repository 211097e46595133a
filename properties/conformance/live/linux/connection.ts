import { closeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../../spec/errors.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { MOST_LATE_US, type RealClock } from '../protocol.js';
import type { Stack, StackAnswer, StackMessage } from '../stack.js';
import type { Device } from './device.js';
import { IPPROTO_TCP, nativeInts } from './namespace.js';

const TCP_INFO = 11;
/** Indexes into `struct tcp_info`, as 32-bit words. */
const INFO = { ssthresh: 19, cwnd: 20, words: 26 };
const [SOL_SOCKET, SO_LINGER, MSG_NOSIGNAL] = [1, 13, 0x4000];
const ZEROS = Buffer.alloc(1 << 20);
const SINK = Buffer.alloc(1 << 16);

const clockUs = (): number => performance.now() * MILLISECOND_US;

/** The options that the peer offers on a connection. */
export interface Offers {
  readonly sack: boolean;
  readonly ecn?: boolean | undefined;
}

/** One socket of the kernel at a time, driven on the real clock. */
export class Connection implements Stack, RealClock {
  readonly clock = this;
  private socket = -1;
  private peerPort = 0;
  private mss = 0;
  private unsentBytes = 0;
  private startUs = 0;
  private worstLateUs = 0;
  private readonly info = new Uint32Array(INFO.words);

  constructor(
    private readonly device: Device,
    private readonly claims: (offers: Offers) => string[],
  ) {}

  async ask(message: StackMessage): Promise<StackAnswer> {
    const { now } = message;
    if (message.type === 'open' && 'sack' in message) {
      this.close();
      Object.assign(this, {
        peerPort: message.peerPort,
        mss: message.mss,
        startUs: clockUs(),
        worstLateUs: 0,
      });
      this.device.attach(this.peerPort);
      return { packets: [], implements: this.claims(message) };
    }
    const earlyUs = this.startUs + now - clockUs();
    if (earlyUs > 2 * MILLISECOND_US) await sleep(Math.ceil(earlyUs / MILLISECOND_US));
    const meanwhile = this.observe();
    if (message.type === 'write') this.unsentBytes += message.bytes;
    if (message.type === 'packet') this.device.inject(message.data);
    if (message.type === 'packet' && this.socket < 0) this.socket = this.device.accept();
    this.write();
    if (message.type === 'packet') this.read();
    const answer = message.type === 'timer' ? meanwhile : { ...this.observe(), meanwhile };
    // A path that was held up while nothing was on it has done no harm.
    if (message.type !== 'timer' || answer.packets.length > 0)
      this.worstLateUs = Math.max(this.worstLateUs, clockUs() - this.startUs - now);
    return answer;
  }

  blame(cause: string): Error {
    return new InputError(`the kernel: ${cause}`);
  }

  async listen(untilUs: number): Promise<number> {
    await this.device.hearFrom(this.peerPort, (this.startUs + untilUs) / MILLISECOND_US);
    return Math.min(untilUs, Math.ceil(clockUs() - this.startUs));
  }

  isLate(): boolean {
    return this.worstLateUs > MOST_LATE_US;
  }

  /** With a reset, so that nothing of the connection lingers. */
  close(): void {
    this.device.detach(this.peerPort);
    this.unsentBytes = 0;
    if (this.socket < 0) return;
    this.device.libc.setsockopt(this.socket, SOL_SOCKET, SO_LINGER, nativeInts(1, 0), 8);
    closeSync(this.socket);
    this.socket = -1;
  }

  private write(): void {
    while (this.unsentBytes > 0) {
      const bytes = this.device.libc.send(
        this.socket,
        ZEROS,
        Math.min(this.unsentBytes, ZEROS.length),
        MSG_NOSIGNAL,
      );
      if (bytes <= 0) return;
      this.unsentBytes -= bytes;
    }
  }

  /** The application takes whatever has come, so that the receive window stays open. */
  private read(): void {
    while (this.socket >= 0 && this.device.libc.read(this.socket, SINK, SINK.length) === SINK.length);
  }

  private observe(): StackAnswer {
    const { socket, info, mss } = this;
    const packets = this.device.take(this.peerPort);
    if (socket < 0) return { packets };
    const { libc } = this.device;
    libc.must(
      'TCP_INFO',
      libc.getsockopt(socket, IPPROTO_TCP, TCP_INFO, Buffer.from(info.buffer), nativeInts(info.byteLength)),
    );
    const [cwnd, ssthresh] = [info[INFO.cwnd] as number, info[INFO.ssthresh] as number];
    return { packets, cwnd: cwnd * mss, ssthresh: ssthresh * mss };
  }
}
