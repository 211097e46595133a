// Scores `validate` on the run of a sender that cannot be played again, such as a kernel on a real clock.
// A sender that hears the same says the same, so in the search for a twin its recorded sends stand in for it.
import { groupsOf } from '../../dist/models/machine-groups.js';
import { ScenarioNetwork } from '../../dist/models/network/scenario/network.js';
import { resolveProfile } from '../../dist/models/profile.js';
import { validate } from '../../dist/properties/conformance/capture/validate.js';
import { historyOf } from './score.mjs';
import { twinFinder } from './twin.mjs';

const PEER = groupsOf(resolveProfile('receiver'));
/** A live sender is offered no window scale. */
const MOST_WINDOW = 65_535;

const unscaled = (event) => (event.window > MOST_WINDOW ? { ...event, window: MOST_WINDOW } : event);

/** Plays a scenario with the sends of `recorded`, each at its time and after as many ACKs as there. */
function resent(scenario, recorded) {
  const events = [];
  const network = new ScenarioNetwork(scenario, scenario.options ?? [], PEER, (event) => events.push(event));
  const script = recorded.filter(({ type }) => type === 'send' || type === 'ack');
  let at = 0;
  for (let input = { timeUs: 0 }; input !== undefined; input = network.next()) {
    if (input.type === 'ack' && script[at++]?.type !== 'ack') break;
    while (script[at]?.type === 'send' && script[at].timeUs <= input.timeUs) network.send(script[at++]);
    network.settle(script[at]?.type === 'send' ? script[at].timeUs : null);
  }
  return events.map(unscaled);
}

export async function scoreRecorded(score, name, scenario, trace) {
  const ours = historyOf(trace.map(unscaled), scenario.rttUs);
  const played = { ...scenario, window: trace[0].window };
  // An update beyond the largest window changes nothing, and reaches the sender as a duplicate ACK.
  const invents = trace.some(({ window }) => window > MOST_WINDOW);
  const hasTwin = twinFinder(played, ours, (twin) => resent(twin, trace), invents);
  score.add(name, await validate(ours.capture), ours.truth, hasTwin);
}
