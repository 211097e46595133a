import { type Agenda, Alarm } from './agenda.js';

/** An alarm on a flow's clock. */
export class HostAlarm extends Alarm {
  constructor(
    agenda: Agenda,
    ring: () => void,
    private readonly openUs: number,
  ) {
    super(agenda, ring);
  }

  /** Sets it to a host's `wakeUs()`. */
  follow(wakeUs: number | null): void {
    this.set(wakeUs === null ? Number.POSITIVE_INFINITY : wakeUs + this.openUs);
  }
}

/** Time as the hosts of one flow know it: whole microseconds since the connection opened. */
export class FlowClock {
  constructor(
    private readonly agenda: Agenda,
    private readonly openUs: number,
  ) {}

  nowUs(): number {
    return Math.floor(this.agenda.nowUs) - this.openUs;
  }

  /** The time since a moment of the network's own clock. */
  sinceUs(networkUs: number): number {
    return Math.max(0, Math.round(this.agenda.nowUs - networkUs));
  }

  alarm(ring: () => void): HostAlarm {
    return new HostAlarm(this.agenda, ring, this.openUs);
  }
}
