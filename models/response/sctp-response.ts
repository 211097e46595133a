import { setup } from 'xstate';
import { hasEcnEcho } from '../../spec/notices.js';
import { seqAfter } from '../../spec/sequence.js';
import { pathAt } from '../host/sctp/association.js';
import { associationLogic } from '../host/sctp/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const context = { path: 0, pipePrev: 0, srttPrevUs: 0, rttvarPrevUs: 0, firstUnsent: 0 };

const logic = associationLogic()({
  context,
  guards: {
    startsRecovery: ({ tcb }) => tcb.lossRecovery === 'none',
    echoesCongestion: ({ sack }) => hasEcnEcho(sack.packet),
    sampledNewData: ({ context, tcb }) =>
      tcb.sampledPath === context.path && seqAfter(tcb.sndUna, context.firstUnsent),
  },
  actions: {
    saveWindow({ context, tcb }) {
      const { index, flightSize, ssthresh } = pathAt(tcb, tcb.lossPath);
      context.path = index;
      context.pipePrev = Math.max(flightSize, ssthresh);
    },
    saveEstimators({ context, tcb }) {
      const { srttUs, rttvarUs } = pathAt(tcb, tcb.lossPath);
      context.srttPrevUs = srttUs + 2 * tcb.settings.tickUs;
      context.rttvarPrevUs = rttvarUs;
      context.firstUnsent = tcb.nextTsn;
    },
    resumeWithNewData: ({ host }) => host.resume(),
    restoreWindow({ context, tcb, host }) {
      const path = pathAt(tcb, context.path);
      host.setWindow(path, path.flightSize + Math.min(tcb.bytesAcked, tcb.initialWindow), context.pipePrev);
    },
    adaptTimer({ context, tcb, host }) {
      const path = pathAt(tcb, context.path);
      const rttUs = path.sampleUs ?? 0;
      host.setRtt(path, Math.max(context.srttPrevUs, rttUs), Math.max(context.rttvarPrevUs, rttUs / 2));
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'sctp-response',
  context,
  initial: 'idle',
  states: {
    idle: {},
    afterFastRetransmit: {
      description: 'A detector is judging the fast retransmit.',
      on: {
        spurious: [
          { guard: 'echoesCongestion', target: 'idle', meta: cite('rfc4015/3.1/9-ece') },
          {
            actions: ['resumeWithNewData', 'restoreWindow'],
            target: 'idle',
            meta: cite('sctp-eifel/5/restore'),
          },
        ],
      },
    },
    afterTimeout: {
      description: 'A detector is judging the timeout.',
      on: {
        spurious: [
          { guard: 'echoesCongestion', target: 'idle', meta: cite('rfc4015/3.1/9-ece') },
          {
            actions: ['resumeWithNewData', 'restoreWindow'],
            target: 'awaitingSample',
            meta: cite('sctp-eifel/5/restore', 'sctp-eifel/5/resume'),
          },
        ],
      },
    },
    awaitingSample: {
      description: 'It waits for a round trip that the spike did not touch.',
      on: {
        rttSample: {
          guard: 'sampledNewData',
          actions: 'adaptTimer',
          target: 'idle',
          meta: cite('rfc4015/3.1/11'),
        },
      },
    },
  },
  on: {
    fastRetransmit: {
      guard: 'startsRecovery',
      actions: 'saveWindow',
      target: '.afterFastRetransmit',
      meta: cite('sctp-eifel/5/save'),
    },
    timeout: {
      guard: 'startsRecovery',
      actions: ['saveWindow', 'saveEstimators'],
      target: '.afterTimeout',
      meta: cite('sctp-eifel/5/save', 'rfc4015/3.1/0'),
    },
  },
});

export const sctpResponse: Machine = {
  id: 'sctp-response',
  transport: 'sctp',
  role: 'response',
  summary:
    "After a spurious SCTP recovery: go on with new data, restore the path's window, and adapt its timer.",
  statechart,
  variables: {
    path: 'The path whose loss began the recovery.',
    pipePrev: 'Its flight or ssthresh at that time, whichever was larger.',
    srttPrevUs: 'Its SRTT before the timeout, plus two clock ticks.',
    rttvarPrevUs: 'Its RTTVAR before the timeout.',
    firstUnsent: 'The first TSN that was unsent at the timeout.',
  },
  setting: ['sctp-eifel'],
  laws: { undo: ['revalidate'] },
  provokedBy: ['echo-congestion'],
};
