import { seqAdd, seqAfter } from '../../../../spec/sequence.js';
import type { Notebook, Sender, Slip } from '../notes.js';
import { SAME_PHASE } from './reasons.js';

const INFLATION_SLIPS: Readonly<Record<string, Slip>> = {
  'second-duplicate': {
    says: 'The second duplicate ACK starts a fast retransmit.',
    guards: { isThirdDuplicate: ({ tcb, ack }: Sender) => ack.isDuplicate && tcb.dupAcks === 2 },
  },
  'update-inflates': {
    says: 'A window update counts as a duplicate ACK in recovery.',
    guards: { isDuplicate: ({ tcb, ack }: Sender) => ack.packet.ack === tcb.sndUna && ack.ackedBytes === 0 },
  },
};

const NO_GROWTH = 'Equivalent: the host grows nothing for an ACK without new data.';

export const recovery: Notebook = {
  reno: {
    harmless: {
      'open.ack.acksNewData/forced': NO_GROWTH,
    },
    slips: INFLATION_SLIPS,
  },
  newreno: {
    harmless: {
      'guarded.ack.acksNewData/forced': NO_GROWTH,
      'open.ack.acksNewData/forced': NO_GROWTH,
      'any.recovery.joined/without-setRecover':
        'Equivalent: the timeout has just set recover, and a window of one segment has sent nothing new since.',
    },
    alsoIn: ['eifel', 'f-rto', 'ack-heuristic', 'fast-timeout'],
    slips: {
      ...INFLATION_SLIPS,
      'plain-compare': {
        says: 'The ACK is compared with recover without regard to the wrap.',
        guards: {
          coversRecover: ({ context, tcb }: Sender<{ recover: number }>) => tcb.sndUna > context.recover,
        },
      },
      'on-recover': {
        says: 'An ACK that lands on the recovery point counts as partial.',
        guards: {
          coversRecover: ({ context, tcb }: Sender<{ recover: number }>) =>
            seqAfter(seqAdd(tcb.sndUna, -1), context.recover),
        },
      },
    },
  },
  'sack-recovery': {
    harmless: {
      'afterTimeout.ack.acksNewData/forced': NO_GROWTH,
    },
    alsoIn: ['dsack-undo', 'eifel+sack-recovery'],
    slips: {
      'any-room': {
        says: 'One byte of room in cwnd is enough for a segment.',
        guards: { pipeIsFull: ({ context, tcb }: Sender<{ pipe: number }>) => context.pipe >= tcb.cwnd },
      },
      'plain-compare': {
        says: 'The ACK is compared with RecoveryPoint without regard to the wrap.',
        guards: { coversRecoveryPoint: ({ tcb }: Sender) => tcb.sndUna >= tcb.recoveryPoint },
      },
      'old-blocks-count': {
        says: 'Any ACK with a SACK block counts as a duplicate, new or not.',
        guards: { sacksNewData: ({ ack }: Sender) => ack.packet.sack.length > 0 },
      },
    },
  },
  'limited-transmit': {
    slips: {
      'no-cap': {
        says: 'Three segments may go beyond cwnd.',
        guards: { withinTwoSegments: ({ tcb }: Sender) => tcb.flightSize <= tcb.cwnd + 2 * tcb.smss },
      },
    },
  },
};

export const windowAndTimer: Notebook = {
  'reno-window': {
    harmless: {
      'any.output.idleOverRto/restarts': SAME_PHASE,
    },
    alsoIn: ['fast-timeout', 'dsack-undo'],
    slips: {
      'halves-cwnd': {
        says: 'ssthresh is half of cwnd, not of the flight.',
        actions: {
          halveSsthresh: ({ tcb, host }: Sender) => host.setSsthresh(Math.max(tcb.cwnd >> 1, 2 * tcb.smss)),
        },
      },
      'counts-acks': {
        says: 'Slow start adds a segment for an ACK of any size.',
        actions: { addAckedBytes: ({ tcb, host }: Sender) => host.setCwnd(tcb.cwnd + tcb.smss) },
      },
    },
  },
  rto: {
    alsoIn: ['f-rto', 'tlp', 'fast-timeout', 'westwood-br', 'ts2'],
    slips: {
      'no-karn': {
        says: 'An ACK of resent data resets the backoff.',
        guards: {
          givesSample: ({ context, ack }: Sender<{ hasSample: boolean }>) =>
            context.hasSample && ack.ackedBytes > 0,
        },
      },
      'low-floor': { says: 'The floor is 200 ms.', parameters: { minRtoUs: 200_000 } },
    },
  },
};
