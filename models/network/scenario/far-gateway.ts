import type { Segment } from '../../../spec/packet.js';
import { GatewayHost, type GatewayPorts } from '../../host/gateway.js';
import type { MachineGroup } from '../../host/machine-set.js';

const NOWHERE: GatewayPorts = { forwardData: () => undefined, forwardAck: () => undefined };

/** The second gateway of a scenario that has `lose-further`. It sees only data, and can only set options. */
export class FarGateway {
  private readonly host: GatewayHost;

  constructor(group: MachineGroup, mss: number) {
    this.host = new GatewayHost(group, { hop: 2, mss }, NOWHERE);
  }

  mark(nowUs: number, segment: Segment, isDropped: boolean): Segment {
    const { options } = this.host.onData(nowUs, segment, isDropped ? 'dropped' : 'data') ?? segment;
    return { ...segment, options };
  }
}
