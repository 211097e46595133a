import { setup } from 'xstate';
import type { DataChunk } from '../../spec/sctp.js';
import { seqAfter, seqBefore, seqMax } from '../../spec/sequence.js';
import type { Association } from '../host/sctp/association.js';
import { associationLogic } from '../host/sctp/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { sctpEifelLimits } from './sctp-limits.js';

const parameters = { variant: 'timestamps', coverAck: true };
const context = {
  retransmitTs: 0,
  maxRetransmit: 0,
  ackRcvd: false,
  beganWithTimeout: false,
  beganWithOldest: false,
};

const highestSent = ({ lastSent }: Readonly<Association>): number => (lastSent.at(-1) as DataChunk).tsn;

const logic = associationLogic<typeof parameters>()({
  context,
  guards: {
    usesBit: ({ parameters }) => parameters.variant === 'bit',
    peerEchoes: ({ tcb }) => tcb.settings.timestamps,
    startsRecovery: ({ tcb }) => tcb.lossRecovery === 'none',
    hasBit: ({ sack, parameters }) => parameters.variant === 'bit' && sack.packet.options?.xmitEcho === true,
    // Without the cover ACK this is TCP's Eifel, which decides on the first ACK of new data.
    isCoverAck: ({ context, tcb, sack, parameters }) =>
      context.beganWithOldest &&
      seqAfter(tcb.sndUna, parameters.coverAck ? context.maxRetransmit : sack.previousUna),
    echoesRetransmission: ({ context, sack: { packet } }) =>
      !seqBefore(packet.tsecr ?? context.retransmitTs, context.retransmitTs),
    acksWereLost: ({ context, sack }) =>
      context.beganWithTimeout && !context.ackRcvd && sack.duplicates.includes(context.maxRetransmit),
  },
  actions: {
    markRetransmissions: ({ host }) => host.setResendOption('xmit', true),
    useTimestamps: ({ host }) => host.useTimestamps(),
    saveRetransmission({ context, tcb }) {
      context.retransmitTs = tcb.tsval;
      context.maxRetransmit = highestSent(tcb);
      context.ackRcvd = false;
      context.beganWithOldest = tcb.lastSent[0]?.tsn === tcb.sndUna;
      context.beganWithTimeout = tcb.lossRecovery === 'timeout';
    },
    raiseMaxRetransmit({ context, tcb }) {
      context.maxRetransmit = seqMax(context.maxRetransmit, highestSent(tcb));
    },
    noteAck({ context }) {
      context.ackRcvd = true;
    },
    declareSpurious: ({ host }) => host.signal('spurious'),
  },
});

const statechart = setup(logic).createMachine({
  id: 'sctp-eifel',
  context,
  initial: 'idle',
  states: {
    idle: {
      on: {
        open: [
          { guard: 'usesBit', actions: 'markRetransmissions', meta: cite('sctp-eifel/4/bit-a') },
          { guard: 'peerEchoes', actions: 'useTimestamps', meta: cite('sctp-eifel/4/timestamps') },
        ],
      },
    },
    starting: {
      description: 'A recovery begins.',
      on: {
        resent: {
          actions: 'saveRetransmission',
          target: 'awaitingCover',
          meta: cite('sctp-eifel/4/1', 'sctp-eifel/4/2'),
        },
      },
    },
    awaitingCover: {
      description: 'Not all that was resent is acknowledged.',
      on: {
        resent: { actions: 'raiseMaxRetransmit', meta: cite('sctp-eifel/4/2') },
        sack: [
          { guard: 'hasBit', target: 'idle', meta: cite('sctp-eifel/4/4-bit') },
          { guard: 'isCoverAck', target: 'deciding', meta: cite('sctp-eifel/4/3') },
          { actions: 'noteAck', meta: cite('sctp-eifel/4/3') },
        ],
      },
    },
    deciding: {
      description: 'Steps 4 to 6. Where they stop, duplicate reports can still tell.',
      always: [
        { guard: 'usesBit', actions: 'declareSpurious', target: 'idle', meta: cite('sctp-eifel/4/6') },
        {
          guard: 'echoesRetransmission',
          target: 'idle',
          meta: cite('sctp-eifel/4/4', 'sctp-eifel/4/fallback'),
        },
        { guard: 'acksWereLost', target: 'idle', meta: cite('sctp-eifel/4/5') },
        { actions: 'declareSpurious', target: 'idle', meta: cite('sctp-eifel/4/6') },
      ],
    },
  },
  on: {
    fastRetransmit: { guard: 'startsRecovery', target: '.starting', meta: cite('sctp-eifel/4/1') },
    timeout: { guard: 'startsRecovery', target: '.starting', meta: cite('sctp-eifel/4/1') },
  },
});

export const sctpEifel: Machine = {
  id: 'sctp-eifel',
  transport: 'sctp',
  role: 'detector',
  summary: 'Eifel for SCTP: by a timestamp or a retransmit bit, on the SACK that covers all that was resent.',
  statechart,
  variables: {
    retransmitTs: 'The timestamp of the first retransmission.',
    maxRetransmit: 'The highest TSN that was resent.',
    ackRcvd: 'Whether a SACK came before the cover ACK.',
    beganWithOldest: 'Whether it resent the oldest chunk first. If not, no SACK covers it.',
    beganWithTimeout: 'Whether a timeout started the recovery, or a fast retransmit.',
  },
  parameters,
  choices: { variant: ['timestamps', 'bit'] },
  brings: ['sctp-response', 'sctp-duptsn'],
  needs: ['timestamps'],
  laws: ({ variant, coverAck }: typeof parameters) => ({
    detection: [variant === 'bit' ? 'flag' : 'echo'],
    awaitsCoverAck: coverAck,
  }),
  limits: sctpEifelLimits,
  // A late chunk and a lost one are resent in one packet.
  preludes: ['write 300; write 300 at 1ms; stall segment 1 for 1100ms; lose segment 2'],
  provokedBy: ['forget-flag'],
};
