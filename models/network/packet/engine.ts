import type { Plan } from '../../../spec/experiment/experiment.js';
import { sum } from '../../../spec/experiment/outcome.js';
import { packetTimeUs } from '../../../spec/experiment/plan.js';
import type { TraceSink } from '../../../spec/trace.js';
import { groupsOf, type MachineGroups } from '../../machine-groups.js';
import type { Profile } from '../../profile.js';
import { type FlowSetup, setUpFlows } from '../flows.js';
import { bitsPerSecond, type Run } from '../measure.js';
import { ConstantRate } from './constant-rate.js';
import { Dumbbell } from './dumbbell.js';
import { World } from './packet.js';
import { Route } from './route.js';
import { SctpFlow } from './sctp-flow.js';
import { Stream } from './stream.js';
import { TcpFlow } from './tcp-flow.js';

/** Gives the sink for a flow's trace, or nothing to leave that flow unrecorded. */
export type Observer = (flow: number, profile: Profile) => TraceSink | undefined;

/** Sets up a seeded, discrete-event run of the real machines. */
export function packetRun(plan: Plan, profileOf: (name: string) => Profile, observe?: Observer): Run {
  const world = new World(plan.seed);
  const setups = setUpFlows(plan);
  const groups = new Map(plan.flows.map(({ profile }) => [profile, groupsOf(profileOf(profile))]));
  const streamGroups = plan.streams.map(({ gateway }) =>
    gateway === undefined ? undefined : groupsOf(profileOf(gateway)),
  );
  const hasGateways = [...groups.values(), ...streamGroups].some((each) => each?.gateway.members.length);
  const dumbbell = new Dumbbell(world, plan, hasGateways);
  const jitterUs = setups.length + plan.traffic.length + plan.streams.length > 1 ? packetTimeUs(plan) : 0;
  const routes = new Map<string, Route>();

  function routeOf({ direction, rttUs }: Pick<FlowSetup, 'direction' | 'rttUs'>): Route {
    const name = `route ${direction} ${rttUs}`;
    const back = dumbbell[direction === 'forward' ? 'reverse' : 'forward'];
    const route =
      routes.get(name) ?? new Route(world, dumbbell[direction], back, rttUs, jitterUs, world.random(name));
    routes.set(name, route);
    return route;
  }

  const flows = setups.map((setup) => {
    const profile = profileOf(setup.profile);
    const Flow = profile.laws.transport === 'sctp' ? SctpFlow : TcpFlow;
    return new Flow(setup, profile, groups.get(setup.profile) as MachineGroups, {
      world,
      route: routeOf(setup),
      hops: setup.direction === 'forward' ? dumbbell.hops : [],
      endUs: plan.duration,
      sink: observe?.(setup.index, profile),
    });
  });
  const traffic = plan.traffic.map(
    (source) => new ConstantRate(world, plan, source, routeOf({ ...source, rttUs: plan.rtt })),
  );
  const streams = plan.streams.map(
    (settings, at) =>
      new Stream(world, plan, settings, routeOf({ direction: 'forward', rttUs: plan.rtt }), {
        group: streamGroups[at]?.gateway,
        hops: dumbbell.hops,
      }),
  );
  const measuredUs = plan.duration - plan.warmup;
  return {
    flows,
    advanceTo: (timeUs) => world.agenda.runUntil(timeUs),
    queuePackets: () => dumbbell.bottleneck.queuePackets(),
    finish() {
      for (const flow of flows) flow.end();
      return {
        ...dumbbell.bottleneck.finish(),
        trafficBps: traffic.map((source) => bitsPerSecond(source.deliveredBytes, measuredUs)),
        streams: streams.map(({ counts }) => counts),
        ledger: { ...world.ledger, inNetwork: sum(world.holders.map((holder) => holder.countHeld())) },
      };
    },
  };
}
