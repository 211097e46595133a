// What Westwood, Westwood+ and Bulk Repeat share.
import type { Laws } from '../../spec/laws.js';
import type { Limit } from '../../spec/limit.js';
import { SECOND_US } from '../../spec/units.js';
import { noteRtt, pipeOf, type RateEstimate, reportsData, smooth, tustinAlpha } from '../estimate/rate.js';
import type { SenderWorld } from '../host/sender-world.js';
import type { FluidLaw, FluidView } from '../machine/fluid-law.js';
import { cite, type Scope } from '../machine/logic.js';
import { standardActions, standardFluid, standardGuards } from './standard.js';

export const WESTWOOD_CONTEXT = { bytesAcked: 0, ssthreshAfterRecovery: 0 };

export const WESTWOOD_VARIABLES = {
  bytesAcked: 'Bytes acknowledged since cwnd last grew in congestion avoidance.',
  ssthreshAfterRecovery: 'The estimate at the loss, which ssthresh takes when fast recovery ends.',
};

export const WESTWOOD_LAWS: Partial<Laws> = { decrease: null, defersSsthresh: true };

export const WESTWOOD_PROPERTIES = ['loss-lowers-window', 'estimate-within-acks'];

export const WINDOW_KEPT: Limit = {
  property: 'loss-lowers-window',
  kind: 'kept',
  network: ['loss'],
  clause: 'westwood/II/keep-window',
  why: 'Where the estimate is above the window, as when ACKs come in bursts, a congestion loss costs nothing.',
};

type Context = RateEstimate & typeof WESTWOOD_CONTEXT;
type Seen = Scope<Pick<SenderWorld, 'tcb' | 'ack'>, Readonly<Context>>;
type Acting = Scope<Pick<SenderWorld, 'tcb' | 'ack' | 'host'>, Context>;

export const westwoodGuards = {
  ...standardGuards,
  reportsData: ({ ack }: Seen): boolean => reportsData(ack),
  windowOverEstimate: ({ context, tcb }: Seen): boolean => tcb.cwnd > pipeOf(context, tcb.smss),
  recoveryEnded: ({ tcb }: Seen): boolean => tcb.lossRecovery === 'none',
};

export const westwoodActions = {
  ...standardActions,
  noteRtt: ({ context, tcb }: Acting): void => noteRtt(context, tcb.rttSampleUs),
  ssthreshToEstimate: ({ context, tcb, host }: Acting): void => host.setSsthresh(pipeOf(context, tcb.smss)),
  holdWindow({ context, tcb, host }: Acting): void {
    context.ssthreshAfterRecovery = pipeOf(context, tcb.smss);
    host.setSsthresh(Math.max(tcb.cwnd, 2 * tcb.smss));
  },
  releaseSsthresh: ({ context, host }: Acting): void => host.setSsthresh(context.ssthreshAfterRecovery),
};

/** Reno's two phases, as states. */
export function growthStates() {
  return {
    slowStart: {
      description: 'cwnd doubles each round trip.',
      on: {
        grow: [
          { guard: 'belowSsthresh', actions: 'addAckedBytes', meta: cite('westwood/II/growth') },
          {
            actions: ['resetCount', 'addSegmentPerWindow'],
            target: 'congestionAvoidance',
            meta: cite('westwood/II/growth'),
          },
        ],
      },
    },
    congestionAvoidance: {
      description: 'cwnd gains one segment each round trip.',
      on: {
        grow: [
          {
            guard: 'belowSsthresh',
            actions: 'addAckedBytes',
            target: 'slowStart',
            meta: cite('westwood/II/growth'),
          },
          { actions: 'addSegmentPerWindow', meta: cite('westwood/II/growth') },
        ],
      },
    },
  } as const;
}

/** The filter's memory, as a fluid law's state. */
export type FluidFilter = { rate: number; lastSample: number };

function fluidPipeBytes({ state, minRttUs, smss }: FluidView<FluidFilter>): number {
  return pipeOf({ rate: state.rate, rttMinUs: minRttUs }, smss);
}

/** Fluid has no bursts, so every estimate of the family becomes the achieved rate behind a filter. */
export function westwoodFluidLaw(tauUsOf: (flow: FluidView<FluidFilter>) => number): FluidLaw<FluidFilter> {
  return {
    ...standardFluid,
    state: { rate: 0, lastSample: 0 },
    decrease: fluidPipeBytes,
    windowAfterLoss: (flow) => Math.min(flow.cwnd, fluidPipeBytes(flow)),
    evolve(flow, stepUs): undefined {
      smooth(flow.state, flow.ackedBytesPerSecond / SECOND_US, tustinAlpha(stepUs, tauUsOf(flow)));
    },
  };
}
