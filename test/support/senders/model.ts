import { SenderHost } from '../../../models/host/sender.js';
import { groupsOf } from '../../../models/machine-groups.js';
import { resolveProfile } from '../../../models/profile.js';

/** One of our own profiles behind the driver protocol, as a second family of correct senders. */
export function modelSender(text, { shows = true, claims = true } = {}) {
  const profile = typeof text === 'string' ? resolveProfile(text) : text;
  const group = groupsOf(profile).sender;
  const names = [...profile.parts.map(({ machine }) => machine.id), profile.id];
  let host: SenderHost;
  let send = [];
  return (message) => {
    const { type, now } = message;
    send = [];
    if (type === 'open') {
      const connection = { tsval: 1, ...message, tickUs: message.tick ?? 1000 };
      host = new SenderHost(group, connection, ({ seq, length, tsval }) => send.push({ seq, length, tsval }));
    } else if (type === 'write') host.onWrite(now, message.bytes);
    else if (type === 'ack') host.onAck(now, { sack: [], length: 0, ...message });
    else host.onTimer(now);
    const { cwnd, ssthresh } = host.tcb;
    return {
      send,
      wake: host.wakeUs(),
      ...(shows && { cwnd, ssthresh }),
      ...(claims && type === 'open' && { implements: names }),
    };
  };
}
