import type { Ack, PacketOptions, Segment } from '../../spec/packet.js';
import type { Parameters } from '../machine/definition.js';
import { logicFor } from '../machine/logic.js';
import { Host, type HostCommands, withOption } from './host.js';
import type { MachineGroup } from './machine-set.js';

/** Where a gateway stands, and the packet that it is handling. Plain data. */
export interface GatewayTcb {
  nowUs: number;
  /** Its position on the path, counted from 1 at the sender's side. */
  readonly hop: number;
  readonly mss: number;
  /** During `data`, `dropped` and `damaged`; null once discarded. */
  segment: Segment | null;
  /** During `data`: how long that segment would take to the far end of the link. */
  transitUs: number;
  /** During `data` and `dropped`: how long that segment has waited in the queue. 0 at the queue's entry. */
  sojournUs: number;
  /** The packets of all flows that wait for the link now. A scenario has no queue, so there it is 0. */
  queuePackets: number;
  /** How long the link needs to send them. */
  queueDelayUs: number;
  /** The most that can wait. */
  readonly bufferPackets: number;
  /** During `ack`; null once discarded. */
  ack: Ack | null;
}

/**
 * What becomes of a segment here. `data` passes through; `dropped` is data that the queue has no room for; `damaged`
 * fails its checksum, and goes on as `data` unless a machine discards it.
 */
export type Passage = 'data' | 'dropped' | 'damaged';

/** What a gateway's machine can be told. An `ack` passes through. */
export type GatewayEvent = Passage | 'open' | 'ack' | 'timer' | `${string}.${string}`;

/** What a gateway's machine can ask of its host. */
export interface GatewayCommands extends HostCommands<GatewayEvent> {
  /** Keeps the packet in hand from going on. */
  discard(): void;
  /** Takes the payload off the segment in hand. */
  truncate(): void;
  /** Sets an option on the packet in hand, or with `undefined` takes it off. */
  setOption(name: string, value: PacketOptions[string] | undefined): void;
  /** Sends a packet that the machine had kept. */
  forwardData(segment: Segment): void;
  /** Sends an ACK that the machine had kept. */
  forwardAck(ack: Ack): void;
}

/** What a gateway's guards and actions see, beside their context. */
export interface GatewayWorld<Settings = Parameters> {
  readonly tcb: Readonly<GatewayTcb>;
  readonly host: GatewayCommands;
  readonly parameters: Settings;
}

/** Turns a gateway's guards and actions into the argument of XState's `setup()`. */
export const gatewayLogic = logicFor<GatewayWorld, GatewayEvent>();

/** As `gatewayLogic`, for a machine with parameters of this type. */
export function gatewayLogicWith<Settings>(): ReturnType<
  typeof logicFor<GatewayWorld<Settings>, GatewayEvent>
> {
  return logicFor();
}

/** Where packets go that a gateway sends of its own accord. */
export type GatewayPorts = Pick<GatewayCommands, 'forwardData' | 'forwardAck'>;

/** The queue that a gateway stands at. */
export interface QueueView {
  readonly bufferPackets: number;
  queuePackets(): number;
  queueDelayUs(): number;
}

const NO_QUEUE: QueueView = {
  bufferPackets: Number.POSITIVE_INFINITY,
  queuePackets: () => 0,
  queueDelayUs: () => 0,
};

/** One flow's share of a box on the path. */
export class GatewayHost extends Host<GatewayTcb, GatewayEvent> implements GatewayCommands {
  private readonly queue: QueueView;

  constructor(
    group: MachineGroup,
    { hop, mss, queue = NO_QUEUE }: Pick<GatewayTcb, 'hop' | 'mss'> & { readonly queue?: QueueView },
    private readonly ports: GatewayPorts,
  ) {
    super(
      group,
      {
        nowUs: 0,
        hop,
        mss,
        segment: null,
        transitUs: 0,
        sojournUs: 0,
        queuePackets: 0,
        queueDelayUs: 0,
        bufferPackets: queue.bufferPackets,
        ack: null,
      },
      (scope) => scope,
    );
    this.queue = queue;
  }

  private begin(nowUs: number): void {
    const { tcb, queue } = this;
    tcb.nowUs = nowUs;
    tcb.queuePackets = queue.queuePackets();
    tcb.queueDelayUs = queue.queueDelayUs();
    this.signal('open');
  }

  /** Returns the segment as it goes on, or null. */
  onData(
    nowUs: number,
    segment: Segment,
    event: Passage = 'data',
    transitUs = 0,
    sojournUs = 0,
  ): Segment | null {
    this.begin(nowUs);
    this.tcb.sojournUs = sojournUs;
    this.tcb.transitUs = transitUs;
    this.tcb.segment = segment;
    this.signal(event);
    const passed = this.tcb.segment;
    this.discard();
    return passed;
  }

  /** Returns the ACK as it goes on, or null. */
  onAck(nowUs: number, ack: Ack): Ack | null {
    this.begin(nowUs);
    this.tcb.ack = ack;
    this.signal('ack');
    const passed = this.tcb.ack;
    this.discard();
    return passed;
  }

  onTimer(nowUs: number): void {
    this.begin(nowUs);
    this.machines.fireTimers(nowUs);
  }

  discard(): void {
    this.tcb.segment = null;
    this.tcb.ack = null;
  }

  truncate(): void {
    this.tcb.segment &&= { ...this.tcb.segment, length: 0 };
  }

  setOption(name: string, value: PacketOptions[string] | undefined): void {
    const { tcb } = this;
    if (tcb.segment !== null)
      tcb.segment = { ...tcb.segment, options: withOption(tcb.segment.options, name, value) };
    if (tcb.ack !== null) tcb.ack = { ...tcb.ack, options: withOption(tcb.ack.options, name, value) };
  }

  forwardData(segment: Segment): void {
    this.ports.forwardData(segment);
  }

  forwardAck(ack: Ack): void {
    this.ports.forwardAck(ack);
  }
}
