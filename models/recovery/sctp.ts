import { setup } from 'xstate';
import { MISSES_FOR_LOSS } from '../../spec/sctp.js';
import { seqReaches } from '../../spec/sequence.js';
import { chunkAt, pathAt, type QueuedChunk } from '../host/sctp/association.js';
import { associationLogic, type SackView } from '../host/sctp/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { SCTP_LIMITS } from './sctp-limits.js';

const isLost = (chunk: QueuedChunk): boolean => chunk.misses >= MISSES_FOR_LOSS && !chunk.isFastRetransmitted;
const lostChunks = ({ missing }: Readonly<SackView>): QueuedChunk[] => missing.filter(isLost);

const logic = associationLogic()({
  context: {},
  guards: {
    givesThirdMiss: ({ sack }) => sack.missing.some(isLost),
    followsTimeout: ({ tcb }) => tcb.lossRecovery === 'timeout',
    reachesExitPoint: ({ tcb }) => seqReaches(tcb.sndUna, tcb.recoveryPoint),
    advancesCumAck: ({ tcb, sack }) => tcb.sndUna !== sack.previousUna,
    acksProbe: ({ tcb }) => tcb.sndUna === tcb.nextTsn,
    hasRoomForProbe: ({ tcb, sack }) => sack.packet.window >= chunkAt(tcb, tcb.sndUna).data.length,
  },
  actions: {
    creditPaths: ({ host }) => host.creditPaths(),
    countBelowHtna: ({ sack, host }) => host.countMisses(sack.htna),
    countAllMissing: ({ tcb, host }) => host.countMisses(tcb.sacked.at(-1)?.[0] ?? tcb.sndUna),
    reduceWindows: ({ sack, host }) => host.beginFastRecovery(lostChunks(sack)),
    markLost: ({ sack, host }) => host.markLost(lostChunks(sack)),
    fastRetransmit: ({ host }) => host.resendEarliest('fast'),
    endRecovery: ({ host }) => host.endRecovery(),
    collapseWindow: ({ host }) => host.beginTimeoutRecovery(),
    markTimedOut: ({ host }) => host.markTimedOut(),
    resendEarliest: ({ host }) => host.resendEarliest('timeout'),
    waitOneRto: ({ tcb, host }) => host.startTimer(pathAt(tcb, 0).rtoUs),
    stopWaiting: ({ host }) => host.stopTimer(),
    sendProbe: ({ host }) => host.sendProbe(),
    markProbe: ({ tcb, host }) => host.markLost([chunkAt(tcb, tcb.sndUna)]),
    endProbing: ({ host }) => host.endProbing(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'sctp',
  context: {},
  initial: 'open',
  states: {
    open: {
      on: {
        blocked: { actions: 'waitOneRto', target: 'windowClosed', meta: cite('rfc9260/6.1/probe-timing') },
      },
    },
    examining: {
      description: 'Outside Fast Recovery, a SACK has been counted.',
      always: [
        {
          guard: 'givesThirdMiss',
          actions: ['reduceWindows', 'markLost', 'fastRetransmit'],
          target: 'fastRecovery',
          meta: cite('rfc9260/7.2.4/third-miss', 'rfc9260/7.2.4/1', 'rfc9260/7.2.4/2', 'rfc9260/7.2.4/3'),
        },
        { guard: 'followsTimeout', target: 'timeoutRecovery', meta: cite('rfc9260/6.3.3/rest') },
        { target: 'open', meta: cite('rfc9260/7.2.4/third-miss') },
      ],
    },
    fastRecovery: {
      description: 'Further losses are resent as cwnd allows, and reduce nothing.',
      on: {
        sack: [
          {
            guard: 'reachesExitPoint',
            actions: ['endRecovery', 'creditPaths', 'countBelowHtna'],
            target: 'examining',
            meta: cite('rfc9260/7.2.4/6'),
          },
          {
            guard: 'advancesCumAck',
            actions: ['creditPaths', 'countAllMissing', 'markLost'],
            meta: cite('rfc9260/7.2.4/all-missing'),
          },
          {
            actions: ['creditPaths', 'countBelowHtna', 'markLost'],
            meta: cite('rfc9260/7.2.4/no-second-cut', 'rfc9260/7.2.4/5', 'rfc9260/6.4/same-path'),
          },
        ],
        resume: { target: 'open', meta: cite('sctp-eifel/5/resume') },
      },
    },
    timeoutRecovery: {
      description: 'What was outstanding at the timeout is not yet acknowledged.',
      on: {
        sack: {
          guard: 'reachesExitPoint',
          actions: ['endRecovery', 'creditPaths', 'countBelowHtna'],
          target: 'examining',
          meta: cite('rfc9260/6.3.3/rest', 'rfc9260/6.1/C'),
        },
      },
    },
    windowClosed: {
      description: 'Data waits, and the peer has no room.',
      on: {
        timer: { actions: 'sendProbe', target: 'probing', meta: cite('rfc9260/6.1/probe') },
        sack: { meta: cite('rfc9260/6.1/probe-timing') },
        sent: { actions: 'stopWaiting', target: 'open', meta: cite('rfc9260/6.1/A') },
      },
    },
    probing: {
      description: 'One chunk has gone into the closed window.',
      on: {
        sack: [
          {
            guard: 'acksProbe',
            actions: ['endProbing', 'creditPaths'],
            target: 'open',
            meta: cite('rfc9260/6.1/probe'),
          },
          {
            guard: 'hasRoomForProbe',
            actions: ['endProbing', 'creditPaths', 'markProbe'],
            target: 'open',
            meta: cite('rfc9260/6.1/probe'),
          },
          { actions: 'creditPaths', meta: cite('rfc9260/6.1/A') },
        ],
        expired: { actions: ['markTimedOut', 'resendEarliest'], meta: cite('rfc9260/6.1/probe') },
      },
    },
  },
  on: {
    sack: {
      actions: ['creditPaths', 'countBelowHtna'],
      target: '.examining',
      meta: cite('rfc9260/7.2.4/htna', 'rfc9260/7.2.4/grow-first', 'rfc9260/6.2.1/D.iii'),
    },
    expired: {
      actions: ['collapseWindow', 'markTimedOut', 'resendEarliest'],
      target: '.timeoutRecovery',
      meta: cite('rfc9260/6.3.3/E1', 'rfc9260/6.3.3/E3', 'rfc9260/6.4/alternate'),
    },
  },
});

export const sctp: Machine = {
  id: 'sctp',
  transport: 'sctp',
  role: 'recovery',
  summary:
    'SCTP: miss indications, Fast Recovery, timeouts and window probes, on one path or two (RFC 9260).',
  statechart,
  properties: ['freed-never-needed'],
  laws: { transport: 'sctp', accounting: 'pipe', recoversWholeFlight: true },
  limits: SCTP_LIMITS,
};
