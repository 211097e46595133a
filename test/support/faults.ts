import { createMachine } from 'xstate';
import { CATALOGUE } from '../../models/catalogue.js';
import { senderLogic } from '../../models/host/sender-world.js';
import { chartOf } from '../../models/machine/chart.js';
import { machineOf, resolveProfile } from '../../models/profile.js';
import { runBatch } from '../../properties/search/batch.js';
import { subjectOf } from '../../properties/search/trial.js';

/** A profile in which some guards or actions of one machine are replaced. */
export function seeded(profile, id, { guards = {}, actions = {} }) {
  const machine = machineOf(id);
  const chart = chartOf(machine.statechart);
  for (const name of Object.keys({ ...guards, ...actions })) {
    if (!(name in chart.guards || name in chart.actions)) throw new Error(`${id} has no "${name}"`);
  }
  const logic = senderLogic({
    context: chart.context,
    guards: { ...chart.guards, ...guards },
    actions: { ...chart.actions, ...actions },
  });
  const statechart = createMachine(machine.statechart.config, {
    guards: logic.guards,
    actions: logic.actions,
  });
  const machines = CATALOGUE.machines.map((each) => (each === machine ? { ...machine, statechart } : each));
  return subjectOf(resolveProfile(profile, { ...CATALOGUE, machines }));
}

/** What a seeded search finds violated, as `property/kind`. */
export function violations(subject, network = null, runs = 400) {
  const { catches } = runBatch(subject, { network, seed: 1, runs, wanted: [] });
  return catches.map(({ finding }) => `${finding.property}/${finding.kind}`);
}
