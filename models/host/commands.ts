import type { Machine } from '../machine/definition.js';
import { GatewayHost } from './gateway.js';
import { ReceiverHost } from './receiver.js';
import { SctpReceiverHost } from './sctp/receiver.js';
import { SctpSenderHost } from './sctp/sender.js';
import { SenderHost } from './sender.js';

/** Whether a machine's host has a command of this name. */
export function hasCommand({ role, transport }: Pick<Machine, 'role' | 'transport'>, name: string): boolean {
  if (role === 'gateway') return name in GatewayHost.prototype;
  if (role === 'receiver') return name in (transport === 'sctp' ? SctpReceiverHost : ReceiverHost).prototype;
  return name in (transport === 'sctp' ? SctpSenderHost : SenderHost).prototype;
}

const INSTEAD = new Map([
  ['settleCwnd', 'write host.setCwnd, after which this ACK does not grow cwnd'],
  ['holdOutput', "take a transition on 'nextSegment' that names no segment"],
  [
    'leaveTimer',
    "write host.set('rtoOffsetUs', us), and this ACK restarts the timer with so much of the RTO gone",
  ],
  ['skipAhead', "write host.set('sndNxt', tcb.sndMax)"],
  ['sendWindowProbe', 'write host.sendNew, which probes a closed window'],
  ['capLimitedTransmit', "write host.set('limitedTransmitCapBytes', bytes)"],
  ['countFlight', "write host.set('limitedTransmitBytes', tcb.flightSize - bytes)"],
  ['markActive', "write host.set('lastSentAtUs', tcb.nowUs)"],
  ['setTick', "write host.set('tickUs', us)"],
  ['setTsval', "write host.set('tsval', tsval)"],
]);

/** What to write in the place of a command that the host lacks. */
export const adviceOn = (name: string): string => INSTEAD.get(name) ?? 'the API reference lists the commands';
