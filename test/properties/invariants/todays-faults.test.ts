import { expect, test } from 'vitest';
import { CATALOGUE } from '../../../models/catalogue.js';
import { variantOf } from '../../../models/machine/variant.js';
import { machineOf, resolveProfile } from '../../../models/profile.js';
import { subjectOf, tryScenario } from '../../../properties/search/trial.js';
import { parseScenario } from '../../../spec/scenario/parse.js';

const without = (action) => ({ actions: { [action]() {} } });
const fixed = (guard, answer) => ({ guards: { [guard]: () => answer } });
const echoes = ({ ack }) => ack.packet.options?.ece === true;
const LOSSY = Array.from({ length: 30 }, (_, at) => `lose segment ${55 + 4 * at}`).join('; ');

function failuresOf(lines, id, fault) {
  const scenario = parseScenario(`ackspec scenario 1\nprofile ${lines.replaceAll(';', '\n')}`);
  const machines = CATALOGUE.machines.map((each) =>
    each.id === id ? variantOf(machineOf(id), { id, ...fault }) : each,
  );
  const { findings } = tryScenario(
    subjectOf(resolveProfile(scenario.profile, { ...CATALOGUE, machines })),
    scenario,
  );
  return findings.map(({ property, kind }) => `${property}/${kind}`);
}

// biome-ignore format: a table
test.each([
  ['pace-kept/burst', 'pacing', without('paceSlowStart'), 'pacing; gap 0ms; write 30000'],
  ['pace-kept/burst', 'bbr', { actions: { applyControls({ context, host }) { context.cwnd ||= 4000; host.setCwnd(context.cwnd); } } }, 'bbr; gap 0ms; write 30000'],
  ['delay-ends-slow-start/delay-unheeded', 'hystart', without('growSlowly'), 'hystart; gap 0ms; write 90000; stall segment 13 for 30ms'],
  ['delay-ends-slow-start/early-exit', 'hystart', fixed('lastRoundEnded', true), 'hystart; gap 0ms; write 90000; stall segment 13 for 30ms'],
  ['tail-times-out-sooner/late', 'rto-restart', without('setTEarliest'), 'rto-restart; write 3000; lose segment 3'],
  ['unused-window-kept/not-kept', 'new-cwv', without('keepWindowWhenIdle'), 'new-cwv; write 4000; write 4000 at 3s'],
  ['unused-window-kept/kept-too-long', 'new-cwv', fixed('nvpHasPassed', false), 'new-cwv; write 9000; write 4000 at 400s'],
  ['unused-window-kept/grew-unused', 'new-cwv', without('holdGrowth'), 'new-cwv; write 4000; write 2000 at 3s'],
  ['unused-window-decays/kept', 'window-validation', without('decay'), 'window-validation; write 9000; write 1000 at 700ms every 600ms times 6'],
  ['no-masked-loss/unheeded-echo', 'ecn', fixed('isNewSignal', false), 'ecn; write 30000; mark segment 5'],
  ['one-reduction-per-flight/same-flight', 'ecn', { guards: { isNewSignal: echoes } }, 'ecn; write 30000; mark segment 5'],
  ['growth-bounded/on-echo', 'ecn', without('holdGrowth'), 'ecn; write 30000; mark segment 5'],
  ['one-reduction-per-flight/after-echo', 'ecn', { actions: { reduce({ tcb, host }) { host.reduceWindow(); host.setCwnd(tcb.ssthresh); } } }, 'ecn; write 60000; mark segment 13; lose segment 22'],
  ['no-false-undo/marked', 'eifel-response', { guards: { echoesCongestion: echoes } }, 'dctcp+eifel; write 30000; mark segment 5; stall segment 6 for 1.2s'],
  ['ecn-flags/capable-copy', 'ecn', without('clearFlags'), 'ecn; write 12000; lose segment 5'],
  ['ecn-flags/no-cwr', 'ecn', { actions: { setFlags: ({ host }) => host.setOption('ect', true) } }, 'ecn; write 30000; mark segment 5'],
  ['ecn-flags/not-agreed', 'ecn', fixed('peerAgreed', true), 'ecn; options none; write 1000'],
  ['marks-echoed/unechoed', 'ecn-receiver', fixed('hasCwrAlone', true), 'ecn; write 30000; mark segment 5'],
  ['each-mark-echoed/delayed', 'ecn-receiver', without('ackAtOnce'), 'dctcp; ack-delay 200ms; write 4000; mark segment 1'],
  ['cut-follows-marks/too-deep', 'dctcp', without('updateAlpha'), 'dctcp; write 30000; mark segment 14'],
  ['four-segments-kept/under-four', 'bbr', without('updateControls'), 'bbr; mss 4000; write 8000'],
  ['losses-bound-window/loss-unheeded', 'bbr', { ...fixed('probeLostTooMuch', false), ...without('noteLoss') }, `bbr; rtt 20ms; gap 5ms; write 200000; ${LOSSY}`],
  ['round-trip-is-probed/not-probed', 'bbr', fixed('probeRttIsDue', false), 'bbr; rtt 400ms; gap 100ms; write 70000'],
])('%s, with a fault in %s', (failure, id, fault, lines) => {
  expect(failuresOf(lines)).toEqual([]);
  expect(failuresOf(lines, id, fault)).toContain(failure);
});

test.each([
  'linux+ecn+pacing; write 13000; mark segment 2; lose segment 12; delay segment 3 by 100ms',
  'linux+ecn+pacing; write 4000; mark segment 1; delay segment 2-3 by 100ms',
  'bbr+sack-recovery; write 6000; delay segment 1 by 2ms; renege segment 1',
  'bbr+sack-recovery; write 17000; lose segment 2-13',
  'ts2+dupack-withholding; write 3000; delay segment 1-2 by 1s',
  'f-rto+dctcp; write 6000; mark segment 6; delay segment 1-2 by 1s',
  'new-cwv+ts2-slid; write 7000; delay ack 1 by 1s; update-window segment 1 times 1',
  'f-rto-sack+dsack-undo; ack-delay 200ms; write 17000; delay segment 9-16 by 1.01s',
  'ts2-slid[form=small]+sack-recovery; ack-delay 200ms; write 45000; spoof-echo ack 1-44 from future; corrupt-header segment 45',
])('nothing fails in %s', (lines) => {
  expect(failuresOf(lines)).toEqual([]);
});
