// Where a paper's sender departed from the RFCs, or may have. These machines serve the claims, and are in no catalogue.
import { setup } from 'xstate';
import { CATALOGUE } from '../../../models/catalogue.js';
import { senderLogic } from '../../../models/host/sender-world.js';
import type { Machine } from '../../../models/machine/definition.js';
import { cite } from '../../../models/machine/logic.js';
import { type Profile, resolveProfile } from '../../../models/profile.js';
import { halvedBytes, uninflatedCwnd } from '../../../models/window/standard.js';

const context = { windowBytes: 0 };

const addOn = setup(
  senderLogic({
    context,
    guards: {
      acksRetransmission: ({ ack }) => ack.ackedBytes > 0 && ack.coversRetransmission,
      isInFastRecovery: ({ tcb }) => tcb.lossRecovery === 'inflating' || tcb.lossRecovery === 'selective',
    },
    actions: {
      noteWindow({ context, tcb }) {
        context.windowBytes = Math.min(uninflatedCwnd(tcb), tcb.sndWnd);
      },
      halveWindow: ({ context, tcb, host }) => host.setSsthresh(halvedBytes(context.windowBytes, tcb.smss)),
      takeNoSample: ({ host }) => host.measure(null),
      grow: ({ host }) => host.grow(),
      deflate: ({ tcb, host }) => host.setCwnd(tcb.ssthresh),
    },
  }),
);

type Events = NonNullable<Parameters<typeof addOn.createMachine>[0]>['on'];

function departure(id: string, summary: string, on: NonNullable<Events>): Machine {
  const statechart = addOn.createMachine({ id, context, initial: 'open', states: { open: {} }, on });
  return { id, role: 'add-on', summary, statechart };
}

const DEPARTURES = [
  departure(
    'as-ns-2',
    'A reduction halves cwnd and not the flight, and an echoed timestamp ends no backoff.',
    {
      output: { actions: 'noteWindow', meta: cite('rfc5681/3.1/eq4') },
      timeout: { actions: 'halveWindow', meta: cite('rfc5681/3.1/eq4') },
      fastRetransmit: { actions: 'halveWindow', meta: cite('rfc5681/3.1/eq4') },
      ack: { guard: 'acksRetransmission', actions: 'takeNoSample', meta: cite('rfc6298/3/karn') },
    },
  ),
  departure('grows-in-recovery', 'Congestion avoidance goes on during a fast recovery.', {
    ack: { guard: 'isInFastRecovery', actions: 'grow', meta: cite('tcp-acc/4.3/eq13') },
  }),
  departure('no-inflation', 'Duplicate ACKs send nothing, so each loss stops the sender for a round trip.', {
    ack: { guard: 'isInFastRecovery', actions: 'deflate', meta: cite('westwood/III/markov') },
  }),
];

const WITH_DEPARTURES = { ...CATALOGUE, machines: [...CATALOGUE.machines, ...DEPARTURES] };

/** Finds a profile that may name a departure. */
export const claimProfile = (name: string): Profile => resolveProfile(name, WITH_DEPARTURES);
