import { setup } from 'xstate';
import { ANY_FAULT, LATE, NEEDLESS } from '../../spec/limit.js';
import { seqAdd, seqAfter, seqReaches } from '../../spec/sequence.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import { senderLogicWith, type Tcb } from '../host/sender-world.js';
import { newSegmentBytes } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { segmentsOut } from '../recovery/scoreboard.js';

const parameters = { maxAckDelayUs: 200 * MILLISECOND_US };
const context = { endSeq: 0, hasFreshSample: false, wantsTimer: false, isProbeLeaving: false };

const NEEDS_SCOREBOARD = 'a probe asks for a SACK, which this recovery does not read';

const mayProbe = (tcb: Readonly<Tcb>): boolean =>
  tcb.sack && tcb.flightSize > 0 && tcb.lossRecovery === 'none' && tcb.sackedBytes === 0;

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    lacksSample: ({ context }) => !context.hasFreshSample,
    hasNewData: ({ tcb }) => newSegmentBytes(tcb) > 0,
    coversProbe: ({ context, tcb }) => seqReaches(tcb.sndUna, context.endSeq),
    dsackMatchesProbe: ({ context, tcb, ack }) =>
      seqReaches(tcb.sndUna, context.endSeq) && ack.dsack?.[1] === context.endSeq,
    acksBeyondProbe: ({ context, tcb }) => seqAfter(tcb.sndUna, context.endSeq),
    showsRepair: ({ context, tcb, ack }) =>
      seqAfter(tcb.sndUna, context.endSeq) && ack.dsack?.[1] !== context.endSeq,
    isBareDuplicate: ({ context, tcb, ack }) =>
      ack.packet.ack === context.endSeq &&
      tcb.sndUna === context.endSeq &&
      ack.ackedBytes === 0 &&
      ack.packet.length === 0 &&
      ack.packet.sack.length === 0 &&
      ack.keepsWindow,
    mustNotProbe: ({ tcb }) => !mayProbe(tcb),
    timerIsStale: ({ context }) => context.wantsTimer,
    mayScheduleForSend: ({ context, tcb }) => mayProbe(tcb) && !context.isProbeLeaving,
  },
  actions: {
    noteAck({ context, ack }) {
      if (ack.ackedBytes > 0) context.wantsTimer = true;
    },
    noteSample({ context }) {
      context.hasFreshSample = true;
    },
    schedule({ context, tcb, host, parameters }) {
      const ackDelayUs = segmentsOut(tcb) === 1 ? parameters.maxAckDelayUs : 0;
      const ptoUs = tcb.srttUs > 0 ? 2 * tcb.srttUs + ackDelayUs : SECOND_US;
      // The timer machine hears of a flight's first segment only after this one.
      const isFirst =
        tcb.flightSize === tcb.lastSentLength && tcb.lastSentAtUs === tcb.nowUs && !context.wantsTimer;
      const rtoLeftUs = isFirst || tcb.rtoAtUs === null ? tcb.rtoUs : tcb.rtoAtUs - tcb.nowUs;
      host.startTimer(Math.max(0, Math.min(ptoUs, rtoLeftUs)));
      context.wantsTimer = false;
    },
    cancel({ context, host }) {
      host.stopTimer();
      context.wantsTimer = false;
    },
    sendNew({ context, tcb, host }) {
      context.endSeq = seqAdd(tcb.sndMax, newSegmentBytes(tcb));
      context.isProbeLeaving = true;
      host.sendNew();
    },
    resendLast({ context, tcb, host }) {
      context.endSeq = tcb.sndMax;
      host.retransmit(seqAdd(tcb.sndMax, -1));
    },
    noteLeft({ context }) {
      context.isProbeLeaving = false;
    },
    noteProbe({ context }) {
      context.hasFreshSample = false;
    },
    rearmRto: ({ host }) => host.signal('rearm'),
    reduce({ tcb, host }) {
      host.reduceWindow();
      host.setCwnd(Math.min(tcb.cwnd, tcb.ssthresh));
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'tlp',
  context,
  initial: 'idle',
  states: {
    idle: {
      description: 'No probe is in flight.',
      on: {
        timer: [
          { guard: 'lacksSample', actions: 'rearmRto', meta: cite('rfc8985/7.3/fresh-sample') },
          {
            guard: 'hasNewData',
            actions: ['sendNew', 'noteProbe', 'rearmRto'],
            target: 'sentNew',
            meta: cite('rfc8985/7.3/new-data', 'rfc8985/7.3/rearm'),
          },
          {
            actions: ['resendLast', 'noteProbe', 'rearmRto'],
            target: 'resent',
            meta: cite('rfc8985/7.3/last-segment', 'rfc8985/7.3/rearm'),
          },
        ],
      },
    },
    sentNew: {
      description: 'A probe of new data is in flight.',
      on: {
        ack: {
          guard: 'coversProbe',
          actions: 'noteAck',
          target: 'idle',
          meta: cite('rfc8985/7.4.2/new-data'),
        },
      },
    },
    resent: {
      description: 'The last segment was resent as a probe. Did both copies arrive?',
      on: {
        ack: [
          {
            guard: 'dsackMatchesProbe',
            actions: 'noteAck',
            target: 'idle',
            meta: cite('rfc8985/7.4.2/no-loss'),
          },
          {
            guard: 'acksBeyondProbe',
            actions: ['noteAck', 'reduce'],
            target: 'idle',
            meta: cite('rfc8985/7.4.2/repaired'),
          },
          { guard: 'isBareDuplicate', target: 'idle', meta: cite('rfc8985/7.4.2/no-loss') },
        ],
        // A recovery that counts SACKs hears the ACK first, and is about to send. The reduction must come before.
        pipe: {
          guard: 'showsRepair',
          actions: 'reduce',
          target: 'idle',
          meta: cite('rfc8985/7.4.2/repaired'),
        },
      },
    },
  },
  on: {
    ack: { actions: 'noteAck', meta: cite('rfc8985/7.2/schedule') },
    rttSample: { actions: 'noteSample', meta: cite('rfc8985/7.3/fresh-sample') },
    // An ACK's timeout is known only once the timer has seen it, so scheduling waits for the output.
    output: [
      { guard: 'mustNotProbe', actions: 'cancel', meta: cite('rfc8985/7.2/schedule', 'rfc8985/8/one-timer') },
      {
        guard: 'timerIsStale',
        actions: 'schedule',
        meta: cite('rfc8985/7.2/pto', 'rfc8985/7.2/delayed-ack'),
      },
    ],
    sent: [
      { guard: 'mayScheduleForSend', actions: 'schedule', meta: cite('rfc8985/7.2/schedule') },
      { actions: 'noteLeft', meta: cite('rfc8985/7.2/schedule') },
    ],
    timer: { actions: 'rearmRto', meta: cite('rfc8985/7.3/one-probe', 'rfc8985/7.3/rearm') },
    fastRetransmit: { target: '.idle', meta: cite('rfc8985/7.1/reset') },
    timeout: { target: '.idle', meta: cite('rfc8985/7.1/reset') },
  },
});

