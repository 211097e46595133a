// Where a paper's sender departed from the RFCs, or may have. These machines serve the claims, and are in no catalogue.
import { setup } from 'xstate';
import { CATALOGUE } from '../../../models/catalogue.js';
import { senderLogic } from '../../../models/host/sender-world.js';
import type { Machine, Role } from '../../../models/machine/definition.js';
import { cite } from '../../../models/machine/logic.js';
import { type Profile, resolveProfile } from '../../../models/profile.js';
import { halvedBytes, uninflatedCwnd } from '../../../models/window/standard.js';
import { seqAfter } from '../../../spec/sequence.js';
import { MILLISECOND_US } from '../../../spec/units.js';

const context = { windowBytes: 0, isUndone: false };

/** Four times this is Linux's 200 ms. */
const LINUX_LEAST_RTTVAR_US = 50 * MILLISECOND_US;

const addOn = setup(
  senderLogic({
    context,
    guards: {
      acksRetransmission: ({ ack }) => ack.ackedBytes > 0 && ack.coversRetransmission,
      isInFastRecovery: ({ tcb }) => tcb.lossRecovery === 'inflating' || tcb.lossRecovery === 'selective',
      isDuplicateAfterUndo: ({ context, tcb, ack }) =>
        context.isUndone && ack.isDuplicate && !seqAfter(tcb.sndUna, tcb.recoveryPoint),
    },
    actions: {
      noteWindow({ context, tcb }) {
        context.windowBytes = Math.min(uninflatedCwnd(tcb), tcb.sndWnd);
      },
      halveWindow: ({ context, tcb, host }) => host.setSsthresh(halvedBytes(context.windowBytes, tcb.smss)),
      takeNoSample: ({ host }) => host.measure(null),
      grow: ({ host }) => host.grow(),
      deflate: ({ tcb, host }) => host.setCwnd(tcb.ssthresh),
      floorRttvar: ({ tcb, host }) => host.setRtt(tcb.srttUs, Math.max(tcb.rttvarUs, LINUX_LEAST_RTTVAR_US)),
      noteUndo({ context }) {
        context.isUndone = true;
      },
      forgetUndo({ context }) {
        context.isUndone = false;
      },
      ignoreDuplicate: ({ host }) => host.discountDuplicate(0),
    },
  }),
);

type Events = NonNullable<Parameters<typeof addOn.createMachine>[0]>['on'];

function departure(id: string, summary: string, on: NonNullable<Events>, role: Role = 'add-on'): Machine {
  const statechart = addOn.createMachine({ id, context, initial: 'open', states: { open: {} }, on });
  return { id, role, summary, statechart };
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
  departure(
    'linux-rto-floor',
    'The floor of 200 ms lies under the variation, so the RTO is SRTT + 200 ms or more.',
    {
      rttSample: { actions: 'floorRttvar', meta: cite('linux-2-4/4.1/floor') },
    },
  ),
  departure(
    'linux-loss-state',
    'After an undo, duplicate ACKs start nothing until the flight of the timeout is acknowledged.',
    {
      resume: { actions: 'noteUndo', meta: cite('rfc4015/4/newreno') },
      fastRetransmit: { actions: 'forgetUndo', meta: cite('rfc4015/4/newreno') },
      ack: { guard: 'isDuplicateAfterUndo', actions: 'ignoreDuplicate', meta: cite('rfc6582/3.2/2') },
    },
    // It has to hear each ACK before the recovery does.
    'threshold',
  ),
];

const WITH_DEPARTURES = { ...CATALOGUE, machines: [...CATALOGUE.machines, ...DEPARTURES] };

/** Finds a profile that may name a departure. */
export const claimProfile = (name: string): Profile => resolveProfile(name, WITH_DEPARTURES);
