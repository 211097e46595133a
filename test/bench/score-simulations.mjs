// usage: node test/bench/score-simulations.mjs [RUNS [SEED]]
// Scores `validate` on captures written from the adversary's scenarios, where each packet's fate is known.
// A spurious retransmission has a twin if it was needed in another scenario whose capture has the same bytes.
// RUNS is for each profile on each network. Alarms count both with the sender's own profile and with none.
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { validate } from '../../dist/properties/conformance/capture/validate.js';
import { adversary } from '../../dist/properties/search/adversary.js';
import { play, subjectOf } from '../../dist/properties/search/trial.js';
import { historyOf, Score } from './score.mjs';
import { twinFinder } from './twin.mjs';

const PROFILES = ['reno', 'newreno', 'sack-recovery', 'eifel', 'f-rto', 'f-rto-sack', 'dsack-undo', 'linux'];
const NETWORKS = ['loss', 'spike', 'ack-loss', 'loss,spike,ack-loss', 'loss,ack-reorder', 'loss,reorder'];

function eventsOf(subject, scenario) {
  const events = [];
  play(subject, scenario, (event) => events.push(event));
  return events;
}

export async function scoreSimulations({ network, profiles = PROFILES, runs, seed }) {
  const score = new Score();
  for (const [index, id] of profiles.entries()) {
    const subject = subjectOf(id);
    const { profile } = subject;
    const options = {
      ...profile,
      profile: id,
      network: network.split(','),
      minRtoUs: profile.laws.minRtoUs,
    };
    // With one seed for all, every profile would meet much the same scenarios.
    const scenarios = fc.sample(adversary(options), { seed: 100 * seed + index, numRuns: runs });
    for (const [number, scenario] of scenarios.entries()) {
      const ours = historyOf(eventsOf(subject, scenario), scenario.rttUs);
      const hasTwin = twinFinder(scenario, ours, (twin) => eventsOf(subject, twin));
      const name = `${id} #${number}`;
      score.add(name, await validate(ours.capture), ours.truth, hasTwin);
      score.addAlarms(`${name} by its profile`, await validate(ours.capture, { profile: id }));
    }
  }
  return score;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [runs = 100, seed = 1] = process.argv.slice(2).map(Number);
  const scores = {};
  for (const network of NETWORKS) scores[network] = await scoreSimulations({ network, runs, seed });
  Score.print(scores);
}
