import { mapped } from '../../../spec/data.js';
import type { PeerOption, Scenario } from '../../../spec/scenario/scenario.js';
import type { PathWindow } from '../../../spec/sctp.js';
import type { TraceSink } from '../../../spec/trace.js';
import { SctpSenderHost } from '../../host/sctp/sender.js';
import { SenderHost } from '../../host/sender.js';
import type { Connection } from '../../host/tcb.js';
import type { MachineGroups } from '../../machine-groups.js';
import { ScenarioNetwork } from './network.js';

/** The connection that a scenario opens, given what the peer offers. */
export function connectionOf(scenario: Scenario, options: readonly PeerOption[]): Connection {
  const { seq, mss, window, tsval, tickUs } = scenario;
  const sack = options.includes('sack') || options.includes('dsack');
  const timestamps = options.includes('timestamps');
  const ecn = options.includes('ecn');
  return { seq, mss, window, sack, timestamps, ecn, tsval, tickUs, ssthresh: scenario.ssthresh ?? undefined };
}

function runAssociation(
  scenario: Scenario,
  groups: MachineGroups,
  options: readonly PeerOption[],
  sink: TraceSink,
): void {
  const { paths, messageBytes, streams, unordered } = scenario;
  const network = new ScenarioNetwork(scenario, options, groups, sink);
  const usage = { paths, messageBytes, streams, unordered, nrSack: options.includes('nr-sack') };
  const settings = Object.assign(connectionOf(scenario, options), usage);
  const host = new SctpSenderHost(groups.sender, settings, (segment) => network.send(segment));
  for (;;) {
    const view = host.view();
    const { cwnd, ssthresh } = view.paths[0] as PathWindow;
    network.settle(host.wakeUs(), cwnd, ssthresh, undefined, view);
    const input = network.next();
    if (input === undefined) return;
    if (input.type === 'ack') host.onAck(input.timeUs, input);
    else if (input.type === 'write') host.onWrite(input.timeUs, input.bytes);
    else host.onTimer(input.timeUs);
  }
}

/** Parsing, drawing and shrinking each make objects of other shapes, for which V8 would compile the network anew. */
function inOneShape(scenario: Scenario): Scenario {
  return {
    name: scenario.name,
    profile: scenario.profile,
    mss: scenario.mss,
    rttUs: scenario.rttUs,
    gapUs: scenario.gapUs,
    window: scenario.window,
    ssthresh: scenario.ssthresh,
    seq: scenario.seq,
    tsval: scenario.tsval,
    tickUs: scenario.tickUs,
    options: scenario.options,
    ackDelayUs: scenario.ackDelayUs,
    echoDuplicates: scenario.echoDuplicates,
    paths: scenario.paths,
    messageBytes: scenario.messageBytes,
    streams: scenario.streams,
    unordered: scenario.unordered,
    writes: mapped(scenario.writes, ({ bytes, atUs }) => ({ bytes, atUs })),
    sends: scenario.sends,
    rules: mapped(scenario.rules, ({ action, target, first, last, copy, amount }) => ({
      action,
      target,
      first,
      last,
      copy,
      amount,
    })),
  };
}

/** Plays a scenario against a profile's machines. `needs` is offered where the scenario names no options. */
export function runScenario(
  given: Scenario,
  groups: MachineGroups,
  needs: readonly PeerOption[],
  sink: TraceSink,
): void {
  const scenario = inOneShape(given);
  const options = scenario.options ?? needs;
  if (groups.transport === 'sctp') {
    // An extension is in use only if both ends have it.
    const agreed = options.filter((option) => needs.includes(option));
    runAssociation(scenario, groups, agreed, sink);
    return;
  }
  if (scenario.sends.length > 0) {
    const network = new ScenarioNetwork(scenario, options, groups, sink, ['fates']);
    while (network.next() !== undefined) network.settle(null);
    return;
  }
  const network = new ScenarioNetwork(scenario, options, groups, sink);
  const host = new SenderHost(groups.sender, connectionOf(scenario, options), (segment) =>
    network.send(segment),
  );
  if (groups.sender.screens) network.admits = (nowUs, ack) => host.admits(nowUs, ack);
  for (;;) {
    network.settle(host.wakeUs(), host.tcb.cwnd, host.tcb.ssthresh, host.acts);
    const input = network.next();
    if (input === undefined) return;
    if (input.type === 'ack') host.onAck(input.timeUs, input);
    else if (input.type === 'write') host.onWrite(input.timeUs, input.bytes);
    else host.onTimer(input.timeUs);
  }
}
