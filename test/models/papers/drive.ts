import { SenderHost } from '../../../models/host/sender.js';
import { groupsOf } from '../../../models/machine-groups.js';
import { resolveProfile } from '../../../models/profile.js';

export const MSS = 1000;

/** The variables of one of a host's machines. */
export function contextOf(host, group, id) {
  return host.slots[group.members.findIndex(({ program }) => program.chart.id === id)].context;
}

/** A sender with endless data, whose first window leaves at time 0. ACKs are in milliseconds and segments. */
export function drive(profile, { initialWindow = 10, ssthresh = 1000, sack = false } = {}) {
  const group = groupsOf(resolveProfile(profile), 'compiled').sender;
  const window = 1000 * MSS;
  const sent = [];
  const host = new SenderHost(
    group,
    {
      seq: 0,
      mss: MSS,
      window,
      sack,
      timestamps: false,
      tsval: 0,
      tickUs: 1000,
      initialWindow: initialWindow * MSS,
      ssthresh: ssthresh * MSS,
    },
    ({ seq }) => sent.push(seq / MSS),
  );
  host.onWrite(0, 10_000 * MSS);
  return {
    tcb: host.tcb,
    sent,
    context: (id) => contextOf(host, group, id),
    ack(atMs, segment, { blocks = [], options } = {}) {
      const bytes = blocks.map((block) => block.map((edge) => edge * MSS));
      host.onAck(atMs * 1000, { ack: segment * MSS, window, sack: bytes, length: 0, options });
    },
    timeOut: () => host.onTimer(host.wakeUs()),
  };
}
