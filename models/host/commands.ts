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
