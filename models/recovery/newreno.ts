import { setup } from 'xstate';
import { seqAdd, seqAfter } from '../../spec/sequence.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { FALSE_INFLATION, inflationActions, inflationGuards } from './inflation.js';
import { UNGUARDED_LIMITS } from './unguarded-limits.js';

const parameters = { checksRecover: true };
const context = { recover: 0 };

const statechart = setup(
  senderLogicWith<typeof parameters>()({
    context,
    guards: {
      ...inflationGuards,
      coversRecover: ({ context, tcb }) => seqAfter(tcb.sndUna, context.recover),
      coversMoreThanRecover: ({ context, tcb, parameters }) =>
        !parameters.checksRecover || seqAfter(seqAdd(tcb.sndUna, -1), context.recover),
    },
    actions: {
      ...inflationActions,
      setRecover({ context, tcb }) {
        context.recover = seqAdd(tcb.sndMax, -1);
      },
      deflate({ tcb, host }) {
        host.setCwnd(Math.min(tcb.ssthresh, Math.max(tcb.flightSize, tcb.smss) + tcb.smss));
      },
      deflatePartly({ tcb, ack, host }) {
        const addedBack = ack.ackedBytes >= tcb.smss ? tcb.smss : 0;
        host.setCwnd(Math.max(tcb.cwnd - ack.ackedBytes + addedBack, tcb.smss));
      },
    },
  }),
).createMachine({
  id: 'newreno',
  context,
  initial: 'closed',
  states: {
    closed: {
      on: { open: { actions: 'setRecover', target: 'guarded', meta: cite('rfc6582/3.2/1') } },
    },
    guarded: {
      description: 'Duplicate ACKs may stem from needless retransmissions, so they start nothing.',
      on: {
        ack: { guard: 'acksNewData', actions: 'grow', meta: cite('rfc5681/3.1/phase') },
        'duplicates.trusted': { target: 'open', meta: cite('rfc6582/4/heuristics') },
      },
      always: {
        guard: 'coversMoreThanRecover',
        target: 'open',
        meta: cite('rfc6582/3.2/2', 'rfc6582/6/wrap'),
      },
    },
    open: {
      description: 'The ACKs have passed `recover`, which is no longer compared.',
      on: {
        ack: [
          {
            guard: 'isThirdDuplicate',
            actions: ['setRecover', 'reduce', 'resendFirst', 'inflateByThree'],
            target: 'fastRecovery',
            meta: cite('rfc6582/3.2/2', 'rfc5681/3.2/3'),
          },
          { guard: 'acksNewData', actions: 'grow', meta: cite('rfc5681/3.1/phase') },
        ],
      },
    },
    fastRecovery: {
      description: 'The first lost segment has been resent.',
      on: {
        ack: [
          { guard: 'isDuplicate', actions: 'inflateByOne', meta: cite('rfc5681/3.2/4') },
          {
            guard: 'coversRecover',
            actions: ['deflate', 'endRecovery'],
            target: 'guarded',
            meta: cite('rfc6582/3.2/3-full', 'rfc6582/6/no-growth-on-exit', 'rfc5681/4.3/after-repair'),
          },
          {
            guard: 'acksNewData',
            actions: ['resendFirst', 'deflatePartly'],
            meta: cite('rfc6582/3.2/3-partial'),
          },
        ],
      },
    },
  },
  on: {
    timeout: { actions: 'setRecover', target: '.guarded', meta: cite('rfc6582/3.2/4') },
    'recovery.joined': { actions: 'setRecover', target: '.fastRecovery', meta: cite('wcdma/6.1/6') },
    resume: { target: '.open', meta: cite('rfc4015/4/newreno') },
  },
});

export const newreno: Machine = {
  id: 'newreno',
  role: 'recovery',
  summary: 'Fast recovery that lasts through partial ACKs, with one reduction for a flight (RFC 6582).',
  statechart,
  variables: { recover: 'The highest byte sent when the latest recovery began.' },
  parameters,
  laws: ({ checksRecover }: typeof parameters) => ({
    evidence: ['duplicate-acks', 'partial-ack'],
    recoversWholeFlight: true,
    ...(!checksRecover && { liftsRecoverCheck: true }),
  }),
  limits: ({ checksRecover }: typeof parameters) => [
    FALSE_INFLATION,
    ...(checksRecover ? [] : UNGUARDED_LIMITS),
  ],
  fluid: {},
};
