import { InputError } from '../../spec/errors.js';
import type { Plan } from '../../spec/experiment/experiment.js';
import { everyPart, type Part } from '../../spec/experiment/parts.js';
import { flowCount } from '../../spec/experiment/plan.js';
import { whyIdleQueue } from '../../spec/experiment/queue.js';
import { sweepsOf } from '../../spec/experiment/sweep.js';
import type { Profile } from '../profile.js';

const gatewayOf = ({ parts }: Profile): string | undefined =>
  parts.find(({ machine }) => machine.role === 'gateway')?.machine.id;

/** Why a part, or a setting of it, could not act in this plan. */
function idlePart(part: Part, plan: Plan): string | undefined {
  if (part.type === 'delay' && part.deviation > 0 && !['uniform', 'normal'].includes(part.distribution))
    return `a delay that is ${part.distribution} has no deviation; set "distribution" to uniform or normal`;
  if (part.type === 'drop' && part.flow >= flowCount(plan))
    return `a drop names flow ${part.flow}, and the flows count from 0 to ${flowCount(plan) - 1}`;
  const reason = part.type === 'link' ? whyIdleQueue(part) : undefined;
  return reason && `on a link, ${reason}`;
}

function idleFlow(flow: Plan['flows'][number], profile: Profile, hasPlace: boolean): string | undefined {
  if (flow.sctp !== undefined && profile.laws.transport !== 'sctp')
    return `the setting "sctp" is for an SCTP profile, and "${profile.id}" is one of TCP`;
  const gateway = gatewayOf(profile);
  if (gateway === undefined) return undefined;
  if (flow.direction === 'reverse') return `"${gateway}" is a gateway, and a reverse flow passes none`;
  return hasPlace ? undefined : `"${gateway}" is a gateway, and every forward link has "gateway": "none"`;
}

/** Refuses a plan that asks for something which its run would leave out. */
export function refuseIdleSettings(plan: Plan, find: (name: string) => Profile): void {
  const refuse = (place: string, reason: string | undefined): void => {
    if (reason !== undefined) throw new InputError(`${place}${reason}`);
  };
  const forward = everyPart(plan.forward);
  const hasPlace =
    !forward.some(({ type }) => type === 'bottleneck') ||
    forward.some((part) => 'gateway' in part && part.gateway !== 'none');
  // Where queues are compared, each takes the settings that are its own.
  const swept = sweepsOf(plan).find(({ parameter }) => parameter === 'queue')?.values ?? [];
  refuse('', whyIdleQueue(plan, swept.map(String)));
  for (const [index, flow] of plan.flows.entries())
    refuse(`flows.${index}: `, idleFlow(flow, find(flow.profile), hasPlace));
  for (const [index, { gateway, stale }] of plan.streams.entries()) {
    const place = `streams.${index}: `;
    if (gateway === undefined)
      refuse(place, stale === 'discard' ? undefined : '"stale" needs a "gateway" to heed it');
    else if (gatewayOf(find(gateway)) === undefined) refuse(place, `"${gateway}" has no gateway machine`);
    else if (!hasPlace) refuse(place, 'every forward link has "gateway": "none"');
  }
  for (const way of ['forward', 'reverse'] as const) {
    for (const part of everyPart(plan[way])) refuse(`${way}: `, idlePart(part, plan));
  }
}
