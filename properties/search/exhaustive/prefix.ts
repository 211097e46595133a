// A search can start where a scenario has got to. The scenario's own network plays that part, so a prefix can hold
// any line of scenario text, and a counterexample is the prefix with the search's faults added.
import type { ReceiverHost } from '../../../models/host/receiver.js';
import { SenderHost } from '../../../models/host/sender.js';
import { ScenarioNetwork } from '../../../models/network/scenario/network.js';
import { hitsData, Numbering } from '../../../models/network/scenario/numbering.js';
import { connectionOf } from '../../../models/network/scenario/run.js';
import { ackEventOf, type Due } from '../../../models/network/scenario/wire.js';
import { classOf, type Rule } from '../../../spec/scenario/rules.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { SendEvent, TraceEvent, TraceSink } from '../../../spec/trace.js';
import { play, type Subject } from '../trial.js';
import { newPath, OF_PREFIX, type Packet, type Path, type World } from './world.js';

/** The hosts and the path, at the moment when the search takes over. */
export interface Handover extends Pick<World, 'sender' | 'receiver' | 'path'> {
  readonly sends: readonly SendEvent[];
}

/** Counts the packets of a run, and those that its rules are still waiting for. */
class Count {
  readonly sends: SendEvent[] = [];
  acks = 0;
  awaited: number;
  private readonly numbering: Numbering;

  constructor(private readonly scenario: Scenario) {
    this.numbering = new Numbering(scenario.seq);
    this.awaited = scenario.rules.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  }

  take(event: TraceEvent): void {
    if (event.type === 'send') {
      const name = this.numbering.name(event);
      this.sends.push(event);
      this.strike((rule) => hitsData(rule, name));
    } else if (event.type === 'reply') {
      const number = ++this.acks;
      this.strike(({ target, first, last }) => target === 'ack' && first <= number && number <= last);
    }
  }

  private strike(hits: (rule: Rule) => boolean): void {
    this.awaited -= this.scenario.rules.filter(hits).length;
  }
}

const ignore: TraceSink = () => {};
const actsOnArrival = (rule: Rule): boolean => rule.action === 'renege' || classOf(rule) === 'habit';

/** Undefined for what only a scenario's network can do: a write, a read, or more to a packet than deliver it. */
function packetOf(due: Due): Packet | undefined {
  const { atUs } = due;
  const packet = (event: Packet['event'], isClone: boolean): Packet => ({
    event,
    number: OF_PREFIX,
    atUs,
    inOrderAtUs: atUs,
    isClone,
    isOvertaken: false,
  });
  if (due.kind === 'ack') return packet(ackEventOf('ack', atUs, due.ack), false);
  const isPlain = due.kind === 'data' && !due.isCorrupted && !due.rules.some(actsOnArrival);
  return isPlain ? packet(due.send, due.isClone) : undefined;
}

function pathOf(network: ScenarioNetwork, { sends, acks }: Count, { rttUs }: Scenario): Path | undefined {
  const { nowUs, due, dataFreeAtUs, acksFreeAtUs } = network.underway();
  const agenda = due.flatMap((each) => packetOf(each) ?? []);
  if (agenda.length < due.length) return undefined;
  return {
    ...newPath(),
    nowUs,
    agenda,
    dataFreeAtUs: dataFreeAtUs + Math.ceil(rttUs / 2),
    stalledUntilUs: acksFreeAtUs > nowUs ? acksFreeAtUs + Math.floor(rttUs / 2) : 0,
    sends: sends.length,
    acks,
  };
}

/**
 * Plays a scenario until every line of it has had its effect, and at most `segments` are still to be sent.
 * Undefined if the run ends first, as it does when a fault's packet is never sent.
 */
export function playPrefix(
  { groups, profile }: Subject,
  scenario: Scenario,
  segments: number,
  sink: TraceSink,
): Handover | undefined {
  const options = scenario.options ?? profile.needs;
  const count = new Count(scenario);
  const network = new ScenarioNetwork(scenario, options, groups, (event) => {
    count.take(event);
    sink(event);
  });
  const sender = new SenderHost(groups.sender, connectionOf(scenario, options), (each) => network.send(each));
  if (groups.sender.screens) network.admits = (nowUs, ack) => sender.admits(nowUs, ack);
  const settle = (): void =>
    network.settle(sender.wakeUs(), sender.tcb.cwnd, sender.tcb.ssthresh, sender.acts);
  settle();
  for (let input = network.next(); input !== undefined; input = network.next()) {
    if (input.type === 'ack') sender.onAck(input.timeUs, input);
    else if (input.type === 'write') sender.onWrite(input.timeUs, input.bytes);
    else sender.onTimer(input.timeUs);
    settle();
    if (count.awaited > 0 || sender.tcb.unsentBytes > segments * scenario.mss) continue;
    const path = pathOf(network, count, scenario);
    if (path !== undefined)
      return { sender, receiver: network.underway().receiver as ReceiverHost, path, sends: count.sends };
  }
  return undefined;
}

/** Whether a search can go on from the scenario, or has no need to since a machine throws in it. */
export function isPrefix(subject: Subject, scenario: Scenario, segments: number): boolean {
  return (
    play(subject, scenario, ignore) !== undefined ||
    playPrefix(subject, scenario, segments, ignore) !== undefined
  );
}
