import type { SctpReceiverWorld } from '../../../../models/host/sctp/receiver-world.js';
import type { AssociationWorld, PathWorld } from '../../../../models/host/sctp/sender-world.js';
import type { Scope } from '../../../../models/machine/logic.js';
import type { Notebook } from '../notes.js';

type Sender<Context = object> = Scope<AssociationWorld, Context>;
type Path = Scope<PathWorld, object>;
type Receiver = Scope<SctpReceiverWorld, object>;

const IDLE_WAKE = 'Equivalent but for a timer that fires and is ignored.';
const ENDS_DELAY = 'Equivalent: the SACK that it sends ends the delay.';
const NEVER_RENEGES = 'More cautious: the receiver keeps what it has reported, as 6.2 prefers.';

export const sctp: Notebook = {
  sctp: {
    alsoIn: ['sctp+sctp-timer[minRtoUs=200000,maxRetrans=0]'],
    slips: {
      'no-htna': {
        says: 'Every SACK that shows a chunk missing counts a miss.',
        actions: {
          countBelowHtna: ({ tcb, host }: Sender) => host.countMisses(tcb.sacked.at(-1)?.[0] ?? tcb.sndUna),
        },
      },
      'exit-unwrapped': {
        says: 'The exit point is compared as a plain number.',
        guards: { reachesExitPoint: ({ tcb }: Sender) => tcb.sndUna >= tcb.recoveryPoint },
      },
      'exit-on-partial': {
        says: 'Any advance of the cumulative ack ends the recovery.',
        guards: { reachesExitPoint: ({ tcb, sack }: Sender) => tcb.sndUna !== sack.previousUna },
      },
    },
  },
  'sctp-window': {
    harmless: {
      'any.regained/without-stopWaiting': IDLE_WAKE,
    },
    slips: {
      'grows-unused': {
        says: 'Slow start does not ask whether cwnd is in full use.',
        guards: { maySlowStart: ({ tcb }: Path) => tcb.lossRecovery !== 'fast' },
      },
      'grows-in-recovery': {
        says: 'Slow start goes on in Fast Recovery.',
        guards: { maySlowStart: ({ path }: Path) => path.flightBefore >= path.cwnd },
      },
      'uncapped-slow-start': {
        says: 'Slow start adds all that a SACK acknowledges.',
        actions: { slowStart: ({ path, host }: Path) => host.setCwnd(path, path.cwnd + path.ackedBytes) },
      },
    },
  },
  'sctp-timer': {
    alsoIn: [
      'sctp-eifel+sctp-timer[minRtoUs=200000]',
      'sctp-timer[maxRetrans=0]',
      'sctp-timer[maxRetrans=1]',
    ],
    slips: {
      'low-floor': { says: 'RTO.Min is 200 ms.', parameters: { minRtoUs: 200_000 } },
      'hasty-failover': { says: 'A path is inactive one timeout too soon.', parameters: { maxRetrans: 4 } },
    },
  },
  'sctp-receiver': {
    harmless: {
      'delaying.timer/restarts': ENDS_DELAY,
      'delaying.peerData/restarts': ENDS_DELAY,
      'any.room.opensEnough/restarts': IDLE_WAKE,
      'any.pressure/restarts':
        'Equivalent: only a gap gives something to renege on, and then no SACK is delayed.',
      'any.pressure/removed': NEVER_RENEGES,
      'any.pressure/without-renege': NEVER_RENEGES,
      'any.chunk.findsNoRoom/restarts': IDLE_WAKE,
      'any.chunk/restarts':
        'Equivalent: a chunk that must wait leaves a gap, which is acknowledged at once in either state.',
    },
    alsoIn: ['sctp-eifel', 'sctp-eifel[variant=bit]'],
    slips: {
      'one-order': {
        says: 'An ordered message waits for every earlier TSN, of any stream.',
        guards: { isInTurn: ({ tcb, arrival }: Receiver) => arrival.chunk.tsn === tcb.rcvNxt },
      },
    },
  },
  'sctp-eifel': {
    slips: {
      'no-cover-ack': {
        says: "It decides on the first SACK of new data, as TCP's Eifel does.",
        parameters: { coverAck: false },
      },
      'equal-echo': {
        says: 'An echo equal to RetransmitTS counts as older.',
        guards: {
          echoesRetransmission: ({ context, sack }: Sender<{ retransmitTs: number }>, original) =>
            original() && sack.packet.tsecr !== context.retransmitTs,
        },
      },
    },
  },
  'sctp-response': {
    slips: {
      'primary-only': {
        says: 'The window is given back to the primary, whichever path lost it.',
        actions: {
          saveWindow({ context }: Sender<{ path: number }>, original) {
            original();
            context.path = 0;
          },
        },
      },
    },
  },
  'nr-sack': {
    harmless: {
      'plain.open.peerListedIt/forced': 'Equivalent: a peer that did not list the chunk sends no NR blocks.',
    },
    slips: {
      'frees-gap-blocks': {
        says: 'Every gap block is freed, non-renegable or not.',
        actions: { freeNrBlocks: ({ sack, host }: Sender) => host.free(sack.packet.sack) },
      },
    },
  },
  'nr-sack-receiver': {
    slips: {
      'promises-waiting': {
        says: 'Chunks that wait for their turn are reported as non-renegable too.',
        actions: {
          reportDeliverable: ({ tcb, host }: Receiver) =>
            host.setNonRenegable({ blocks: tcb.queued, isAll: false }),
        },
      },
    },
  },
};
