// The exhaustive search's model as xstate/graph takes it: the same hosts, network and monitors, with the
// machines on XState's `transition()`, states copied by `structuredClone`, and keys made by `JSON.stringify`.
import { fromTransition, pathToStateValue, transition } from 'xstate';
import { getAdjacencyMap } from 'xstate/graph';
import { MachineGroup } from '../../dist/models/host/machine-set.js';
import { pathOf } from '../../dist/models/machine/interpret.js';
import { ORDER_ONLY_PROPERTIES, searchedScenario } from '../../dist/properties/search/exhaustive/bounds.js';
import { byOrder } from '../../dist/properties/search/exhaustive/keys.js';
import { ChoiceNetwork } from '../../dist/properties/search/exhaustive/network.js';
import { Trail } from '../../dist/properties/search/exhaustive/trail.js';

function onXState({ chart }, { statechart }) {
  const names = chart.states.map(({ name }) => name);
  const snapshots = names.map((name) =>
    statechart.resolveState({ value: pathToStateValue(name.split('.')), context: chart.context }),
  );
  function step(slot, scope, type) {
    const snapshot = { ...snapshots[slot.state], context: slot.context };
    const event = { type, world: scope };
    const [next] = transition(statechart, snapshot, event);
    slot.state = names.indexOf(pathOf(next.value));
    slot.context = next.context;
    return next !== snapshot || statechart.getTransitionData(snapshot, event).length > 0;
  }
  return { chart, start: () => step };
}

function groupsOnXState({ groups, profile }) {
  const machineOf = ({ chart }) => profile.parts.find(({ machine }) => machine.id === chart.id).machine;
  const convert = (member) => ({ ...member, program: onXState(member.program, machineOf(member.program)) });
  const groupOf = (host) => new MachineGroup(groups[host].members.map(convert));
  return { ...groups, sender: groupOf('sender'), receiver: groupOf('receiver') };
}

function packetKey({ event, isClone, isOvertaken }) {
  const { seq, length, tsval, ack, window, tsecr, sack } = event;
  const fields =
    event.type === 'send' ? { seq, length, sentTs: tsval } : { ack, window, sack, echoedTs: tsecr };
  return [fields, isClone, isOvertaken];
}

function keyOf({ sender, receiver, ledger, monitors, path }, wakeUs, properties) {
  const stamps = new Set();
  const state = [
    [sender, receiver, ledger, monitors.filter((_, at) => ORDER_ONLY_PROPERTIES.has(properties[at].id))],
    [path.struck, path.idleTimers, path.arrivals, path.held.map(packetKey)],
    path.agenda.map((packet) => [packet.atUs > wakeUs, packetKey(packet)]),
  ];
  const text = JSON.stringify(state, (name, value) => {
    const treatment = byOrder(name);
    if (treatment === 'whole') return value;
    if (treatment === 'presence') return value !== null;
    if (treatment !== 'ranked' || typeof value !== 'number') return undefined;
    stamps.add(value);
    return `@${value}`;
  });
  const ranked = [...stamps].sort((a, b) => a - b);
  return text.replace(/@(\d+)/g, (_, stamp) => ranked.indexOf(Number(stamp)));
}

/** `visited` tells states apart by the faults that are left, and `distinct` does not. */
export function traverse(subject, { segments, faults, network: classes }) {
  const trail = new Trail();
  const scenario = searchedScenario(subject.profile, segments);
  const network = new ChoiceNetwork(
    { ...subject, groups: groupsOnXState(subject) },
    scenario,
    classes,
    trail,
  );
  network.opened.path.faultsLeft = faults;

  function choices({ context }) {
    const events = [];
    do {
      const world = structuredClone(context.world);
      if (network.step(world))
        events.push({
          type: String(events.length),
          world,
          key: keyOf(world, network.wakeUs(), subject.properties),
        });
    } while (trail.advance(0));
    return events;
  }

  const logic = fromTransition((_, event) => event, { world: network.opened, key: '' });
  const graph = getAdjacencyMap(logic, {
    events: choices,
    serializeEvent: ({ type }) => type,
    serializeState: ({ context }) => context.world.path.faultsLeft + context.key,
  });
  const keys = Object.values(graph).map(({ state }) => state.context.key);
  return { visited: keys.length - 1, distinct: new Set(keys).size - 1 };
}
