import { seqAfter } from '../../../../spec/sequence.js';
import type { Notebook, Receiver, Sender } from '../notes.js';

const NO_SECOND_OPEN = 'Equivalent: a connection opens once, and neither state does anything else.';

export const ts2: Notebook = {
  ts2: {
    harmless: {
      'negotiating.open.lacksTimestamps/stays': NO_SECOND_OPEN,
      'negotiating.open.lacksOtsOk/stays': NO_SECOND_OPEN,
    },
    slips: {
      'upper-bound-only': {
        says: 'PASA tests only that the echo is not from the future.',
        guards: {
          failsPasa: ({ context, ack }: Sender<{ sndMaxTs: number }>) =>
            seqAfter(ack.packet.tsecr ?? 0, context.sndMaxTs),
        },
      },
    },
  },
  'ts2-receiver': {
    alsoIn: ['ts2[answer=ts1]'],
    slips: {
      'keeps-latest': {
        says: 'A delayed ACK echoes the latest segment, not the oldest.',
        actions: {
          keepLeast({ context, arrival }: Receiver<{ recentTs: number }>) {
            context.recentTs = arrival.segment.tsval ?? 0;
          },
        },
      },
    },
  },
  'ts2-dli': {
    alsoIn: ['f-rto+ts2-dli', 'prr+ts2-dli+cubic'],
    slips: {
      'counts-ots': {
        says: 'An OTS option counts as a later echo.',
        actions: {
          countEcho(scope: Sender, original) {
            const { packet } = scope.ack;
            Object.assign(scope.ack, { packet: { ...packet, options: { ts2: true } } });
            original();
            Object.assign(scope.ack, { packet });
          },
        },
      },
    },
  },
  'ts2-slid': {
    alsoIn: ['ts2-slid[form=una]'],
    harmless: {
      'inferred.retransmitted/without-watchSegment':
        'More cautious: only the NXT form watches a segment that it cannot judge, and an older target draws its border earlier.',
    },
    slips: {
      'border-at-probe': {
        says: "The echo is compared with the probe's timestamp, as Eifel would.",
        guards: {
          echoesPastBorder: ({ context, ack }: Sender<{ probeTs: number }>) =>
            !seqAfter(context.probeTs, ack.packet.tsecr ?? 0),
        },
      },
    },
  },
};
