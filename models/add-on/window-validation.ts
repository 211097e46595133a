import { setup } from 'xstate';
import { senderLogic, type Tcb } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { overrulingStartUp } from '../start-up/overruled.js';

const context = { usedBytes: 0, sinceAtUs: 0 };

const wantedBytes = (tcb: Readonly<Tcb>): number => tcb.flightSize + tcb.unsentBytes;

const leavesRoom = (tcb: Readonly<Tcb>): boolean =>
  tcb.lossRecovery === 'none' && wantedBytes(tcb) + tcb.smss <= tcb.cwnd;

const logic = senderLogic({
  context,
  guards: {
    leavesRoom: ({ tcb }) => leavesRoom(tcb),
    fillsWindow: ({ tcb }) => !leavesRoom(tcb),
    sendsAfterRto: ({ context, tcb }) => tcb.unsentBytes > 0 && tcb.nowUs - context.sinceAtUs >= tcb.rtoUs,
  },
  actions: {
    restart({ context, tcb }) {
      context.sinceAtUs = tcb.nowUs;
      context.usedBytes = 0;
    },
    noteUse({ context, tcb }) {
      context.usedBytes = Math.max(context.usedBytes, wantedBytes(tcb));
    },
    decay({ context, tcb, host }) {
      host.setSsthresh(Math.max(tcb.ssthresh, Math.floor((3 * tcb.cwnd) / 4)));
      const usedBytes = Math.min(Math.max(context.usedBytes, tcb.smss), tcb.cwnd);
      host.setCwnd(Math.floor((tcb.cwnd + usedBytes) / 2));
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'window-validation',
  context,
  initial: 'networkLimited',
  states: {
    networkLimited: {
      description: 'cwnd is filled, and so known to be valid.',
      on: {
        output: {
          guard: 'leavesRoom',
          actions: ['restart', 'noteUse'],
          target: 'applicationLimited',
          meta: cite('linux-2-4/4.4/validate'),
        },
      },
    },
    applicationLimited: {
      description: 'The application leaves part of cwnd unused.',
      on: {
        output: [
          { guard: 'fillsWindow', target: 'networkLimited', meta: cite('linux-2-4/4.4/validate') },
          {
            guard: 'sendsAfterRto',
            actions: ['noteUse', 'decay', 'restart'],
            meta: cite('linux-2-4/4.4/validate'),
          },
          { actions: 'noteUse', meta: cite('linux-2-4/4.4/validate') },
        ],
      },
    },
  },
});

const SETS_SSTHRESH = 'it raises ssthresh to remember a window that decays';

export const windowValidation: Machine = {
  id: 'window-validation',
  role: 'add-on',
  summary: 'Lets a window that the application does not fill decay, as Linux 2.4 does (after RFC 2861).',
  statechart,
  variables: {
    usedBytes: 'The most of cwnd that was used in this period.',
    sinceAtUs: 'When cwnd was last filled or validated.',
  },
  laws: { validatesWindow: true },
  preludes: ['write 9000; write 1000 at 700ms every 600ms times 6'],
  overrules: overrulingStartUp(SETS_SSTHRESH),
  fluid: {},
};
