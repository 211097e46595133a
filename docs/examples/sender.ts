import type { Answer, Message, Sender } from 'ackspec';

type Open = Extract<Message, { type: 'open' }>;
type Ack = Extract<Message, { type: 'ack' }>;

const SECOND = 1_000_000;

/** NewReno, from RFC 5681, 6582 and 6298. Positions are offsets from the first byte, so they never wrap. */
class Connection {
  now = 0;
  written = 0;
  una = 0;
  next = 0;
  max = 0;
  window: number;
  cwnd: number;
  ssthresh = 2 ** 30;
  duplicates = 0;
  recover = 0;
  isRecovering = false;
  timeouts = 0;
  sentAt = 0;
  rto = SECOND;
  estimate?: { srtt: number; rttvar: number };
  timed?: { end: number; at: number };
  wake?: number;
  out: { seq: number; length: number }[] = [];

  constructor(readonly open: Open) {
    this.window = open.window;
    this.cwnd = 2 * open.mss;
  }

  transmit(left: number, right: number): void {
    this.out.push({ seq: (this.open.seq + left) >>> 0, length: right - left });
    if (left < this.max)
      this.timed = undefined; // Karn's rule
    else this.timed ??= { end: right, at: this.now };
    this.sentAt = this.now;
    this.max = Math.max(this.max, right);
    this.next = Math.max(this.next, right);
  }

  resendFirst(): void {
    this.transmit(this.una, Math.min(this.una + this.open.mss, this.max));
  }

  cut(): void {
    this.ssthresh = Math.max(Math.floor((this.max - this.una) / 2), 2 * this.open.mss);
  }

  sample(rtt: number): void {
    const old = this.estimate;
    const rttvar = old ? 0.75 * old.rttvar + 0.25 * Math.abs(old.srtt - rtt) : rtt / 2;
    const srtt = old ? 0.875 * old.srtt + 0.125 * rtt : rtt;
    this.estimate = { srtt, rttvar };
    this.rto = Math.min(Math.max(Math.ceil(srtt + 4 * rttvar), SECOND), 60 * SECOND);
    this.timed = undefined;
  }

  onNewAck(acked: number): void {
    const { mss } = this.open;
    this.una += acked;
    this.next = Math.max(this.next, this.una);
    this.duplicates = this.timeouts = 0;
    if (this.timed && this.una >= this.timed.end) this.sample(this.now - this.timed.at);
    this.wake = undefined;
    if (!this.isRecovering) {
      this.cwnd += this.cwnd < this.ssthresh ? Math.min(acked, mss) : Math.ceil((mss * mss) / this.cwnd);
    } else if (this.una >= this.recover) {
      this.isRecovering = false;
      this.cwnd = this.ssthresh;
    } else {
      this.cwnd = Math.max(this.cwnd - acked + (acked >= mss ? mss : 0), mss);
      this.resendFirst();
    }
  }

  onDuplicate(): void {
    if (this.isRecovering) this.cwnd += this.open.mss;
    else if (++this.duplicates === 3 && this.una > this.recover) {
      this.cut();
      this.cwnd = this.ssthresh + 3 * this.open.mss;
      this.recover = this.max;
      this.isRecovering = true;
      this.resendFirst();
    }
  }

  onAck({ ack, window, length }: Ack): void {
    const acked = (ack - this.open.seq - this.una) | 0;
    if (acked < 0 || this.una + acked > this.max) return;
    if (acked > 0) this.onNewAck(acked);
    else if (this.max > this.una && window === this.window && !length) this.onDuplicate();
    this.window = window;
  }

  onTimer(): void {
    this.rto = Math.min(2 * this.rto, 60 * SECOND);
    this.wake = undefined;
    if (this.window > 0) {
      if (this.timeouts++ === 0) this.cut();
      this.cwnd = this.open.mss;
      this.recover = this.max;
      this.isRecovering = false;
      this.next = this.una;
    } else this.transmit(this.una, this.una + 1); // a window probe
  }

  take(message: Message): Answer {
    this.now = message.now;
    if (this.una === this.max && this.now - this.sentAt > this.rto)
      this.cwnd = Math.min(this.cwnd, 2 * this.open.mss); // restart after idling
    if (message.type === 'write') this.written += message.bytes;
    if (message.type === 'ack') this.onAck(message);
    if (message.type === 'timer') this.onTimer();
    for (;;) {
      const edge = this.una + Math.min(this.cwnd, this.window);
      const end = Math.min(this.next + this.open.mss, this.written, this.next === this.una ? edge : Infinity);
      if (end <= this.next || end > edge) break;
      this.transmit(this.next, end);
    }
    if (this.written > this.una) this.wake ??= this.now + this.rto;
    return { send: this.out.splice(0), wake: this.wake, cwnd: this.cwnd, ssthresh: this.ssthresh };
  }
}

let connection: Connection;

const sender: Sender = (message) => {
  if (message.type !== 'open') return connection.take(message);
  connection = new Connection(message);
  return { ...connection.take(message), implements: ['newreno', 'rto'], sack: false, timestamps: false };
};

export default sender;
