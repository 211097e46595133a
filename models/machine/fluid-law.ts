/** A flow as a fluid law sees it. The names are those of the `Tcb`, so a machine's own functions fit. */
export interface FluidView<State = Record<string, number>> {
  readonly nowUs: number;
  readonly smss: number;
  readonly cwnd: number;
  readonly ssthresh: number;
  readonly flightSize: number;
  /** The round trip of what is being acknowledged now, and the least that one can take. */
  readonly rttUs: number;
  readonly minRttUs: number;
  /** The payload that is being acknowledged now. */
  readonly ackedBytesPerSecond: number;
  readonly isRecovering: boolean;
  /** The law's own variables, which it changes in place. */
  readonly state: State;
}

/** What a reduction answers. A timeout may follow either kind of loss. */
export type FluidSignal = 'congestion' | 'error' | 'timeout';

/**
 * How a machine moves the window, for the fluid engine. Build it from the functions that the machine's
 * own actions call. A profile's machines each give a part, and a later part replaces an earlier one.
 */
export interface FluidLaw<State = Record<string, number>> {
  /** Continuous state of its own, such as a rate estimate or an epoch, as it starts. */
  readonly state?: State;
  /** The bytes that an ACK of `ackedBytes` adds to cwnd, in slow start and after it. May be negative. */
  increase?(flow: FluidView<State>, ackedBytes: number): number;
  /** ssthresh after a loss. */
  decrease?(flow: FluidView<State>, signal: FluidSignal): number;
  /** cwnd after a fast retransmit, where that is not the new ssthresh. */
  windowAfterLoss?(flow: FluidView<State>, signal: FluidSignal): number;
  /** True where it takes the wait of a delayed ACK for a queue. Fluid has no such wait, so `ackDelay` is refused. */
  readonly needsPromptAcks?: boolean;
  /** True where it reads the gaps between single ACKs. Fluid has those only for a lone flow, so any other is refused. */
  readonly readsAckSpacing?: boolean;
  /** Called at each step, beside `evolve`: the share of slow start's growth that is taken now. 0 ends slow start here. */
  slowStartShare?(flow: FluidView<State>, stepUs: number): number;
  /** Moves `state` on by one step. What it returns, if anything, is the new ssthresh. */
  evolve?(flow: FluidView<State>, stepUs: number): number | undefined;
}

/** A machine's law, or the reason why it can have none. */
export type FluidPart = FluidLaw | { readonly refused: string };

/** One that is no function holds for the default parameters alone. */
export type Fluid = FluidPart | ((parameters: never) => FluidPart);
