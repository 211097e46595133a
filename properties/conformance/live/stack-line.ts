import type { RealClock, Reply } from './protocol.js';
import type { Stack, StackAnswer } from './stack.js';

const MOST_HANDSHAKE_TIMERS = 100_000;

/** What the far ends of whole stacks share. A scenario's time starts when the handshake is over. */
export abstract class StackLine {
  protected handshakeUs = 0;
  protected hasQuit = false;

  constructor(protected readonly stack: Stack) {}

  blame(cause: string): Error {
    return this.stack.blame(cause);
  }

  get clock(): RealClock | undefined {
    const { clock } = this.stack;
    const { handshakeUs } = this;
    return (
      clock && {
        listen: async (untilUs) => (await clock.listen(untilUs + handshakeUs)) - handshakeUs,
        isLate: () => clock.isLate(),
      }
    );
  }

  protected fire({ now, until }: { now: number; until?: number }): Promise<StackAnswer> {
    const { handshakeUs } = this;
    return this.stack.ask({ type: 'timer', now: now + handshakeUs, until: until && until + handshakeUs });
  }

  /** Runs the stack's timers while a packet of the handshake is on its way. */
  protected async wait(answer: StackAnswer, fromUs: number, untilUs: number): Promise<void> {
    let [now, { wake }] = [fromUs, answer];
    for (let timers = 0; wake != null && wake < untilUs; timers++) {
      if (timers > MOST_HANDSHAKE_TIMERS)
        throw this.blame(`"wake" has not moved past ${now} in the handshake`);
      now = Math.max(now, Math.ceil(wake));
      ({ wake } = await this.stack.ask({ type: 'timer', now }));
    }
  }

  /** An answer in the scenario's time, with what has been read from its packets. */
  protected replyWith(
    { wake, at, cwnd, ssthresh }: StackAnswer,
    send: Reply['send'],
    acks?: Reply['acks'],
    meanwhile?: Reply,
  ): Reply {
    const { handshakeUs, hasQuit } = this;
    return {
      wake: wake == null ? null : wake - handshakeUs,
      at: at == null ? undefined : at - handshakeUs,
      cwnd,
      ssthresh,
      send,
      acks,
      meanwhile,
      hasQuit,
    };
  }
}
