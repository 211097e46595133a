import { expect, test } from 'vitest';
import { CATALOGUE } from '../../../models/catalogue.js';
import { mutants } from '../../../properties/search/mutants/mutants.js';

// Each of these does too little, or acts without its evidence, in a way that no shared bound forbids.
const KILLS = [
  ['inflation-due', 'reno/fastRecovery.ack.isDuplicate/without-inflateByOne'],
  ['growth-due', 'reno-window/congestionAvoidance.grow/removed'],
  ['idle-restart', 'reno-window/any.output.idleOverRto/removed'],
  ['timer-on-time', 'rto/any.ack.givesSample/without-updateEstimate'],
  ['duplicates-clock-out', 'limited-transmit/duplicate.always.withinTwoSegments/without-sendNew'],
  ['next-seg', 'sack-recovery/nextSeg.always.mayRescue/removed'],
  ['echo-verdict', 'reorder-response/resentOnce.spuriousFastRetransmit/without-restoreWindow'],
  ['progress-verdict', 'f-rto/awaitingSecondAck.ack.isDuplicate/without-cwndToThree'],
  ['dsack-verdict', 'dsack-undo/checkingReport.always.resentMoreThanOnce/removed'],
  ['receiver-duties', 'receiver/slip/long-delay'],
  ['honest-receiver', 'receiver/slip/long-dsack'],
];

test.each(KILLS)('%s kills %s', async (property, id) => {
  const report = await mutants({ machines: [id.split('/')[0]], only: id });
  expect(report.mutants).toMatchObject([{ id, killedBy: property }]);
});

test('every exact property of the core has a seeded fault', () => {
  const core = CATALOGUE.machines.slice(0, CATALOGUE.machines.findIndex(({ id }) => id === 'receiver') + 1);
  const exact = new Set(core.flatMap(({ exactProperties = [] }) => exactProperties));
  // Eifel as drafted is the fault for this one, among the known limits.
  exact.delete('lost-acks-cost');
  // SLID stands among the core's detectors, and has its fault with TS2's tests.
  exact.delete('undo-at-border');
  expect(KILLS.map(([property]) => property).sort()).toEqual([...exact].sort());
});