export const tlp: Machine = {
  id: 'tlp',
  role: 'add-on',
  summary: 'One probe after two silent round trips, so that a lost tail needs no timeout (RFC 8985).',
  statechart,
  variables: {
    endSeq: 'SND.NXT when the probe was sent.',
    hasFreshSample: 'Whether a round trip has been measured since the last probe.',
    wantsTimer: 'An ACK of new data calls for the probe timer to start again.',
    isProbeLeaving: 'The next new segment is the probe, which starts no timer.',
  },
  parameters,
  setting: ['rack'], // rfc8985/4/tlp-needs-rack
  needs: ['sack'],
  clashes: { reno: NEEDS_SCOREBOARD, newreno: NEEDS_SCOREBOARD },
  // The ACK that shows a repair can bring a SACK too.
  preludes: ['write 3000; write 6000 at 3s; lose segment 3; lose ack 4; lose segment 5'],
  laws: { evidence: ['probe'] },
  limits: [
    {
      property: 'no-masked-loss',
      kind: 'probe-excused',
      network: ['loss', ['duplicate', 'lying-receiver', ...LATE]],
      clause: 'rfc8985/7.4.2/no-loss',
      why: 'Any bare duplicate passes for the ACK of the second copy. If the network makes one, or an old one comes late, the loss that the probe repaired looks like none.',
    },
    {
      property: 'no-masked-loss',
      kind: 'probe-excused',
      network: ['loss'],
      isRare: true,
      clause: 'rfc8985/7.4.2/no-loss',
      why: 'The answer to a probe of a closed window is a bare duplicate too.',
    },
    {
      property: 'no-masked-loss',
      kind: 'undone',
      cause: 'misled-detector',
      network: ['loss', NEEDLESS],
      alongside: ['eifel-response'],
      clause: 'rfc8985/7.4.2/repaired',
      why: 'A timeout ends the watch on a probe, so if the probe repaired a loss and the timeout is undone, nothing answers it.',
    },
    {
      property: 'cwnd-conservation',
      kind: 'over-pipe',
      network: [ANY_FAULT],
      alongside: ['tcp-ncr'],
      clause: 'rfc4653/3.1/I.1',
      why: 'NCR keeps the flight at the size that it had at the first SACK, a probe beyond cwnd included.',
    },
  ],
  fluid: {},
};
